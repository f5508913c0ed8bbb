"""The logarithm of the expected improvement, and its ascent from a start."""

import math
from typing import NamedTuple

import numpy as np

from phoenics.checks import Array
from phoenics.plus.covariance import between, inner, prior_variance, row_and_jacobian, vectorised

ASCENT_STEPS = 40
SWEEPS = 12


class Posterior(NamedTuple):
    columns: Array  # the observed points
    hyper: Array
    whitener: Array  # L⁻¹, for K = L Lᵀ
    whitened_values: Array  # L⁻¹ y, with y in units of the signal's deviation
    lowest: float  # the mean to improve on
    unordered: int = 0  # how many of the last axes are categories
    curvature: float = 0.0  # the prior mean is this times |x|², and y is what it leaves

    def with_deviations(self, factor: float) -> "Posterior":
        """To the expected improvement, smaller means are as good as larger deviations."""
        return self._replace(
            whitened_values=self.whitened_values / factor,
            lowest=self.lowest / factor,
            curvature=self.curvature / factor,
        )


class Limits(NamedTuple):
    """A ball, cut by pairs of parallel faces: low ≤ normals @ x ≤ high."""

    centre: Array
    radius: float
    normals: Array
    low: Array
    high: Array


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
    columns, hyper, whitener, values, _, unordered, curvature = posterior
    whitened = np.dot(between(points, columns, hyper, unordered), whitener.T)
    means, variances = np.dot(whitened, values), np.empty(len(points))
    point = np.ones(len(columns))
    for i in range(len(points)):
        for axis in range(len(point) - unordered):
            point[axis] = points[i, axis]
            means[i] += curvature * point[axis] ** 2
        prior = prior_variance(point, hyper, unordered)[0]
        variances[i] = max(prior - np.dot(whitened[i], whitened[i]), 1e-15 * prior)
    return means, variances


@vectorised
def mean_gradients(points: Array, posterior: Posterior) -> Array:
    weights, found = np.dot(posterior.whitened_values, posterior.whitener), np.empty(points.shape)
    for i in range(len(points)):
        slope = np.dot(row_and_jacobian(points[i], posterior.columns, posterior.hyper)[1], weights)
        for axis in range(len(slope)):
            found[i, axis] = slope[axis] + 2.0 * posterior.curvature * points[i, axis]
    return found


@vectorised
def scores(points: Array, posterior: Posterior) -> Array:
    means, variances = moments(points, posterior)
    found = np.empty(len(points))
    for i in range(len(points)):
        found[i] = _log_improvement(means[i], variances[i], posterior.lowest)[0]
    return found


@vectorised
def score_and_gradient(point: Array, posterior: Posterior) -> tuple[float, Array]:
    columns, hyper, whitener, values, lowest, _, curvature = posterior
    row, jacobian = row_and_jacobian(point, columns, hyper)
    whitened = np.dot(whitener, row)
    prior, gradient = prior_variance(point, hyper, 0)
    variance = max(prior - np.dot(whitened, whitened), 1e-15 * prior)
    mean = np.dot(whitened, values) + curvature * np.dot(point, point)
    score, by_mean, by_variance = _log_improvement(mean, variance, lowest)
    for k in range(len(values)):
        whitened[k] = by_mean * values[k] - 2.0 * by_variance * whitened[k]
    through_row = np.dot(jacobian, np.dot(whitened, whitener))
    for axis in range(len(point)):
        gradient[axis] = by_variance * gradient[axis] + through_row[axis]
        gradient[axis] += by_mean * 2.0 * curvature * point[axis]
    return score, gradient


@vectorised
def confine(points: Array, limits: Limits) -> None:
    """In place: between the faces by Hildreth's method, and then into the ball."""
    centre, radius, normals, low, high = limits
    dim = len(centre)
    for point in points:
        pushes = np.zeros(dim)
        for _ in range(SWEEPS):
            moved = 0.0
            for face in range(dim):
                place = -pushes[face]
                for axis in range(dim):
                    place += normals[face, axis] * point[axis]
                change = min(max(place, low[face]), high[face]) - place - pushes[face]
                for axis in range(dim):
                    point[axis] += change * normals[face, axis]
                pushes[face] += change
                moved += abs(change)
            if moved < 1e-9:
                break
        squared = 0.0
        for axis in range(dim):
            squared += (point[axis] - centre[axis]) ** 2
        if squared > radius**2:
            for axis in range(dim):
                point[axis] += (point[axis] - centre[axis]) * (radius / math.sqrt(squared) - 1)


@vectorised
def ascend(start: Array, limits: Limits, posterior: Posterior) -> tuple[Array, float]:
    """Projected gradient ascent with Barzilai-Borwein steps. SciPy's call alone costs more."""
    point, dim = start.copy(), len(start)
    score, gradient = score_and_gradient(point, posterior)
    step = 0.02 / (math.sqrt(np.dot(gradient, gradient)) + 1e-300)
    for _ in range(ASCENT_STEPS):
        trials, promised = np.empty((1, dim)), 0.0
        trial = trials[0]
        for axis in range(dim):
            trial[axis] = point[axis] + step * gradient[axis]
        confine(trials, limits)
        for axis in range(dim):
            promised += (trial[axis] - point[axis]) * gradient[axis]
        if not abs(promised) > 1e-5:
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
