"""A small Gaussian process, whose hyperparameters take a few steps at every fit."""

import math

import numpy as np
from scipy.linalg import lapack

from phoenics.checks import Array
from phoenics.plus import covariance
from phoenics.plus.covariance import ADDITIVE, ADDITIVE_LENGTH, BOWL, CROSS, LENGTHS, NOISE
from phoenics.plus.improvement import Posterior
from phoenics.plus.tune import T

JITTER = 1e-12


class Process:
    """For points of about unit size around the origin, and values from 0 to 1."""

    def __init__(self, dim: int, without: frozenset[str]) -> None:
        # Normal priors on the logarithms. The lengths also keep near their own mean.
        length = math.log(T.len * math.sqrt(dim))
        self._prior = np.array([0.0, T.add, T.bowl, T.cross, T.noise, math.log(T.alen), *[length] * dim])
        self._spread = np.array([T.sv, T.sv, T.sv, T.sv, T.sn, T.sal, *[T.sl * math.sqrt(dim)] * dim])
        self._low, self._high = self._prior - 4.0, self._prior + 4.0
        self._low[:ADDITIVE_LENGTH], self._high[:ADDITIVE_LENGTH] = -20.0, 8.0
        for part, indices in (("additive", [ADDITIVE]), ("trend", [BOWL, CROSS])):
            if part in without:
                self._low[indices] = self._high[indices] = -40.0
        self._warped = "warping" not in without
        self._log_hyper = np.clip(self._prior, self._low, self._high)
        self._steps = np.full(len(self._prior), 0.5)
        self._signs = np.zeros(len(self._prior))

    @property
    def lengths(self) -> Array:
        return np.exp(self._log_hyper[LENGTHS:])

    def fit(self, points: Array, values: Array) -> None:
        n, columns = len(points), np.ascontiguousarray(points.T)
        warps, log_slopes = _warps(values, self._warped)
        for remaining in range(min(max(T.fit // n, T.minfit), 8), -1, -1):
            hyper = np.exp(self._log_hyper)
            matrix, slopes = covariance.lower_triangle(points, columns, hyper)
            whitener = _whitener(matrix, hyper)
            whitened = warps @ whitener.T
            # The signal's variance has a closed form for each warp, and so has the likelihood.
            variances = np.einsum("wk,wk->w", whitened, whitened) / (n - 1) + 1e-300
            warp = np.argmax(log_slopes - 0.5 * (n - 1) * np.log(variances))
            deviation = math.sqrt(variances[warp])
            weights = whitened[warp] @ whitener / deviation
            if remaining:
                inverse = lapack.dlauum(whitener.T, lower=0)[0].T
                self._step(covariance.hyper_gradient(columns, hyper, matrix, slopes, inverse, weights))
        self.means = warps[warp] / deviation - hyper[NOISE] * weights
        self.posterior = Posterior(
            columns, hyper, whitener, whitened[warp] / deviation, float(self.means.min())
        )

    def expect(self, points: Array) -> Posterior:
        """The posterior if the points gave their predicted values: it steers a batch apart."""
        if len(points) == 0:
            return self.posterior
        columns, hyper, whitener, whitened, lowest = self.posterior
        means = covariance.between(points, columns, hyper) @ (whitened @ whitener)
        joined = np.concatenate([columns.T, points])
        joined, columns = np.ascontiguousarray(joined), np.ascontiguousarray(joined.T)
        whitener = _whitener(covariance.lower_triangle(joined, columns, hyper)[0], hyper)
        whitened = np.append(whitened, np.zeros(len(points)))
        return Posterior(columns, hyper, whitener, whitened, min(lowest, float(means.min())))

    def _step(self, gradient: Array) -> None:
        """Rprop: each step grows while its gradient keeps its sign."""
        gradient -= (self._log_hyper - self._prior) / self._spread**2
        lengths = self._log_hyper[LENGTHS:]
        gradient[LENGTHS:] -= (lengths - lengths.sum() / len(lengths)) / T.ard**2
        signs = np.sign(gradient)
        self._steps *= np.where(signs == self._signs, 1.3, 0.5)
        self._steps = np.minimum(np.maximum(self._steps, 0.03), 1.0)
        self._signs = signs
        moved = self._log_hyper + signs * self._steps
        self._log_hyper = np.minimum(np.maximum(moved, self._low), self._high)


def _whitener(matrix: Array, hyper: Array) -> Array:
    jitter = JITTER * matrix.diagonal().max()
    while True:
        noisy = matrix.copy()
        noisy.flat[:: len(matrix) + 1] += hyper[NOISE] + jitter
        factor, failed = lapack.dpotrf(noisy.T, lower=0, overwrite_a=1)
        if not failed:
            return np.ascontiguousarray(lapack.dtrtri(factor, lower=0, overwrite_c=1)[0].T)
        jitter *= 100


def _warps(values: Array, warped: bool) -> tuple[Array, Array]:
    """Monotone maps of the values, and the log of each one's Jacobian, with its prior."""
    if not warped:
        return values[None], np.zeros(1)
    middle = max(np.sort(values)[len(values) // 2], 1e-12) if values.min() < np.median(values) else 0.1
    # Logarithms from below tame steep walls. One from above opens a funnel in flat land.
    gaps = np.array([values + 2 * middle, values + T.w2 * middle, 1 + T.w3 - values])
    logs = np.log(gaps)
    warps = np.array([values, logs[0], logs[1], -logs[2]])
    log_slopes = np.append(0.0, -logs.sum(axis=1) * (1 - 1 / len(values)) - T.wp)
    return warps - warps.mean(axis=1, keepdims=True), log_slopes
