"""The ablation's table: how much higher the regret of phoenics-plus is without each part."""

from collections import defaultdict

import numpy as np
import pandas as pd

from objectives.wider import NOISELESS
from phoenics.checks import Array
from runners.comparison import is_stepped, log_regret
from runners.measures import Interval, mean_interval
from runners.records import Record
from runners.results import Results
from runners.run import BUDGET
from runners.text import GAP

WHOLE = "phoenics-plus"
READINGS = (0.125, 0.25, 0.5, 1.0)  # shares of the budget
LEGEND = (
    "Regret without the part, divided by the regret with it: the geometric mean over problems, "
    "seeds and four readings (an eighth, a quarter, half and all of the budget), with a 95% "
    "bootstrap interval over pairs of runs. Above 1, the part helps."
)


def table(results: Results, budget: int = BUDGET) -> pd.DataFrame:
    losses: dict[str, dict[tuple[str, int], Array]] = defaultdict(dict)
    for setting in list(results.by_setting):
        if setting.method.startswith(f"{WHOLE}[without="):
            whole = {
                run["seed"]: run for run in results.at(setting._replace(method=WHOLE)).runs(budget)
            }
            pairs = [(run, whole.get(run["seed"])) for run in results.at(setting).runs(budget)]
            gaps = [_score(run, budget) - _score(twin, budget) for run, twin in pairs if twin]
            if gaps:
                part = setting.method.partition("=")[2].removesuffix("]")
                losses[part][setting.objective, setting.dim] = np.array(gaps)
    rows = []
    for part, by_problem in sorted(losses.items()):
        row = {"without": part}
        for kind, stepped in (("continuous", False), ("stepped", True)):
            chosen = [gaps for (name, _), gaps in by_problem.items() if is_stepped(name) == stepped]
            row[kind] = _factor(mean_interval(np.concatenate(chosen))) if chosen else GAP
        (name, dim), largest = max(by_problem.items(), key=lambda item: item[1].mean())
        name = name.removeprefix("wider:").removesuffix(f"_{dim}")
        rows.append(row | {"helps most on": f"{name}, d = {dim} ({10 ** largest.mean():.1f})"})
    return pd.DataFrame(rows)


def _score(run: Record, budget: int) -> float:
    """On a noisy problem, the best point counts with its true value."""
    exact, regrets = NOISELESS.get(run["objective"].removeprefix("wider:")), []
    values = np.nan_to_num(run["value"], nan=np.inf)
    for share in READINGS:
        best = np.argmin(np.where(run["evaluation"] <= share * budget, values, np.inf))
        regrets.append(exact(run["x"][best]) if exact else values[best] - run["minimum"])
    return float(log_regret(np.array(regrets), run["objective"]).mean())


def _factor(logarithm: Interval) -> str:
    return Interval(*10 ** np.array(logarithm)).text()
