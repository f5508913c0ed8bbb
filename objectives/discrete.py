"""The six functions on [0, 1]^d with values 0 to 4. Distances are in percent of the range."""

from collections.abc import Sequence

import numpy as np

from objectives.objective import Array

TOP = 4.0
FUNNEL_RADII = (1, 4, 9, 16, 25)
TRENCH_RADII = (1.25**2, 2**2, 2.5**2, 3**2)
SIDE_PITS = ((12.5, 62.5), (62.5, 62.5), (62.5, 87.5), (62.5, 12.5), (37.5, 37.5))


def linear_funnel(x: Array) -> Array:
    return _level(_box(x, 50), (5, 15, 25, 35, 45))


def narrow_funnel(x: Array) -> Array:
    return _level(_box(x, 50), FUNNEL_RADII)


def double_well(x: Array) -> Array:
    deep = _level(_box(x, 15), (1.25**2, 1.75**2, 2**2, 2.5**2, 2.75**2))
    wide_centre = np.array([55] + [65] * (x.shape[1] - 1))
    return np.minimum(deep, _level(_box(x, wide_centre), (2.5**2, 4**2, 5**2, 6.5**2)))


def discrete_ackley(x: Array) -> Array:
    # The lattice of pits goes on beyond [0, 1], so it also fills a shifted instance.
    nearest_pit = np.round(9 * x) * 100 / 9
    return np.minimum(narrow_funnel(x), _level(_box(x, nearest_pit), TRENCH_RADII[:3]))


def discrete_michalewicz(x: Array) -> Array:
    return np.minimum(_level(_box(x, 40), FUNNEL_RADII), _level(_cross(x, 40), TRENCH_RADII))


def discrete_valleys(x: Array) -> Array:
    to_trench = np.min([_cross(x, centre) for centre in (0, 25, 50, 75, 100)], axis=0)
    value = _level(to_trench, TRENCH_RADII)
    value -= _depth(_box(x, 12.5), (1.25**2, 1.5**2, 1.75**2, 2**2, 2.25**2))
    for pit in SIDE_PITS:
        centre = np.array([*pit] + [12.5] * (x.shape[1] - 2))
        value -= _depth(_box(x, centre), (1.5**2, 1.75**2, 2**2))
    return np.maximum(value, 0.0)


def _box(x: Array, centre: float | Array) -> Array:
    return np.abs(100 * x - centre).max(axis=1)


def _cross(x: Array, centre: float) -> Array:
    return np.abs(100 * x - centre).min(axis=1)


def _depth(distance: Array, radii: Sequence[float]) -> Array:
    """How many of the ascending radii are strictly greater than the distance."""
    return len(radii) - np.searchsorted(radii, distance, side="right").astype(float)


def _level(distance: Array, radii: Sequence[float]) -> Array:
    return np.minimum(5 - _depth(distance, radii), TOP)
