"""Subsets of the points that keep a distance, so that a crowd counts once."""

import numpy as np
from numpy.typing import NDArray

from phoenics.checks import Array
from phoenics.plus.covariance import vectorised

Indices = NDArray[np.int64]


@vectorised
def _first_apart(points: Array, order: Indices, gap: float, most: int) -> Indices:
    """Up to `most` points taken in order, unless one within `gap` is."""
    kept, count = np.empty(most, np.int64), 0
    for i in order:
        for k in kept[:count]:
            squared = 0.0
            for axis in range(points.shape[1]):
                squared += (points[i, axis] - points[k, axis]) ** 2
            if squared < gap * gap:
                break
        else:
            kept[count] = i
            count += 1
            if count == most:
                break
    return kept[:count]


def covering(points: Array, order: Indices, gap: float, most: int) -> Indices:
    """The gap grows until `most` points cover all the others."""
    while len(kept := _first_apart(points, order, gap, most + 1)) > most:
        gap *= 1.3
    return kept
