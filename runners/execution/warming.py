"""Compiles what a run needs, before its clock starts."""

from functools import cache

import phoenics
from baselines.discovery.registry import OWN
from runners.protocol.problems import OREGONATOR, problem


@cache
def warm_up(name: str) -> None:
    """For a method or an objective."""
    if name in OWN:
        phoenics.minimize(lambda x: float(x @ x), [(-1, 1)] * 2, 24, 4, seed=0, method=name)
    elif name == OREGONATOR:
        objective = problem(name).load()
        objective(objective.minimizer)
