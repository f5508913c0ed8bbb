"""A small Gaussian process, whose hyperparameters take a few steps at every fit."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from phoenics.checks import Array
from phoenics.plus import covariance
from phoenics.plus.covariance import ADDITIVE, ADDITIVE_LENGTH, CROSS, LENGTHS, NOISE, ROUND
from phoenics.plus.improvement import Posterior, moments

JITTER = 1e-14
WARP_PENALTY, WARP_PENALTY_EACH = 1.0, 0.09  # in log likelihood: once, and for each value
# Small steps do not lead from a warped, noisy fit to a quadratic one. So these log variances are
# tried in turn: an exact quadratic, one with a smooth rest, a noisy one, and no noise at all.
JUMPS = np.array(
    [
        (-10, -10, 5, 5, 5, 5, -14),
        (-2, -3, 1, 1, 2, 1, -12),
        (-4, -4, 2, 2, 3, 2, -6),
        (0, -1, 0, 0, 0, 0, -12),
    ]
)
FITS_PER_JUMP = 2
USUAL_VARIANCES = (0, -1, 0, -1, -1, -1, -8)  # logarithms


class Prior(NamedTuple):
    """Normal, on the logarithms of the hyperparameters, in the order of covariance.py."""

    means: Array
    deviations: Array
    length_spread: float  # of the log lengths around their own mean
    curvature: float = 0.0  # of the prior mean; 1 suits a round bowl whose bottom may be anywhere

    @classmethod
    def for_a_function(cls, dim: int, length: float) -> "Prior":
        lengths = np.log([0.2, *[length * math.sqrt(dim)] * dim])
        deviations = np.array([*[3.0] * NOISE, 4.0, 1.0, *[math.sqrt(dim)] * dim])
        return cls(
            np.append(USUAL_VARIANCES, lengths), deviations, length_spread=0.7, curvature=0.5
        )


class Process:
    """For points of about unit size around the origin, and values from 0 to 1."""

    def __init__(
        self, prior: Prior, without: frozenset[str] = frozenset(), unordered: int = 0
    ) -> None:
        self._prior, self._spread, self._length_spread, self._curvature = prior
        self._unordered = unordered  # how many of the last axes are categories
        self._low, self._high = self._prior - 4.0, self._prior + 4.0
        self._low[:ADDITIVE_LENGTH], self._high[:ADDITIVE_LENGTH] = -20.0, 8.0
        parts = {
            "additive": [ADDITIVE],
            "trend": [*range(ADDITIVE + 1, CROSS + 1)],
            "bowl": [ROUND],
        }
        for part in without & parts.keys():
            self._low[parts[part]] = self._high[parts[part]] = -40.0
        self._curvature *= "bowl" not in without
        self._warped = "warping" not in without
        self._log_hyper = np.clip(self._prior, self._low, self._high)
        self._steps = np.full(len(self._prior), 0.5)
        self._signs = np.zeros(len(self._prior))
        self._fits = 0

    def fit(self, points: Array, values: Array, steps: int | None = None) -> Array:
        """Returns the posterior mean at the points, on the scale of the likeliest warp.

        Without `steps`, it takes a few, and now and then a jump.
        """
        (n, dim), columns = points.shape, np.ascontiguousarray(points.T)
        warps, log_slopes = _warps(values) if self._warped else (values[None], np.zeros(1))
        norms = (columns[: dim - self._unordered] ** 2).sum(axis=0)
        bowl_spread = math.sqrt(norms.var() + 4 * norms.mean() ** 2 / dim) or 1.0
        curvatures = self._curvature * warps.std(axis=1) / bowl_spread
        rests = warps - curvatures[:, None] * norms
        rests -= rests.mean(axis=1, keepdims=True)
        self._fits += 1
        if steps is None and self._fits % FITS_PER_JUMP == 0 and n > dim + 3:
            self._log_hyper = max(
                (self._log_hyper, self._jump(dim)),
                key=lambda log_hyper: self._log_posterior(log_hyper, points, rests, log_slopes),
            )
        if steps is None:
            steps = min(max(100 // n, 2), 6)  # with few points they are cheap, and the fit moves
        for steps_left in range(steps, -1, -1):
            hyper = np.exp(self._log_hyper)
            matrix, slopes = covariance.lower_triangle(points, columns, hyper, self._unordered)
            whitener = _whitener(matrix, hyper)
            whitened = rests @ whitener.T
            variances, likelihoods = _by_warp(whitened, log_slopes)
            warp = np.argmax(likelihoods)
            deviation = math.sqrt(variances[warp])
            weights = whitened[warp] @ whitener / deviation
            if steps_left:
                shares = weights[:, None] * weights - lapack.dlauum(whitener.T, lower=0)[0].T
                self._step(
                    covariance.hyper_gradient(
                        columns, hyper, matrix, slopes, shares, self._unordered
                    )
                )
        curvature = float(curvatures[warp] / deviation)
        self.values = rests[warp] / deviation + curvature * norms
        means = self.values - hyper[NOISE] * weights
        self.posterior = Posterior(
            columns,
            hyper,
            whitener,
            whitened[warp] / deviation,
            float(means.min()),
            self._unordered,
            curvature,
        )
        return np.asarray(means)

    def errors(self) -> Array:
        """Of each value, against its prediction from the others."""
        whitener, whitened = self.posterior.whitener, self.posterior.whitened_values
        return np.asarray(whitened @ whitener / np.einsum("ki,ki->i", whitener, whitener))

    def shares(self) -> tuple[float, float]:
        """Of the values' variance: what it fails to predict for points left out, and the noise.

        A cliff raises the first, and seldom the second.
        """
        variance = self.values.var()
        unexplained = min(float(self.errors().var() / variance), 1.0)
        return unexplained, min(float(self.posterior.hyper[NOISE] / variance), unexplained)

    def expect(self, points: Array) -> Posterior:
        """The posterior if the points gave their predicted values: it steers a batch apart."""
        known = self.posterior
        if len(points) == 0:
            return known
        joined = np.ascontiguousarray(np.concatenate([known.columns.T, points]))
        columns = np.ascontiguousarray(joined.T)
        matrix = covariance.lower_triangle(joined, columns, known.hyper, known.unordered)[0]
        return known._replace(
            columns=columns,
            whitener=_whitener(matrix, known.hyper),
            whitened_values=np.append(known.whitened_values, np.zeros(len(points))),
            lowest=min(known.lowest, float(moments(points, known)[0].min())),
        )

    def _jump(self, dim: int) -> Array:
        variances, lengths = (
            JUMPS[self._fits // FITS_PER_JUMP % len(JUMPS)],
            self._log_hyper[LENGTHS:],
        )
        lengths = lengths - lengths.mean() + math.log(0.5 * math.sqrt(dim))
        log_hyper = np.concatenate([variances, self._prior[ADDITIVE_LENGTH:LENGTHS], lengths])
        return np.asarray(np.clip(log_hyper, self._low, self._high))

    def _log_posterior(
        self, log_hyper: Array, points: Array, rests: Array, log_slopes: Array
    ) -> float:
        """Less the term for the spread of the lengths, which no jump changes."""
        hyper, columns = np.exp(log_hyper), np.ascontiguousarray(points.T)
        whitener = _whitener(
            covariance.lower_triangle(points, columns, hyper, self._unordered)[0], hyper
        )
        fit = _by_warp(rests @ whitener.T, log_slopes)[1].max() + np.log(whitener.diagonal()).sum()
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
    return warps, np.append(0.0, log_slopes - WARP_PENALTY - WARP_PENALTY_EACH * len(values))
