"""The verdicts' rules, on made-up runs whose answers are known."""

import numpy as np
import pytest
from made_up import runs

import objectives
from runners.analysis import claims
from runners.analysis.cells import Results
from runners.analysis.claims import rules, statements, tables
from runners.analysis.measures import Hits
from runners.protocol import paper, studies


def scattered(centre, count, seed=0):
    return centre * np.random.default_rng(seed).lognormal(0, 0.1, count)


def contest(rival, lost=(), seeds=8, p=None):
    """PHOENICS' regret is a tenth of the rival's, but ten times it on `lost`."""
    records = []
    for name in objectives.NAMES:
        records += runs("phoenics", name, scattered(100 if name in lost else 1, seeds))
        records += runs(rival, name, scattered(10, seeds, 1), p=p)
    return records


def findings(verdicts):
    return [verdict.finding for verdict in verdicts]


def test_without_runs_nothing_is_decided_but_the_minima():
    found = claims.verdicts(Results([]), [])
    assert {verdict.finding for verdict in found if verdict.rule != "digits"} == {None}
    assert [verdict.paper for verdict in found if verdict.finding is False] == ["-837.978"]


@pytest.mark.parametrize(
    ("rival", "lost", "seeds", "expected"),
    [
        ("smac-rf", (), 8, [True, None, None]),
        ("smac-rf", ("camel",), 8, [False, None, None]),
        ("smac-rf", (), 2, [None, None, None]),
        ("botorch-gp", paper.CONVEX, 8, [None, True, True]),
        ("botorch-gp", ("camel",), 8, [None, True, False]),
        ("botorch-gp", (*paper.CONVEX, "camel"), 8, [None, False, False]),
    ],
)
def test_wins_against_the_stand_ins(rival, lost, seeds, expected):
    results = Results(contest(rival, lost, seeds))
    assert findings(statements.against_the_stand_ins(results)) == expected


def test_seeds_are_paired():
    luck = np.logspace(-3, 3, 8)  # far larger than the difference between the methods
    ours = runs("phoenics", "ackley", luck)
    for first_seed, expected in ((0, True), (8, None)):
        results = Results(
            ours + runs("smac-rf", "ackley", luck * scattered(2, 8), first_seed=first_seed)
        )
        assert (
            statements.better_than_all([statements.by_function(results, "smac-rf")])[0] is expected
        )


def test_a_tie_on_every_seed_is_no_win():
    records = [run for m in ("phoenics", "smac-rf") for run in runs(m, "linear-funnel", [0] * 5)]
    assert statements.against_the_stand_ins(Results(records))[0].finding is False


@pytest.mark.parametrize(("better_lambda_on", "expected"), [(3, True), (4, False)])
def test_batches_must_beat_every_lambda(better_lambda_on, expected):
    records = [
        run
        for name in objectives.NAMES[:better_lambda_on]
        for run in runs(studies.lambda_label(1), name, scattered(0.1, 8, 2), p=1)
    ]
    for lam in studies.LAMBDAS:
        records += contest(studies.lambda_label(lam), p=1)
    assert statements.batches_help(Results(records)).finding is expected


def test_the_sign_of_lambda_and_the_schedule_go_by_speed():
    records = []
    for name in paper.FOUR:
        speeds = [
            (studies.lambda_label(1), 1, 20),
            (studies.lambda_label(-1), 1, 90),
            ("phoenics", 4, 30),
        ]
        speeds += [(studies.precision_label(1), 4, 15), (studies.precision_label(3), 4, 90)]
        for method, p, at in speeds:
            records += runs(method, name, [-1e4] * 9, p=p, at=scattered(at, 9, at).astype(int))
    assert findings(statements.sign_of_lambda(Results(records))) == [True, True, False]
    assert statements.best_schedule(Results(records)).finding is False


@pytest.mark.parametrize(
    ("dims", "lost", "expected"),
    [(range(2, 21), (), True), ((2, 5, 10, 20), (), None), ((2, 5, 10, 20), (10,), False)],
)
def test_every_dimension_must_be_measured_and_won(dims, lost, expected):
    records = []
    for dim in dims:
        records += runs("phoenics", "ackley", scattered(100 if dim in lost else 1, 6), dim=dim)
        for rival in paper.STAND_INS.values():
            records += runs(rival, "ackley", scattered(10, 6, 1), dim=dim)
    assert statements.dimensions(Results(records))[0].finding is expected


@pytest.mark.parametrize(("factor", "expected"), [(1, True), (3, False), (0.3, False), (2, None)])
def test_a_row_of_table_one(factor, expected):
    records = []
    for name, published in paper.TABLE_ONE["phoenics", 4].items():
        moments = scattered(factor * published.mean, 20).round().astype(int)
        records += runs("phoenics", name, [-1e4] * 20, at=moments)
    assert findings(tables.table_one(Results(records)))[2] is expected


def test_runs_that_never_succeed_refute_a_row_if_there_are_enough():
    for seeds, expected in ((20, False), (2, None)):
        results = Results(runs("phoenics", "ackley", [5] * seeds))
        assert findings(tables.table_one(results))[2] is expected


@pytest.mark.parametrize(("lowest", "expected"), [(2.0, True), (0.5, False)])
def test_a_row_of_random_search(lowest, expected):
    results = Results(runs("random", "ackley", scattered(lowest, 100), p=1000, budget=10_000))
    assert next(tables.random_search(results)).finding is expected


def test_the_ert_interval_covers_the_truth():
    covered = []
    for needed in np.random.default_rng(0).geometric(1 / 150, (300, 20)):
        hits = Hits(np.arange(20), needed <= 200, np.minimum(needed, 200.0))
        _, low, high = rules.ert_interval(hits, 0.05)
        covered.append(low <= 150 <= high)
    assert 0.95 <= np.mean(covered) < 1


@pytest.mark.parametrize(("power", "expected"), [(1, True), (2, False)])
def test_linear_cost(power, expected):
    sizes = [(n, d) for n in (200, 500, 2000) for d in (2, 5, 20)]
    rows = [
        {"method": "phoenics", "n": n, "d": d, "seconds": noise * n**power * d}
        for (n, d), noise in zip(sizes, scattered(1, 9), strict=True)
    ]
    assert findings(statements.linear_cost(rows)) == [expected, True]


@pytest.mark.parametrize(
    ("ours", "theirs", "seeds", "expected"),
    [(50, 300, 50, True), (50, 300, 5, None), (50, 90, 5, False), (200, 300, 50, False)],
)
def test_only_phoenics_matches_the_oregonator(ours, theirs, seeds, expected):
    records = runs("phoenics", "oregonator", [ours] * 50, dim=7, budget=600)
    for rival in paper.STAND_INS.values():
        records += runs(rival, "oregonator", [theirs] * seeds, dim=7, budget=150)
    assert statements.only_match(Results(records)).finding is expected
