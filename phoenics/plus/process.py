"""A small Gaussian process, whose hyperparameters take a few steps at every fit."""

import math

import numpy as np
from scipy.linalg import lapack

from phoenics.checks import Array
from phoenics.plus import covariance
from phoenics.plus.covariance import ADDITIVE, ADDITIVE_LENGTH, BOWL, CROSS, LENGTHS, NOISE
from phoenics.plus.improvement import Posterior

JITTER = 1e-12
LENGTH_SPREAD = 0.6  # of the log lengths around their own mean
WARP_PENALTY = 2.0  # in log likelihood
PURE_QUADRATIC = (-10.0, -10.0, 5.0, 5.0, -14.0)  # the five log variances
FITS_PER_JUMP = 5


class Process:
    """For points of about unit size around the origin, and values from 0 to 1."""

    _unordered = 0  # how many of the last axes are categories
    _length_spread = LENGTH_SPREAD

    def __init__(self, dim: int, without: frozenset[str]) -> None:
        # Normal priors on the logarithms, in the order of covariance.py.
        length = math.log(0.5 * math.sqrt(dim))
        self._prior = np.array([0.0, -1.0, 0.0, -1.0, -8.0, math.log(0.2), *[length] * dim])
        self._spread = np.array([3.0, 3.0, 3.0, 3.0, 4.0, 1.0, *[math.sqrt(dim)] * dim])
        self._low, self._high = self._prior - 4.0, self._prior + 4.0
        self._low[:ADDITIVE_LENGTH], self._high[:ADDITIVE_LENGTH] = -20.0, 8.0
        for part, indices in (("additive", [ADDITIVE]), ("trend", [BOWL, CROSS])):
            if part in without:
                self._low[indices] = self._high[indices] = -40.0
        self._warped = "warping" not in without
        self._log_hyper = np.clip(self._prior, self._low, self._high)
        self._steps = np.full(len(self._prior), 0.5)
        self._signs = np.zeros(len(self._prior))
        self._fits = 0

    def fit(self, points: Array, values: Array, steps: int | None = None) -> Array:
        """Returns the posterior mean at the points, on the scale of the likeliest warp."""
        (n, dim), columns = points.shape, np.ascontiguousarray(points.T)
        warps, log_slopes = _warps(values) if self._warped else (values[None], np.zeros(1))
        warps = warps - warps.mean(axis=1, keepdims=True)
        self._fits += 1
        if self._fits % FITS_PER_JUMP == 0 and n > (dim + 1) * (dim + 2) // 2 + 3:
            # Small steps do not lead from a warped Matérn fit to an exact quadratic.
            quadratic = np.append(PURE_QUADRATIC, self._log_hyper[ADDITIVE_LENGTH:])
            self._log_hyper = max(
                (self._log_hyper, np.clip(quadratic, self._low, self._high)),
                key=lambda log_hyper: self._log_posterior(log_hyper, points, warps, log_slopes),
            )
        for steps_left in range(min(max(100 // n, 2), 8) if steps is None else steps, -1, -1):
            hyper = np.exp(self._log_hyper)
            matrix, slopes = covariance.lower_triangle(points, columns, hyper, self._unordered)
            whitener = _whitener(matrix, hyper)
            whitened = warps @ whitener.T
            variances, likelihoods = _by_warp(whitened, log_slopes)
            warp = np.argmax(likelihoods)
            deviation = math.sqrt(variances[warp])
            weights = whitened[warp] @ whitener / deviation
            if steps_left:
                inverse = lapack.dlauum(whitener.T, lower=0)[0].T
                self._step(
                    covariance.hyper_gradient(
                        columns, hyper, matrix, slopes, inverse, weights, self._unordered
                    )
                )
        self._values = warps[warp] / deviation
        means = self._values - hyper[NOISE] * weights
        self._posterior = Posterior(
            columns,
            hyper,
            whitener,
            whitened[warp] / deviation,
            float(means.min()),
            self._unordered,
        )
        return np.asarray(means)

    def settle(self, points: Array, values: Array) -> Array:
        """A fit that makes up for the earlier ones, which a new process has missed."""
        for _ in range(FITS_PER_JUMP):
            self.fit(points, values)
        return self.fit(points, values)

    def unwarp(self, mean: float, values: Array) -> float:
        """A posterior mean on the scale of `values`, which rise with the fitted ones."""
        return float(np.interp(mean, np.sort(self._values), np.sort(values)))

    def unexplained(self) -> float:
        """The share of the values' variance that it fails to predict for points left out."""
        if self._fits == 0:
            return 1.0
        whitener, whitened = self._posterior.whitener, self._posterior.whitened_values
        errors = whitened @ whitener / np.einsum("ki,ki->i", whitener, whitener)
        return min(float(errors.var() / self._values.var()), 1.0)

    def expect(self, points: Array) -> Posterior:
        """The posterior if the points gave their predicted values: it steers a batch apart."""
        if len(points) == 0:
            return self._posterior
        columns, hyper, whitener, whitened, lowest, unordered = self._posterior
        means = covariance.between(points, columns, hyper, unordered) @ (whitened @ whitener)
        joined = np.ascontiguousarray(np.concatenate([columns.T, points]))
        columns = np.ascontiguousarray(joined.T)
        whitener = _whitener(covariance.lower_triangle(joined, columns, hyper, unordered)[0], hyper)
        whitened = np.append(whitened, np.zeros(len(points)))
        return Posterior(
            columns, hyper, whitener, whitened, min(lowest, float(means.min())), unordered
        )

    def _log_posterior(
        self, log_hyper: Array, points: Array, warps: Array, log_slopes: Array
    ) -> float:
        """Less the terms that depend on the lengths alone."""
        hyper, columns = np.exp(log_hyper), np.ascontiguousarray(points.T)
        whitener = _whitener(
            covariance.lower_triangle(points, columns, hyper, self._unordered)[0], hyper
        )
        fit = _by_warp(warps @ whitener.T, log_slopes)[1].max() + np.log(whitener.diagonal()).sum()
        return float(fit - 0.5 * np.sum(((log_hyper - self._prior) / self._spread) ** 2))

    def _step(self, gradient: Array) -> None:
        """Rprop: each step grows while its gradient keeps its sign."""
        gradient -= (self._log_hyper - self._prior) / self._spread**2
        lengths = self._log_hyper[LENGTHS:]
        gradient[LENGTHS:] -= (lengths - lengths.sum() / len(lengths)) / self._length_spread**2
        signs = np.sign(gradient)
        self._steps *= np.where(signs == self._signs, 1.3, 0.5)
        self._steps = np.minimum(np.maximum(self._steps, 0.03), 1.0)
        self._signs = signs
        moved = self._log_hyper + signs * self._steps
        self._log_hyper = np.minimum(np.maximum(moved, self._low), self._high)


def _by_warp(whitened: Array, log_slopes: Array) -> tuple[Array, Array]:
    """The signal's likeliest variance, and the log likelihood with it, less the determinant."""
    degrees = whitened.shape[1] - 1
    variances = np.einsum("wk,wk->w", whitened, whitened) / degrees + 1e-300
    return variances, log_slopes - 0.5 * degrees * np.log(variances)


def _whitener(matrix: Array, hyper: Array) -> Array:
    """L⁻¹ for K = L Lᵀ, with as little jitter as it takes. The last try cannot fail."""
    largest = matrix.diagonal().max()
    for power in range(9):
        noisy = matrix.copy()
        noisy.flat[:: len(matrix) + 1] += hyper[NOISE] + JITTER * 100.0**power * largest
        factor, failed = lapack.dpotrf(noisy.T, lower=0, overwrite_a=1)
        if not failed:
            break
    return np.ascontiguousarray(lapack.dtrtri(factor, lower=0, overwrite_c=1)[0].T)


def _warps(values: Array) -> tuple[Array, Array]:
    """Rising maps of the values, and the log of each one's Jacobian, with its prior."""
    median = max(np.sort(values)[len(values) // 2] or 0.1, 1e-100)
    # Logarithms from below tame steep walls, one from above opens a funnel in flat land, and
    # the square rounds the tip of a cone.
    logs = np.log([values + 2 * median, values + 0.2 * median, 1.1 - values])
    lifted = values + 0.3 * median
    warps = np.array([values, logs[0], logs[1], -logs[2], lifted**2])
    log_slopes = np.append(-logs.sum(axis=1), np.log(2 * lifted).sum()) * (1 - 1 / len(values))
    return warps, np.append(0.0, log_slopes - WARP_PENALTY)
