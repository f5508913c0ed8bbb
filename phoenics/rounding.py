"""Points come back changed: rounded for an instrument, or through a file or a number type."""

import numpy as np

from phoenics.checks import Array

# As shares of an axis' range:
COARSEST = 0.05  # no rounding is taken to move a point further
PAST_A_BOUND = 5e-4  # always accepted
SAME_EXPERIMENT = 0.01  # an instrument's steps need not be decimal
DECIMALS = 12


def rounding_error(points: Array, ranges: Array) -> Array:
    """The furthest that rounding to its last digit can have moved each coordinate."""
    error = np.abs(points) * np.finfo(np.float32).eps
    with np.errstate(over="ignore", invalid="ignore"):
        for decimals in range(DECIMALS, -1, -1):
            is_round = np.isclose(points, points.round(decimals), rtol=1e-14, atol=1e-15)
            error[is_round] = np.maximum(error[is_round], 0.500001 * 10.0**-decimals)
    return np.minimum(error / ranges, COARSEST)


def closest_pairs(told: Array, asked: Array, tolerances: Array) -> dict[int, int]:
    """Rows of `told` to rows of `asked`, one to one, with the closest pairs first."""
    candidates = []
    for j, point in enumerate(asked):
        gaps = np.abs(told - point)
        near = np.flatnonzero((gaps <= tolerances).all(axis=1)).tolist()
        candidates += [(gaps[i].max(), i, j) for i in near]
    pairs: dict[int, int] = {}
    taken = set()
    for _, i, j in sorted(candidates):
        if i not in pairs and j not in taken:
            pairs[i] = j
            taken.add(j)
    return pairs
