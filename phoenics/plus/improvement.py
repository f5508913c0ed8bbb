"""The logarithm of the expected improvement, and its ascent from a start."""

import math
from typing import NamedTuple

import numpy as np

from phoenics.checks import Array
from phoenics.plus.covariance import between, inner, prior_variance, row_and_jacobian, vectorised

ASCENT_STEPS = 40


class Posterior(NamedTuple):
    columns: Array  # the observed points
    hyper: Array
    whitener: Array  # L⁻¹, for K = L Lᵀ
    whitened_values: Array  # L⁻¹ y, with y in units of the signal's deviation
    lowest: float  # the mean to improve on
    unordered: int = 0  # how many of the last axes are categories


@inner
def _log_improvement(mean: float, variance: float, lowest: float) -> tuple[float, float, float]:
    """With its derivatives by the mean and the variance."""
    deviation = math.sqrt(variance)
    z = (lowest - mean) / deviation
    if z > -8.0:
        density = math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
        below = 0.5 * math.erfc(-z / math.sqrt(2))
        logarithm, slope = math.log(density + z * below), below / (density + z * below)
    else:  # the two terms cancel, so take the asymptote
        logarithm = -0.5 * z * z - math.log(math.sqrt(2 * math.pi) * (z * z + 3.0))
        slope = -z - 2.0 * z / (z * z + 3.0)
    return logarithm + math.log(deviation), -slope / deviation, (1 - z * slope) / (2 * variance)


@vectorised
def moments(points: Array, posterior: Posterior) -> tuple[Array, Array]:
    """The means, and the variances without noise."""
    columns, hyper, whitener, values, _, unordered = posterior
    whitened = np.dot(between(points, columns, hyper, unordered), whitener.T)
    means, variances = np.empty(len(points)), np.empty(len(points))
    point = np.ones(len(columns))  # a category's product with itself is 1
    for i in range(len(points)):
        mean, explained = 0.0, 0.0
        for k in range(len(values)):
            mean += whitened[i, k] * values[k]
            explained += whitened[i, k] ** 2
        for axis in range(len(point) - unordered):
            point[axis] = points[i, axis]
        prior = prior_variance(point, hyper)[0]
        means[i], variances[i] = mean, max(prior - explained, 1e-15 * prior)
    return means, variances


@vectorised
def scores(points: Array, posterior: Posterior) -> Array:
    means, variances = moments(points, posterior)
    found = np.empty(len(points))
    for i in range(len(points)):
        found[i] = _log_improvement(means[i], variances[i], posterior.lowest)[0]
    return found


@vectorised
def score_and_gradient(point: Array, posterior: Posterior) -> tuple[float, Array]:
    columns, hyper, whitener, values, lowest, _ = posterior
    row, jacobian = row_and_jacobian(point, columns, hyper)
    whitened = np.dot(whitener, row)
    prior, gradient = prior_variance(point, hyper)
    variance = max(prior - np.dot(whitened, whitened), 1e-15 * prior)
    score, by_mean, by_variance = _log_improvement(np.dot(whitened, values), variance, lowest)
    for k in range(len(values)):
        whitened[k] = by_mean * values[k] - 2.0 * by_variance * whitened[k]
    through_row = np.dot(jacobian, np.dot(whitened, whitener))
    for axis in range(len(point)):
        gradient[axis] = by_variance * gradient[axis] + through_row[axis]
    return score, gradient


@vectorised
def ascend(start: Array, low: Array, high: Array, posterior: Posterior) -> tuple[Array, float]:
    """Projected gradient ascent with Barzilai-Borwein steps. SciPy's call alone costs more."""
    point, dim = start.copy(), len(start)
    score, gradient = score_and_gradient(point, posterior)
    step = 0.02 / (math.sqrt(np.dot(gradient, gradient)) + 1e-300)
    for _ in range(ASCENT_STEPS):
        trial, promised = np.empty(dim), 0.0
        for axis in range(dim):
            trial[axis] = min(max(point[axis] + step * gradient[axis], low[axis]), high[axis])
            promised += (trial[axis] - point[axis]) * gradient[axis]
        if not promised > 1e-5:
            break
        trial_score, trial_gradient = score_and_gradient(trial, posterior)
        if not trial_score > score:
            step *= 0.25
            continue
        moved, bent = 0.0, 0.0
        for axis in range(dim):
            moved += (trial[axis] - point[axis]) ** 2
            bent -= (trial[axis] - point[axis]) * (trial_gradient[axis] - gradient[axis])
        step = moved / bent if bent > 0 else 3.0 * step
        point, score, gradient = trial, trial_score, trial_gradient
    return point, score
