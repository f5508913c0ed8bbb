"""Traces and crossing times for any parameters, from either integrator."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from objectives.objective import Array
from oregonator import rosenbrock, runge_kutta
from oregonator.model import DURATION, Rates, Triple, checked

INTEGRATORS = ("rosenbrock", "rk4")
TOLERANCE = 1e-6
LEVEL = 100.0
# The target's η grazes the level before this time, so a tiny change would add two crossings.
SETTLING_TIME = 1.0
GRID_STEP = 0.001  # of the paper's regular grid
MOST_CROSSINGS = 10_000


def traces(
    parameters: Any,
    times: Any = None,
    *,
    integrator: str = "rosenbrock",
    tolerance: float = TOLERANCE,
) -> tuple[Array, Array]:
    """The times, and α, η and ρ at each of them in an array of shape (len(times), 3).

    By default the times cover twelve periods of the target, in steps of 0.1.
    """
    rates, start = _checked(parameters, integrator, tolerance)
    times = np.linspace(0, DURATION, 36_401) if times is None else np.array(times, float, ndmin=1)
    ascending = times.ndim == 1 and len(times) > 0 and (np.diff(times, prepend=0) >= 0).all()
    if not (ascending and np.isfinite(times[-1])):
        raise ValueError("times must be one or more finite numbers that ascend from 0 or later")
    if times[-1] == 0:
        return times, np.tile(start, (len(times), 1))
    if integrator == "rk4":
        states, finished = runge_kutta.integrate(rates, start, times[-1], tolerance, times)
    else:
        no_crossings = (LEVEL, 0.0, np.empty((6, 0)), np.zeros(6, np.int64))
        states, finished = rosenbrock.integrate(
            rates, start, times[-1], tolerance, times, *no_crossings
        )
    if not finished:
        raise ValueError(f"{integrator} ran out of steps before time {times[-1]:g}")
    return times, states


def crossings(
    parameters: Any,
    most: Sequence[int] = (MOST_CROSSINGS,) * 6,
    *,
    integrator: str = "rosenbrock",
    tolerance: float = TOLERANCE,
) -> list[Array]:
    """Six lists of the times in (1, 3640] at which a species crosses 100: α up, α down, η up, ….

    List i is cut at `most[i]` entries. An integrator that runs out of steps gives what it found.
    """
    rates, start = _checked(parameters, integrator, tolerance)
    if integrator == "rk4":
        grid = np.linspace(SETTLING_TIME, DURATION, round((DURATION - SETTLING_TIME) / GRID_STEP))
        states, _ = runge_kutta.integrate(rates, start, DURATION, tolerance, grid)
        lists = [_on_grid(grid, sign * (trace - LEVEL)) for trace in states.T for sign in (1, -1)]
        return [times[:count] for times, count in zip(lists, most, strict=True)]
    wanted = np.array(most, np.int64).reshape(6)
    found = np.full((6, wanted.max()), np.nan)
    rosenbrock.integrate(
        rates, start, DURATION, tolerance, np.empty(0), LEVEL, SETTLING_TIME, found, wanted
    )
    return [row[~np.isnan(row)] for row in found]


def _on_grid(grid: Array, height: Array) -> Array:
    """The times at which `height` rises through 0."""
    left = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))
    share = height[left] / (height[left] - height[left + 1])
    return grid[left] + share * (grid[left + 1] - grid[left])


def _checked(parameters: Any, integrator: str, tolerance: float) -> tuple[Rates, Triple]:
    if integrator not in INTEGRATORS:
        raise ValueError(f"unknown integrator {integrator!r}; valid: {', '.join(INTEGRATORS)}")
    if not 1e-13 <= tolerance <= 1e-2:
        raise ValueError(f"tolerance must be from 1e-13 to 1e-2, got {tolerance}")
    return checked(parameters)
