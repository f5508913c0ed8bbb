"""Restarts: the best basin that is not yet spent, found from the table alone."""

import math

import numpy as np

from phoenics.checks import Array
from phoenics.plus.covariance import vectorised
from phoenics.plus.observations import Mask, Observations
from phoenics.plus.thinning import Indices

REACH, WIDEST = 0.7, 0.28  # times the diagonal: over n^(1/d), and at most
# A basin is spent when its best values agree to this share of the rise to the best one outside.
# The share grows tenfold with every d + 2 misses.
FINEST, COARSEST = 1e-9, 1e-3
HOPELESS = 0.3  # or to this share of how far they are behind the best of all
MOST_BASINS = 40
FEWEST_POINTS = 4


def open_basin(seen: Observations) -> tuple[Observations, int]:
    """The observations whose best is the one to refine, and how many basins come before it.

    As in multi-level single linkage, a basin's bottom has no better point within reach.
    """
    n, dim = seen.points.shape
    reach = math.sqrt(dim) * min(REACH * n ** (-1 / dim), WIDEST)
    left, place = np.ones(n, bool), 0
    for spent in range(MOST_BASINS):
        bottom = seen.order[place]
        inside = np.linalg.norm(seen.points - seen.points[bottom], axis=1) < reach
        if not _is_spent(seen, bottom, inside):
            return seen.among(left) if spent else seen, spent
        place = _next_bottom(seen.points, seen.order, place + 1, reach)
        left[seen.order[:place]] = False
        left &= ~inside
        if left.sum() < FEWEST_POINTS:
            break
    return seen, 0


def _is_spent(seen: Observations, bottom: int, inside: Mask) -> bool:
    count, lowest = seen.points.shape[1] + 2, seen.values[bottom]
    values, outside = np.sort(seen.values[inside]), seen.values[~inside & (seen.values > lowest)]
    if len(values) <= count or len(outside) == 0:
        return False
    misses = np.count_nonzero(inside[bottom + 1 :])
    share = min(FINEST * 10 ** min(misses / count, 99), COARSEST)
    return bool(values[count] - lowest <= share * (outside.min() - lowest) + HOPELESS * lowest)


@vectorised
def _next_bottom(points: Array, order: Indices, first: int, reach: float) -> int:
    """The first place in `order` from `first` whose point has no better one within reach."""
    for place in range(first, len(order)):
        for better in range(place - 1, -1, -1):  # a point of like value is the likeliest to be near
            squared = 0.0
            for axis in range(points.shape[1]):
                squared += (points[order[place], axis] - points[order[better], axis]) ** 2
            if squared < reach * reach:
                break
        else:
            return place
    return len(order)
