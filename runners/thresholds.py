"""The value at or below which a run has succeeded."""

import math
from collections.abc import Iterable

import numpy as np

from runners import paper, studies
from runners.problems import OREGONATOR, Problem
from runners.results import Results
from runners.run import Run, Setting

REPEATS = 10


def published(objective: str, dim: int) -> float | None:
    """A shifted instance keeps its function's threshold."""
    if objective == OREGONATOR:
        return paper.MATCHING_LOSS
    return paper.THRESHOLDS.get(objective) if dim == 2 else None


def searches_for(problems: Iterable[Problem]) -> list[Run]:
    """The random searches that set a threshold where the paper has none."""
    lacking = [task for task in problems if published(task.name, task.dim) is None]
    return studies.random_search(lacking, range(REPEATS))


def threshold(setting: Setting, searches: Results) -> float:
    """NaN if it is neither published nor measured."""
    if (value := published(setting.objective, setting.dim)) is not None:
        return value
    _, objective, dim, instance, _, _ = setting
    cell = searches.cell("random", objective, studies.RANDOM_BATCH, dim, instance)
    lowest = cell.curves(studies.RANDOM_BUDGET).final
    finite = lowest[np.isfinite(lowest)]
    # Rounding could take the mean of equal values below them.
    return float(max(finite.mean(), finite.min())) if len(finite) else math.nan
