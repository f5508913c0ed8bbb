"""Any built-in objective by name."""

from numbers import Integral

from objectives import catalogue, suites
from objectives.objective import Objective


def get(name: str, dim: int = 2, instance: int = 0) -> Objective:
    """One of the paper's functions, `bbob-1` to `bbob-24`, or `cec2022-1` to `cec2022-12`.

    For the paper's, instance 0 is as published, and 1, 2, … move a centred optimum.
    """
    if name not in catalogue.CATALOGUE and name not in suites.GROUP_OF:
        raise ValueError(f"unknown objective {name!r}; valid: {', '.join(spelled_names())}")
    for label, number in (("dim", dim), ("instance", instance)):
        if isinstance(number, bool) or not isinstance(number, Integral) or number < 0:
            raise ValueError(f"{label} must be a whole number and not negative, got {number!r}")
    source = suites if name in suites.GROUP_OF else catalogue
    return source.get(name, int(dim), int(instance))


def spelled_names() -> list[str]:
    spans = (suites.members(suite) for suite in suites.SUITES)
    return [*catalogue.NAMES, *(f"{names[0]} to {names[-1]}" for names in spans)]
