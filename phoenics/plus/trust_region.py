"""The move `local`: a trust region around the best point."""

import math

import numpy as np

from phoenics.base.checks import Array
from phoenics.gp.acquisition import ascend, confine, log_ei
from phoenics.gp.hyperparameters import Prior
from phoenics.gp.posterior import Posterior, mean_gradients, moments
from phoenics.plus.model_move import CANDIDATES, MOST_POINTS, SMALLEST_FRAME, ModelMove
from phoenics.plus.observations import Observations
from phoenics.plus.subsets import open_basin

# The model: few enough neighbours to stay local, and enough to determine a quadratic.
NEIGHBOURS, NEIGHBOURS_PER_AXIS = 7, 5
PER_COEFFICIENT = 1.5  # of a quadratic, which has (d + 1)(d + 2) / 2
NEAR_SHARE = 0.55  # of all points, at most: in a short run the others lie on the walls
LENGTH = 0.6  # the prior's, in the frame, whose radius is 1
# The search: a little wider than the best points' spread, and never so narrow that it stalls.
SPREADS, LEAST_RADIUS = 1.3, 0.3
DEVIATION_FACTOR = 1.3  # on the posterior's deviation in 5-D or more, which alone would creep along
DEVIATION_IF_UNEXPLAINED = 4.0  # added to that factor if the model explains nothing
# Near the faces. A model extrapolates to the corners, where a real problem is mostly at its worst.
MARGIN = 0.3
STEP_OUTWARD = 0.06  # the longest step toward a face, within its margin
# Under noise.
NOISY_NEIGHBOURS, NOISY_RADIUS = 10.0, 0.5  # added for pure noise, where a slope shows only afar
NOISE_EVIDENCE, NOISE_EVIDENCE_PER_AXIS = 30, 6  # points, from which noise is taken at its word
RECOMMENDING_RADIUS, RECOMMENDING_DEVIATION = 0.3, 0.1  # a recommendation does not explore
# The learned metric.
RATE = 0.5  # the share of one model's Hessian that is taken up, since each is rough
RIDGE = 0.004  # keeps directions without points invertible
FORGETTING = 0.025  # pulls it back toward round, so that it can follow a bend
THINNEST = 1e-10  # as a ratio of variances, above what rounding leaves of them


def outer_margin(dim: int) -> float:
    """In two dimensions there are so few corners that trying them costs little."""
    return MARGIN if dim > 2 else 0.0


