"""A verdict on each of the paper's testable claims, computed from the stored runs."""

from runners.analysis.cells import Results
from runners.analysis.claims import statements, tables
from runners.analysis.claims.verdict import Verdict
from runners.store.timings import Rows


def of_statements(results: Results, scaling: Rows) -> list[Verdict]:
    return [
        *statements.against_the_stand_ins(results),
        statements.batches_help(results),
        *statements.sign_of_lambda(results),
        statements.best_schedule(results),
        *statements.dimensions(results),
        *statements.linear_cost(scaling),
        statements.only_match(results),
    ]


def of_tables(results: Results) -> list[Verdict]:
    return [*tables.evaluation_counts(results), *tables.random_search(results), tables.minima()]
