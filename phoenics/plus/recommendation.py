"""The best of the told points by a model, which sees through noise."""

import math

import numpy as np

from phoenics.asktell import unit_values
from phoenics.checks import Array
from phoenics.plus.process import Process
from phoenics.plus.regions import MOST_POINTS, SMALLEST_FRAME

FEWEST_POINTS = 4
MOSTLY_SIGNAL = 0.1  # the share of the values' variance that may stay unexplained


def best_by_model(points: Array, values: Array) -> tuple[int, float]:
    """The point's index, and the estimate of its value. At least one value must be finite."""
    succeeded = np.flatnonzero(~np.isnan(values))
    points, values = points[succeeded], values[succeeded]
    best, estimate, _ = _among_neighbours(points, values, int(np.argmin(values)), MOST_POINTS)
    # A wide model takes fine detail for noise. Where a close one explains it, it is none.
    close = min(10 + 6 * points.shape[1], MOST_POINTS)
    if len(values) > close:
        lowest = int(np.argmin(values))
        closer, closer_estimate, unexplained = _among_neighbours(points, values, lowest, close)
        if unexplained < MOSTLY_SIGNAL:
            best, estimate = closer, closer_estimate
    return int(succeeded[best]), estimate


def _among_neighbours(
    points: Array, values: Array, centre: int, count: int
) -> tuple[int, float, float]:
    """The best one, its estimate, and the share of the variance that is unexplained."""
    dim, distances = points.shape[1], np.linalg.norm(points - points[centre], axis=1)
    near = np.argsort(distances, kind="stable")[:count]
    scaled = unit_values(values[near])
    if len(near) < FEWEST_POINTS or scaled.max() == 0:
        return centre, float(values[centre]), 1.0
    size = max(distances[near[-1]] / math.sqrt(dim), SMALLEST_FRAME)
    process = Process(dim, frozenset())
    means = process.settle((points[near] - points[centre]) / size, scaled)
    estimate = process.unwarp(means.min(), values[near])
    return int(near[np.argmin(means)]), estimate, process.unexplained()
