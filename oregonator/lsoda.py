"""The same loss from SciPy's LSODA with events: the yardstick for accuracy and speed."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from objectives.objective import Array
from oregonator.fit import distance
from oregonator.model import DURATION, TARGET, checked
from oregonator.simulation import LEVEL, SETTLING_TIME

TIGHT = 1e-10


def loss(parameters: Any, tolerance: float = TIGHT) -> float:
    return distance(crossings(parameters, tolerance), _target_crossings(tolerance))


def crossings(parameters: Any, tolerance: float = TIGHT) -> list[Array]:
    (s, w, q, f), start = checked(parameters)

    def slope(_: float, state: Array) -> list[float]:
        alpha, eta, rho = state.tolist()
        growth = eta - eta * alpha + alpha - q * alpha**2
        return [s * growth, (f * rho - eta - eta * alpha) / s, w * (alpha - rho)]

    def jacobian(_: float, state: Array) -> Array:
        alpha, eta, _ = state.tolist()
        first = [s * (1 - eta - 2 * q * alpha), s * (1 - alpha), 0]
        return np.array([first, [-eta / s, -(1 + alpha) / s, f / s], [w, 0, -w]])

    solution = solve_ivp(
        slope,
        (0, DURATION),
        start,
        method="LSODA",
        jac=jacobian,
        events=[_event(species, direction) for species in range(3) for direction in (1, -1)],
        rtol=tolerance,
        atol=1e-3 * tolerance,
    )
    if not solution.success:
        raise ValueError(f"LSODA failed: {solution.message}")
    return [times[times > SETTLING_TIME] for times in solution.t_events]


def _event(species: int, direction: int) -> Callable[[float, Array], float]:
    def height(_: float, state: Array) -> float:
        return float(state[species] - LEVEL)

    height.direction = direction  # type: ignore[attr-defined]
    return height


@cache
def _target_crossings(tolerance: float) -> list[Array]:
    return crossings(TARGET, tolerance)
