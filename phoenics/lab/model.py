"""The Gaussian process of phoenics-plus, on a whole table of experiments."""

import math

import numpy as np

from phoenics.asktell import unit_values
from phoenics.checks import Array
from phoenics.lab.named_space import NamedSpace
from phoenics.plus.covariance import LENGTHS, NOISE
from phoenics.plus.improvement import Posterior, moments, scores
from phoenics.plus.process import Process

FEWEST_RESULTS = 4
STEPS = 16  # of the hyperparameters, always from the prior, so that no earlier fit matters
MOST_TO_TUNE_ON = 160
MOST_RESULTS = 600
MOST_PENDING = 200
CHUNK = 2048  # rows at a time, which bounds the memory
# Normal priors on the logarithms, in the order of covariance.py: means, then deviations.
PRIOR = (0.0, -1.0, -2.0, -2.0, -4.0, math.log(0.6))
SPREAD = (1.0, 1.5, 1.5, 1.5, 2.0, 0.7)
LENGTH, CATEGORY_LENGTH, LENGTH_SPREAD = 0.7, 0.7, 1.0
WARPED = False


class _MeasuredProcess(Process):
    """Measurements are few and noisy, so its priors are firmer than those for a function."""

    _length_spread = 1.0

    def __init__(self, dim: int, unordered: int, warped: bool) -> None:
        super().__init__(dim, frozenset() if warped else frozenset(["warping"]))
        self._unordered = unordered
        lengths = [LENGTH] * (dim - unordered) + [CATEGORY_LENGTH] * unordered
        self._prior = np.append(PRIOR, np.log(np.multiply(lengths, math.sqrt(dim))))
        self._spread = np.append(SPREAD, [LENGTH_SPREAD] * dim)
        self._log_hyper = self._prior.copy()
        self._low[LENGTHS:] = self._prior[LENGTHS:] - 4.0

    def fitted_values(self) -> Array:
        return self._values


class Model:
    """Of losses, where NaN is a failure and counts as the worst. They must not all be equal."""

    def __init__(self, space: NamedSpace, codes: Array, losses: Array, warped: bool) -> None:
        self._space = space
        kept = _best_and_spread(losses, MOST_RESULTS)
        codes, self._losses = codes[kept], losses[kept]
        points, values = self._framed(space.to_unit(codes)), unit_values(self._losses)
        self._process = _MeasuredProcess(space.dim, int((~space.ordered).sum()), warped)
        tuned_on = _best_and_spread(values, MOST_TO_TUNE_ON)
        means = self._process.fit(points[tuned_on], values[tuned_on], STEPS)
        if len(tuned_on) < len(values):
            means = self._process.fit(points, values, 0)
        # A better result outside today's ranges is not the one to beat.
        inside = space.holds(codes).all(axis=1)
        self._to_beat = float(means[inside].min() if inside.any() else means.max())
        self.leaders = codes[np.argsort(means, kind="stable")]

    def expecting(self, pending: Array) -> Posterior:
        """As if the pending rows had given their predicted values, which steers a batch apart."""
        points = self._framed(self._space.to_unit(pending[-MOST_PENDING:]))
        posterior = self._process.expect(points)
        expected = moments(points, posterior)[0].min() if len(points) else math.inf
        return posterior._replace(lowest=min(self._to_beat, float(expected)))

    def improvement(self, unit: Array, posterior: Posterior) -> Array:
        """The logarithm of the expected improvement."""
        return np.concatenate([scores(chunk, posterior) for chunk in self._chunks(unit)])

    def predict(self, unit: Array) -> tuple[Array, Array]:
        """The mean and deviation of a new measurement's loss. Only for a model without a warp."""
        posterior = self._process.expect(unit[:0])
        means, variances = np.hstack([moments(chunk, posterior) for chunk in self._chunks(unit)])
        size = np.abs(self._losses).max()  # divided first, so that no square overflows
        losses = self._losses / size
        scale = size * (losses.std() / self._process.fitted_values().std())
        deviations = np.sqrt(variances + posterior.hyper[NOISE])
        return size * losses.mean() + scale * means, scale * deviations

    def _chunks(self, unit: Array) -> list[Array]:
        return np.array_split(self._framed(unit), len(unit) // CHUNK + 1)

    def _framed(self, unit: Array) -> Array:
        """Ranges from -1 to 1, then the categories."""
        numbers = np.clip(2 * unit[:, self._space.ordered] - 1, -1e100, 1e100)
        far = np.abs(numbers) > 3  # drawn in, or the quadratic's variance would drown the rest
        numbers[far] = np.sign(numbers[far]) * (3 + np.log(np.abs(numbers[far]) - 2))
        return np.ascontiguousarray(np.hstack([numbers, unit[:, ~self._space.ordered]]))


def is_informative(losses: Array) -> bool:
    return len(losses) >= FEWEST_RESULTS and bool(np.ptp(unit_values(losses)) > 0)


def _best_and_spread(losses: Array, most: int) -> Array:
    """Indices: the lowest for half of `most`, and the others evenly by rank."""
    if len(losses) <= most:
        return np.arange(len(losses))
    others = np.linspace(most // 2, len(losses) - 1, most - most // 2).round().astype(int)
    return np.argsort(losses, kind="stable")[np.append(np.arange(most // 2), others)]
