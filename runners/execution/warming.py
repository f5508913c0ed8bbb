"""Compiles what a run needs, before its clock starts."""

from functools import cache, partial

import phoenics
from baselines.discovery.registry import OWN
from runners.execution.isolation import in_a_copy
from runners.protocol.problems import OREGONATOR, problem


@cache
def warm_up(name: str) -> None:
    """For a method or an objective."""
    if name in OWN:
        practise = partial(_practise, name)
        if name == "phoenics-plus":
            # Its sums may be reordered, and Numba orders them differently in code that it has just
            # compiled than in code from its cache. So a copy fills the cache, and runs use that.
            in_a_copy(practise)
        practise()
    elif name == OREGONATOR:
        objective = problem(name).load()
        objective(objective.minimizer)


def _practise(method: str) -> None:
    phoenics.minimize(lambda x: float(x @ x), [(-1, 1)] * 2, 24, 4, seed=0, method=method)
