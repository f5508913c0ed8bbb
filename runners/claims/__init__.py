"""A verdict on each of the paper's testable claims, computed from the stored runs."""

from runners.benchmarks import Rows
from runners.claims import statements, tables
from runners.claims.rules import Verdict
from runners.results import Results


def verdicts(results: Results, scaling: Rows) -> list[Verdict]:
    return [
        *statements.against_the_stand_ins(results),
        statements.batches_help(results),
        *statements.sign_of_lambda(results),
        statements.best_schedule(results),
        *statements.dimensions(results),
        *statements.linear_cost(scaling),
        statements.only_match(results),
        *tables.table_one(results),
        *tables.precision(results),
        *tables.random_search(results),
        *tables.minima(),
    ]
