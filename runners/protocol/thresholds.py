"""The value at or below which a run has succeeded."""

from collections.abc import Iterable

from runners.protocol import paper, studies
from runners.protocol.problems import OREGONATOR, Problem
from runners.protocol.run import Run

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
