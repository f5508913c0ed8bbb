"""What the planner refuses, and the odd input that it takes."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

from phoenics import Categorical, Integer, Planner, Real

SPACE = {
    "loading": Real(1e-3, 0.1, log=True),
    "cycles": Integer(1, 8),
    "ligand": Categorical(["XPhos", "SPhos", "dppf"]),
}
ROW = {"loading": 0.01, "cycles": 2, "ligand": "dppf"}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Real(2, 1), "low must be below high"),
        (lambda: Real(0, math.inf), "high must be a finite number"),
        (lambda: Real("0", 1), "low must be a finite number"),
        (lambda: Real(0, 1, step=0), "step must be positive"),
        (lambda: Real(0, 1, step=2), "at most high - low"),
        (lambda: Real(0, 1, log=True), "low above 0"),
        (lambda: Integer(0, 2.5), "high must be a whole number"),
        (lambda: Integer(3, 2), "low must not be above high"),
        (lambda: Categorical("abc"), "must be a list"),
        (lambda: Categorical({"a", "b"}), "must be a list"),
        (lambda: Categorical([]), "empty"),
        (lambda: Categorical([1, 1.0]), "twice"),
        (lambda: Categorical([1, math.nan]), "finite"),
        (lambda: Planner({}), "parameters must be a dict"),
        (lambda: Planner({"x": (0, 1)}), "'x' must be a Real"),
        (lambda: Planner(SPACE, maximize="yield"), "True or False"),
        (lambda: Planner(SPACE, allowed=True), "function of one row"),
        (lambda: Planner(SPACE, candidates=[]), "no rows"),
        (lambda: Planner(SPACE, candidates=[ROW, ROW | {"cycles": 9}]), "candidate 1: 'cycles'"),
        (lambda: Planner(SPACE).ask(0), "count"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (ROW | {"ligand": "xphos "}, "row 1: 'ligand' has no category 'xphos '.*is 'XPhos'"),
        ({"loading": 0.1, "Cycle": 1, "ligand": "dppf", "z": 0}, "no column 'cycles'.*is 'Cycle'"),
        (ROW | {"cycles": 2.5}, "'cycles' must be a whole number"),
        (ROW | {"loading": "0.1"}, "'loading' must be a number"),
        (ROW | {"loading": math.nan}, "'loading' must be a finite number"),
        (ROW | {"loading": -1}, "cannot be negative"),
        ([0.01, 2, "dppf"], "row 1 must be a dict"),
    ],
)
def test_a_refused_row_changes_nothing(bad, cause):
    planner = Planner(SPACE, seed=0)
    rows, before = [*planner.ask(), bad], pickle.dumps(planner)
    for call in (lambda rows: planner.tell(rows, [1, 2]), planner.add_pending, planner.predict):
        with pytest.raises(ValueError, match=cause):
            call(rows)
    assert pickle.dumps(planner) == before


def test_refused_values_and_tables_change_nothing():
    planner = Planner(SPACE, seed=0)
    table, before = pd.DataFrame(planner.ask(2)), pickle.dumps(planner)
    for rows, values, cause in [
        (table, [1], "one per point"),
        (table, [1, "high"], "real numbers"),
        (table.rename(columns={"ligand": "Ligand"}), [1, 2], "no column 'ligand'.*'Ligand'"),
        (pd.concat([table, table["cycles"]], axis=1), [1, 2], "'cycles' twice"),
    ]:
        with pytest.raises(ValueError, match=cause):
            planner.tell(rows, values)
    assert pickle.dumps(planner) == before


def test_a_rule_that_fails_midway_leaves_nothing_pending():
    calls = []

    def rule(row):
        calls.append(row)
        if len(calls) == 40:
            raise KeyError("stock")
        return True

    planner = Planner(SPACE, seed=0, allowed=rule)
    with pytest.raises(KeyError):
        planner.ask(4)
    assert planner.ask(4) == Planner(SPACE, seed=0).ask(4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "values",
    [[3] * 6, [math.nan] * 6, [None] * 5 + [1], [1e308, -1e308, 0, 1, 2, 3], [0] * 5 + [1e-300]],
)
@pytest.mark.parametrize("space", [SPACE, {"x": Real(0, 1)}, {"x": Integer(0, 30)}])
def test_odd_values_still_give_new_rows(space, values):
    planner = Planner(space, seed=0)
    rows = planner.ask(6)
    planner.tell(rows, values)
    assert len({tuple(row.values()) for row in rows + planner.ask(3)}) == 9


@pytest.mark.filterwarnings("error")
def test_controls_and_rows_far_outside_are_taken():
    planner = Planner(SPACE | {"solvent": Categorical(["THF"]), "n": Integer(2, 2)}, seed=0)
    rows = planner.ask(6)
    rows[0]["loading"], rows[1]["cycles"] = 0, 10**12
    planner.tell(rows, range(6))
    assert planner.best[0] == rows[0]
    assert np.isfinite(planner.predict(planner.ask(2))).all()


def test_none_is_a_choice_though_pandas_makes_it_nan():
    planner = Planner({"additive": Categorical(np.array([None, "LiCl"]))})
    planner.tell(pd.DataFrame({"additive": [math.nan, "LiCl"]}), [1, 2])
    assert planner.best == ({"additive": None}, 1)


def test_a_step_that_a_sheet_cut_short_counts_as_measured():
    planner = Planner({"x": Real(0, 1, step=1 / 3)})
    planner.tell([{"x": 0}, {"x": 0.333}, {"x": 0.667}], [1, 2, 3])
    with pytest.warns(UserWarning, match="nothing is left"):
        assert planner.ask(2) == [{"x": 1.0}]
