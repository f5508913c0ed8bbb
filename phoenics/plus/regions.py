"""The moves that maximize expected improvement, each with a Gaussian process on its own region.

A process sees a bounded number of points, in a frame whose origin is a mean of the better ones.
So a step's cost is linear in n, and the centre of the domain is nothing special.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from phoenics.asktell import unit_values
from phoenics.checks import Array
from phoenics.plus.basins import open_basin
from phoenics.plus.covariance import ADDITIVE_LENGTH
from phoenics.plus.improvement import (
    Limits,
    Posterior,
    ascend,
    confine,
    mean_gradients,
    moments,
    scores,
)
from phoenics.plus.observations import Observations
from phoenics.plus.process import Prior, Process
from phoenics.plus.thinning import Indices, covering
from phoenics.plus.valley import Valley

CANDIDATES = 32
MOST_PENDING = 48
MOST_POINTS = 250
ROWS_PER_REFIT = 3
STEP_BITS = 14

WHOLE_LENGTH = 0.5
# The axis move is for functions that are sums of one wave for each axis.
WHOLE_VARIANCES = (-1.5, 1, -2, -2, -3, -2, -8)  # logarithms, in the order of covariance.py
WAVE_LENGTH, WAVE_LENGTH_SPREAD = 0.14, 0.5
AXES = 2  # compared at each step

NEAR_LENGTH = 0.6
NEIGHBOURS, NEIGHBOURS_PER_AXIS = 7, 5
PER_COEFFICIENT = 1.5  # of a quadratic, which has (d + 1)(d + 2) / 2
NEAR_SHARE = 0.55  # of all points, at most: in a short run the others lie on the walls
SMALLEST_FRAME = 1e-9
SPREADS, LEAST_RADIUS = 1.3, 0.22  # the radius of the search; the frame's own is 1
BOLDNESS = 1.3  # times the model's deviations in 5-D or more, which alone would creep along
NOISY_NEIGHBOURS, NOISY_RADIUS = 10.0, 0.5  # added for pure noise, where a slope shows only afar
DOUBTING_BOLDNESS = 4.0  # added if the model explains nothing
TELLING, TELLING_PER_AXIS = 30, 6  # points, from which noise is taken at its word
RECOMMENDING_RADIUS, TIMIDITY = 0.3, 0.1


class Region(ABC):
    _refits: int  # on ever more of the rows, if it first meets a whole table

    def __init__(self, dim: int, without: frozenset[str], prior: Prior) -> None:
        self._dim, self._without = dim, without
        self.process = Process(prior, without)
        self._fitted_on = 0  # observations
        self._usable = False

    @abstractmethod
    def fit(self, seen: Observations) -> None: ...

    @abstractmethod
    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        """The point of the frame with the highest expected improvement."""

    def propose(self, seen: Observations, pending: Array, rng: np.random.Generator) -> Array | None:
        if not self._fitted_on:
            counts = range(len(seen.values) - 1, self._dim + 2, -ROWS_PER_REFIT)
            for count in reversed(counts[: self._refits]):
                self.fit(seen.among(slice(count)))
        if self._fitted_on != len(seen.values):
            self._fitted_on = len(seen.values)
            self.fit(seen)
        if not self._usable:
            return None
        # Far from the frame the quadratic's variance is vast, and would drown the rest.
        framed = (pending - self._origin) @ self._inverse
        posterior = self.process.expect(framed[np.abs(framed).max(axis=1) <= 4][-MOST_PENDING:])
        return self._rounded(self._to_cube(self._search(posterior, rng)))

    def _rounded(self, point: Array) -> Array:
        """Without the last digits of its step, which differ by processor and would add up."""
        step = point - self._best_in_cube
        size = min(np.abs(step).max(), 1 / np.linalg.norm(self._inverse))
        grid = 2.0 ** (math.frexp(max(size, SMALLEST_FRAME))[1] - STEP_BITS)
        on_a_face = np.abs(point - point.round()) < grid
        return np.where(on_a_face, point.round(), self._best_in_cube + (step / grid).round() * grid)

    def _to_cube(self, point: Array) -> Array:
        return np.clip(self._origin + point @ self._axes, 0.0, 1.0)

    def _fit_to(self, seen: Observations, chosen: Indices, axes: Array) -> None:
        """The rows of `axes` are the frame's axes in the cube."""
        self.rows = chosen = chosen[np.argsort(seen.values[chosen], kind="stable")]
        values = unit_values(seen.values[chosen])
        self._usable = len(chosen) >= 3 and values.max() > 0
        if self._usable:
            weights = np.log((len(chosen) + 0.5) / np.arange(1, len(chosen) + 1))
            self._origin = weights @ seen.points[chosen] / weights.sum()
            self._axes, self._inverse = axes, np.linalg.inv(axes)
            self._points = (seen.points[chosen] - self._origin) @ self._inverse
            # Under noise this is not the point with the lowest value.
            best = np.argmin(self.process.fit(self._points, values))
            self._best, self._best_in_cube = self._points[best], seen.points[chosen[best]]

    def _limits(self, radius: float) -> Limits:
        sizes = np.linalg.norm(self._axes, axis=0)
        normals = np.ascontiguousarray((self._axes / sizes).T)
        return Limits(
            self._best, radius, normals, -self._origin / sizes, (1 - self._origin) / sizes
        )


