"""The value at or below which a run has succeeded."""

from collections.abc import Iterable

from runners.protocol import paper, studies
from runners.protocol.problems import OREGONATOR, Problem, without_noise
from runners.protocol.run import Run

REPEATS = 10


def published(objective: str, dim: int) -> float | None:
    """A shifted instance keeps its function's threshold."""
    objective = without_noise(objective)
    if objective == OREGONATOR:
        return paper.MATCHING_LOSS
    return paper.THRESHOLDS.get(objective) if dim == 2 else None


def searches_for(problems: Iterable[Problem]) -> list[Run]:
    """The random searches that set a threshold where the paper has none."""
    exact = (task.with_noise(0) for task in problems)
    lacking = [task for task in exact if published(task.name, task.dim) is None]
    return studies.random_search(lacking, range(REPEATS))
