"""The crossing-time loss, and the objective that the optimizers see."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from objectives.objective import Array, Objective
from oregonator.model import DURATION, PARAMETERS, TARGET, from_search, to_search
from oregonator.simulation import TOLERANCE, crossings


def loss(parameters: Any, *, integrator: str = "rosenbrock", tolerance: float = TOLERANCE) -> float:
    """How far the crossing times for [s, w, q, f, alpha0, eta0, rho0] are from the target's."""
    target = _target_crossings(integrator, tolerance)
    counts = [len(times) for times in target]
    return distance(
        crossings(parameters, counts, integrator=integrator, tolerance=tolerance), target
    )


def distance(candidate: Sequence[Array], target: Sequence[Array]) -> float:
    """Crossings are paired in order. Extra ones are dropped, and missing ones come at the end."""
    differences = [
        np.append(found, np.full(len(wanted), DURATION))[: len(wanted)] - wanted
        for found, wanted in zip(candidate, target, strict=True)
    ]
    return float(np.linalg.norm(np.concatenate(differences)))


def objective() -> Objective:
    """The loss on the search space, where q, alpha0, eta0 and rho0 are given as their log₁₀."""
    low, high = to_search([[p.low for p in PARAMETERS], [p.high for p in PARAMETERS]]).tolist()
    return Objective(
        "oregonator", _losses, list(zip(low, high, strict=True)), 0.0, to_search(TARGET)
    )


def _losses(points: Array) -> Array:
    return np.array([loss(parameters) for parameters in from_search(points)])


@cache
def _target_crossings(integrator: str, tolerance: float) -> list[Array]:
    """From the same integrator as the candidate's, so that the target's loss is exactly 0."""
    return crossings(TARGET, integrator=integrator, tolerance=tolerance)
