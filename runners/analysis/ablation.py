"""The ablation's table: how often phoenics-plus is ahead of itself without each part."""

from collections import defaultdict

import numpy as np
import pandas as pd

from objectives.development import NOISELESS
from phoenics.checks import Array
from runners.analysis.cells import Results
from runners.analysis.formatting import GAP
from runners.analysis.measures import mean_interval
from runners.analysis.ranking import TIE
from runners.protocol.problems import is_stepped
from runners.protocol.run import BUDGET
from runners.store.records import Record

WHOLE = "phoenics-plus"
READINGS = (0.125, 0.25, 0.5, 1.0)  # shares of the budget
LEGEND = (
    "How often the regret is lower with the part than without it, with ties as halves: over "
    "problems, seeds and four readings (an eighth, a quarter, half and all of the budget), with a "
    "95% bootstrap interval over pairs of runs. Above 0.5, the part helps."
)


def table(results: Results, budget: int = BUDGET) -> pd.DataFrame:
    shares: dict[str, dict[tuple[str, int], Array]] = defaultdict(dict)
    for setting in list(results.by_setting):
        if setting.method.startswith(f"{WHOLE}[without="):
            whole = {
                run["seed"]: run for run in results.at(setting._replace(method=WHOLE)).runs(budget)
            }
            pairs = [(whole.get(run["seed"]), run) for run in results.at(setting).runs(budget)]
            if won := [_share_won(twin, run, budget) for twin, run in pairs if twin]:
                part = setting.method.partition("=")[2].removesuffix("]")
                shares[part][setting.objective, setting.dim] = np.array(won)
    rows = []
    for part, by_problem in sorted(shares.items()):
        row = {"part": part}
        for kind, stepped in (("continuous", False), ("stepped", True)):
            chosen = [each for (name, _), each in by_problem.items() if is_stepped(name) == stepped]
            row[kind] = mean_interval(np.concatenate(chosen)).text() if chosen else GAP
        (name, dim), largest = max(by_problem.items(), key=lambda item: item[1].mean())
        name = name.removeprefix("wider:").removesuffix(f"_{dim}")
        rows.append(row | {"helps most on": f"{name}, d = {dim} ({largest.mean():.2f})"})
    return pd.DataFrame(rows)


def _share_won(first: Record, second: Record, budget: int) -> float:
    """A ratio of regrets would be ruled by the few runs that end in another basin."""
    return float(np.mean(1 + np.sign(_regrets(second, budget) - _regrets(first, budget))) / 2)


def _regrets(run: Record, budget: int) -> Array:
    """On a noisy problem, the best point counts with its true value."""
    exact, regrets = NOISELESS.get(run["objective"].removeprefix("wider:")), []
    values = np.nan_to_num(run["value"], nan=np.inf)
    for share in READINGS:
        best = np.argmin(np.where(run["evaluation"] <= share * budget, values, np.inf))
        regrets.append(exact(run["x"][best]) if exact else values[best] - run["minimum"])
    return np.clip(regrets, TIE, 1e300)