class TrustRegion(ModelMove):
    """The nearest neighbours of a basin's best point, in a metric that is learned."""

    _refits = 14

    def __init__(self, dim: int, without: frozenset[str], focused: bool = True) -> None:
        super().__init__(dim, without, Prior.for_a_function(dim, LENGTH), focused)
        self._metric, self._basin = LearnedMetric(dim), 0
        self._noise = self._unexplained = 0.0

    def fit(self, seen: Observations) -> None:
        dim = self._dim
        seen, basin = (seen, 0) if "restart" in self._without else open_basin(seen)
        if basin != self._basin:
            self._metric, self._basin = LearnedMetric(dim), basin
        share = max(NEAR_SHARE * len(seen.values), 2 * dim + 4)
        for_a_quadratic = min(PER_COEFFICIENT * (dim + 1) * (dim + 2) / 2, MOST_POINTS / 2)
        usual = min(max(NEIGHBOURS + NEIGHBOURS_PER_AXIS * dim, for_a_quadratic), share)
        self.fit_nearest(seen, round(usual * (1 + NOISY_NEIGHBOURS * self._noise)))

    def fit_nearest(self, seen: Observations, count: int) -> bool:
        """Says whether their values differ enough for a model."""
        dim, shape = self._dim, self._metric.axes
        distances = np.linalg.norm((seen.points - seen.best) @ np.linalg.inv(shape), axis=1)
        near = np.argsort(distances, kind="stable")[: min(count, MOST_POINTS)]
        size = max(distances[near[-1]] / math.sqrt(dim), SMALLEST_FRAME)
        self._fit_to(seen, near, size * shape)
        if not self._usable:
            return False
        # The next best points string out while the search moves, and gather as it ends.
        spread = np.median(
            np.linalg.norm(self._points[-(dim // 2) - 3 : -1] - self._points[-1], axis=1)
        )
        # With few points, a model errs whether there is noise or not.
        evidence = (
            min(len(seen.values) / (NOISE_EVIDENCE + NOISE_EVIDENCE_PER_AXIS * dim), 1.0) ** 2
        )
        unexplained, noise = self.gp.unexplained_shares()
        self._unexplained, self._noise = evidence * unexplained, evidence * noise
        least = LEAST_RADIUS + NOISY_RADIUS * self._noise
        self._radius = math.sqrt(dim) * min(max(SPREADS * spread / math.sqrt(dim), least), 1.0)
        if "valley" not in self._without and len(near) > dim + 2:
            gradients = mean_gradients(self._points, self.gp.posterior)
            self._metric.update(self._points, gradients, trust=1 - unexplained / 2)
        return True

    def lowest(self) -> tuple[Array, float]:
        """A point whose mean is low, and surely so, and that mean."""
        posterior = self.gp.posterior
        limits = self._limits(RECOMMENDING_RADIUS * math.sqrt(self._dim))
        peak = ascend(self._best, limits, posterior.with_deviations(RECOMMENDING_DEVIATION))[0]
        way = np.linspace(self._best, peak, 6)
        means, variances = moments(way, posterior)
        surest = np.argmin(means + np.sqrt(variances))
        return self._to_cube(way[surest]), float(means[surest])

    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        """Ascends from the best start near the best point, and from the best of the others."""
        dim, best, margin = self._dim, self._best_in_cube, outer_margin(self._dim)
        low, high = (best - STEP_OUTWARD).clip(0, margin), (best + STEP_OUTWARD).clip(1 - margin, 1)
        limits = self._limits(self._radius, low, high)
        factor = DEVIATION_FACTOR ** min(math.log(dim) / math.log(5), 1)
        posterior = posterior.with_deviations(
            factor * (1 + DEVIATION_IF_UNEXPLAINED * self._unexplained)
        )
        sizes = 10 ** rng.uniform(-2.5, -0.2, (CANDIDATES, 1))
        near = sizes * rng.standard_normal((CANDIDATES, dim))
        spread = rng.uniform(-1.5, 1.5, (2 * CANDIDATES, dim))
        spread[:CANDIDATES] *= np.arange(dim) == rng.integers(dim, size=(CANDIDATES, 1))  # one axis
        peaks = []
        for steps in (near, spread):
            starts = self._best + self._radius / math.sqrt(dim) * steps
            confine(starts, limits)
            peaks.append(ascend(starts[np.argmax(log_ei(starts, posterior))], limits, posterior))
        return max(peaks, key=lambda peak: peak[1])[0]


class LearnedMetric:
    """The region's shape, which stretches along the directions of least curvature.

    Its matrices are symmetric, so nothing hangs on which eigenvectors a processor picks.
    """

    def __init__(self, dim: int) -> None:
        self.axes = np.eye(dim)

    def update(self, points: Array, gradients: Array, trust: float) -> None:
        """Learn from a model's gradients at points, both in the frame of `axes`.

        On a quadratic, their covariances obey G = H P H, which is solved for the Hessian H.
        """
        dim = len(self.axes)
        points, gradients = points - points.mean(axis=0), gradients - gradients.mean(axis=0)
        norms = (points**2).sum(axis=1)
        weights = 1 / (norms + norms.mean() + 1e-300)
        spreads = [(each.T * weights) @ each for each in (points, gradients)]
        if not all(np.trace(each) > 0 for each in spreads):
            return
        places, slopes = (each * dim / np.trace(each) + RIDGE * np.eye(dim) for each in spreads)
        root = _power(places, 0.5)
        flatness = root @ _power(root @ slopes @ root, -0.5) @ root  # H⁻¹
        shape = self.axes @ _power(flatness, RATE * trust) @ self.axes
        variances, directions = np.linalg.eigh(shape)
        logs = np.log(np.maximum(variances, THINNEST * variances[-1]))
        self.axes = (
            directions * np.exp((logs - logs.mean()) * (1 - FORGETTING) / 2)
        ) @ directions.T


def _power(matrix: Array, exponent: float) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * values**exponent) @ vectors.T)