class WholeCube(Region):
    """The best points, thinned where they crowd. It is searched along one axis through the best."""

    _refits = 4

    def __init__(self, dim: int, without: frozenset[str]) -> None:
        prior = Prior.for_a_function(dim, WHOLE_LENGTH)._replace(curvature=0.0)
        prior.means[: ADDITIVE_LENGTH + 1] = *WHOLE_VARIANCES, math.log(WAVE_LENGTH)
        prior.deviations[ADDITIVE_LENGTH] = WAVE_LENGTH_SPREAD
        super().__init__(dim, without, prior)

    def fit(self, seen: Observations) -> None:
        most = min(100 + 5 * self._dim, MOST_POINTS)
        chosen = covering(seen.points, seen.order, 0.01 * math.sqrt(self._dim), most)
        self._fit_to(seen, chosen, 0.5 * np.eye(self._dim))

    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        axes, limits = rng.permutation(self._dim)[:AXES], self._limits(math.inf)
        free = np.arange(self._dim) == np.repeat(axes, CANDIDATES)[:, None]
        low, high = (np.where(free, face, self._best) for face in (limits.low, limits.high))
        lines = low + (high - low) * rng.random((len(free), 1))
        best = np.argmax(scores(lines, posterior))
        return ascend(lines[best], limits._replace(low=low[best], high=high[best]), posterior)[0]


class Neighbourhood(Region):
    """The nearest neighbours of a basin's best point, in the frame of its valley."""

    _refits = 14

    def __init__(self, dim: int, without: frozenset[str]) -> None:
        super().__init__(dim, without, Prior.for_a_function(dim, NEAR_LENGTH))
        self._valley, self._basin = Valley(dim), 0
        self._noise = self._doubt = 0.0

    def fit(self, seen: Observations) -> None:
        dim = self._dim
        seen, basin = (seen, 0) if "restart" in self._without else open_basin(seen)
        if basin != self._basin:
            self._valley, self._basin = Valley(dim), basin
        share = max(NEAR_SHARE * len(seen.values), 2 * dim + 4)
        for_a_quadratic = min(PER_COEFFICIENT * (dim + 1) * (dim + 2) / 2, MOST_POINTS / 2)
        usual = min(max(NEIGHBOURS + NEIGHBOURS_PER_AXIS * dim, for_a_quadratic), share)
        self.fit_nearest(seen, round(usual * (1 + NOISY_NEIGHBOURS * self._noise)))

    def fit_nearest(self, seen: Observations, count: int) -> bool:
        """Says whether their values differ enough for a model."""
        dim, shape = self._dim, self._valley.axes
        distances = np.linalg.norm((seen.points - seen.best) @ np.linalg.inv(shape), axis=1)
        near = np.argsort(distances, kind="stable")[: min(count, MOST_POINTS)]
        size = max(distances[near[-1]] / math.sqrt(dim), SMALLEST_FRAME)
        self._fit_to(seen, near, size * shape)
        if not self._usable:
            return False
        # The next best points string out while the search moves, and gather as it ends.
        spread = np.median(np.linalg.norm(self._points[1 : dim // 2 + 3] - self._points[0], axis=1))
        # With few points, a model errs whether there is noise or not.
        evidence = min(len(seen.values) / (TELLING + TELLING_PER_AXIS * dim), 1.0) ** 2
        unexplained, noise = self.process.shares()
        self._doubt, self._noise = evidence * unexplained, evidence * noise
        least = LEAST_RADIUS + NOISY_RADIUS * self._noise
        self._radius = math.sqrt(dim) * min(max(SPREADS * spread / math.sqrt(dim), least), 1.0)
        if "valley" not in self._without and len(near) > dim + 2:
            gradients = mean_gradients(self._points, self.process.posterior)
            self._valley.turn(self._points, gradients, trust=1 - unexplained)
        return True

    def lowest(self) -> tuple[Array, float]:
        """A point whose mean is low, and surely so, and that mean."""
        posterior = self.process.posterior
        limits = self._limits(RECOMMENDING_RADIUS * math.sqrt(self._dim))
        hope = ascend(self._best, limits, posterior.with_deviations(TIMIDITY))[0]
        way = np.linspace(self._best, hope, 6)
        means, variances = moments(way, posterior)
        surest = np.argmin(means + np.sqrt(variances))
        return self._to_cube(way[surest]), float(means[surest])

    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        """Ascends from the best start near the best point, and from the best of the others."""
        dim, limits = self._dim, self._limits(self._radius)
        boldness = BOLDNESS ** min(math.log(dim) / math.log(5), 1)
        posterior = posterior.with_deviations(boldness * (1 + DOUBTING_BOLDNESS * self._doubt))
        sizes = 10 ** rng.uniform(-2.5, -0.2, (CANDIDATES, 1))
        near = sizes * rng.standard_normal((CANDIDATES, dim))
        spread = rng.uniform(-1.5, 1.5, (2 * CANDIDATES, dim))
        spread[:CANDIDATES] *= np.arange(dim) == rng.integers(dim, size=(CANDIDATES, 1))  # one axis
        peaks = []
        for steps in (near, spread):
            starts = self._best + self._radius / math.sqrt(dim) * steps
            confine(starts, limits)
            peaks.append(ascend(starts[np.argmax(scores(starts, posterior))], limits, posterior))
        return max(peaks, key=lambda peak: peak[1])[0]
