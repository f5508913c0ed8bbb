"""The field's own suites, from the `ioh` package: BBOB and CEC 2022."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from objectives.objective import Array, Objective

MOST_BBOB_DIMS = 100
CEC_DIMS, CEC_HYBRIDS = (2, 10, 20), range(6, 9)
CEC_OFFSET = 1000  # of ioh's numbers


class Suite(NamedTuple):
    title: str
    groups: dict[str, range]  # of the functions' numbers


SUITES = {
    "bbob": Suite(
        "BBOB",
        {
            "separable": range(1, 6),
            "moderately conditioned": range(6, 10),
            "ill-conditioned": range(10, 15),
            "multimodal, with structure": range(15, 20),
            "multimodal, with little structure": range(20, 25),
        },
    ),
    "cec2022": Suite(
        "CEC 2022", {"basic": range(1, 6), "hybrid": CEC_HYBRIDS, "composed": range(9, 13)}
    ),
}
GROUP_OF = {
    f"{name}-{number}": group
    for name, suite in SUITES.items()
    for group, numbers in suite.groups.items()
    for number in numbers
}


def members(suite: str) -> list[str]:
    return [name for name in GROUP_OF if suite_of(name) == suite]


def suite_of(name: str) -> str | None:
    return name.rpartition("-")[0] if name in GROUP_OF else None


def fault_of(name: str, dim: int, instance: int) -> str | None:
    """Why there is no such problem. ioh itself would only print a line, and give zeros."""
    if suite_of(name) == "bbob":
        if not 2 <= dim <= MOST_BBOB_DIMS:
            return f"{name} is defined in 2 to {MOST_BBOB_DIMS} dimensions, not in dim {dim}"
        return f"{name} has no instance {instance}" if instance >= 200_000 else None
    dims = CEC_DIMS[_number(name) in CEC_HYBRIDS :]
    if dim not in dims:
        return f"{name} is defined in {' or '.join(map(str, dims))} dimensions, not in dim {dim}"
    return f"{name} has only one instance" if instance > 1 else None


@lru_cache(maxsize=1024)
def get(name: str, dim: int, instance: int) -> Objective:
    if fault := fault_of(name, dim, instance):
        raise ValueError(fault)
    try:
        import ioh
    except ModuleNotFoundError:
        raise ModuleNotFoundError(f"{name} needs a library: pip install ioh") from None
    if suite_of(name) == "bbob":
        problem = ioh.get_problem(_number(name), instance, dim, ioh.ProblemClass.BBOB)
    else:
        problem = ioh.get_problem(CEC_OFFSET + _number(name), 1, dim, ioh.ProblemClass.CEC2022)
    bounds = list(zip(problem.bounds.lb.tolist(), problem.bounds.ub.tolist(), strict=True))
    optimum = problem.optimum
    return Objective(name, partial(_values, problem), bounds, optimum.y, np.array(optimum.x))


def _values(problem: Any, points: Array) -> Array:
    return np.array([problem(point) for point in points.tolist()])


def _number(name: str) -> int:
    return int(name.rpartition("-")[2])
