"""The moves that maximize expected improvement, each with a Gaussian process on its own region.

A process sees a bounded number of points, in a frame whose origin is the best point. So a
step's cost is linear in n, and the centre of the domain is nothing special.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from phoenics.asktell import unit_values
from phoenics.checks import Array
from phoenics.plus.improvement import Posterior, ascend, scores
from phoenics.plus.observations import Observations
from phoenics.plus.process import Process
from phoenics.plus.thinning import Indices, covering

CANDIDATES = 32  # near the best point; there are multiples of this elsewhere
MOST_PENDING = 48
MOST_POINTS = 250
SMALLEST_FRAME = 1e-9


class Region(ABC):
    _behind = False  # whether its process has missed the fits of a run so far

    def __init__(self, dim: int, without: frozenset[str]) -> None:
        self._dim = dim
        self._process = Process(dim, without)
        self._fitted_on = 0  # observations
        self._usable = False

    @abstractmethod
    def _frame(self, seen: Observations) -> tuple[Indices, Array]:
        """The points to fit, and the matrix whose rows are the frame's axes in the cube."""

    @abstractmethod
    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        """The point of the frame with the highest expected improvement."""

    def propose(self, seen: Observations, pending: Array, rng: np.random.Generator) -> Array | None:
        posterior = self._posterior(seen, pending)
        return posterior and self._to_cube(self._search(posterior, rng))

    def fall_behind(self) -> None:
        self._behind = True

    def _posterior(self, seen: Observations, pending: Array) -> Posterior | None:
        if self._fitted_on != len(seen.values):
            self._fit(seen)
        if not self._usable:
            return None
        # Far from the frame the quadratic's variance is vast, and would drown the rest.
        framed = self._to_frame(pending)
        return self._process.expect(framed[np.abs(framed).max(axis=1) <= 4][-MOST_PENDING:])

    def _fit(self, seen: Observations) -> None:
        self._fitted_on, self._origin = len(seen.values), seen.best
        chosen, self._axes = self._frame(seen)
        self._inverse = np.linalg.inv(self._axes)
        values = unit_values(seen.values[chosen])
        self._usable = len(chosen) >= 3 and values.max() > 0
        if self._usable:
            points = self._to_frame(seen.points[chosen])
            fit = self._process.settle if self._behind else self._process.fit
            # Under noise this is not the point with the lowest value.
            self._best, self._behind = points[np.argmin(fit(points, values))], False

    def _to_frame(self, points: Array) -> Array:
        return (points - self._origin) @ self._inverse

    def _to_cube(self, points: Array) -> Array:
        return np.clip(self._origin + points @ self._axes, 0.0, 1.0)

    def _faces(self) -> tuple[Array, Array]:
        """The cube's corners, in a frame that is not rotated."""
        return self._to_frame(np.zeros(self._dim)), self._to_frame(np.ones(self._dim))

    def _around_best(self, count: int, rng: np.random.Generator) -> Array:
        sizes = 10 ** rng.uniform(-2.5, -0.2, (count, 1))
        return self._best + sizes * rng.standard_normal((count, self._dim))


class WholeCube(Region):
    """The best points, thinned where they crowd. It is searched along one axis through the best."""

    @property
    def roughness(self) -> float:
        return self._process.unexplained()

    def roughness_of(self, seen: Observations) -> float:
        self._posterior(seen, seen.points[:0])
        return self.roughness

    def _frame(self, seen: Observations) -> tuple[Indices, Array]:
        most = min(100 + 5 * self._dim, MOST_POINTS)
        chosen = covering(seen.points, seen.order, 0.01 * math.sqrt(self._dim), most)
        return chosen, 0.5 * np.eye(self._dim)

    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        free = np.arange(self._dim) == rng.integers(self._dim)
        low, high = (np.where(free, corner, self._best) for corner in self._faces())
        line = low + (high - low) * rng.random((CANDIDATES, 1))
        start = line[np.argmax(scores(line, posterior))]
        return ascend(start, low, high, posterior)[0]


class Neighbourhood(Region):
    """The best point's nearest neighbours, and the box that they span."""

    def _frame(self, seen: Observations) -> tuple[Indices, Array]:
        return _nearest(seen, np.eye(self._dim))[:2]

    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        """Ascends from the best start near the best point, and from the best of the others."""
        low, high = self._faces()
        low, high = np.maximum(low, self._best - 1), np.minimum(high, self._best + 1)
        near = np.clip(self._around_best(CANDIDATES, rng), low, high)
        spread = low + (high - low) * rng.random((3 * CANDIDATES, self._dim))
        kept = np.arange(self._dim) != rng.integers(self._dim, size=(2 * CANDIDATES, 1))
        np.copyto(spread[: 2 * CANDIDATES], self._best, where=kept)  # these move on one axis
        starts = [group[np.argmax(scores(group, posterior))] for group in (near, spread)]
        peaks = [ascend(start, low, high, posterior) for start in starts]
        return max(peaks, key=lambda peak: peak[1])[0]


class Valley(Region):
    """A neighbourhood that turns and stretches toward the better neighbours, as in CMA-ES."""

    def __init__(self, dim: int, without: frozenset[str]) -> None:
        super().__init__(dim, without)
        self._shape = np.eye(dim)

    def _frame(self, seen: Observations) -> tuple[Indices, Array]:
        self.turn(seen)
        return _nearest(seen, self._principal_axes())[:2]

    def turn(self, seen: Observations) -> None:
        near, _, distances = _nearest(seen, self._principal_axes())
        better = near[np.argsort(seen.values[near], kind="stable")][1 : max(len(near) // 2, 3)]
        better = better[distances[better] > 0]
        if count := len(better):
            steps = seen.points[better] - seen.best
            weights = np.log((count + 0.5) / np.arange(1, count + 1)) / distances[better]
            shape = self._dim * (steps.T * weights) @ steps / (weights @ distances[better] ** 2)
            self._shape += 0.5 * count / (count + self._dim) * (shape - self._shape)
            self._shape *= self._dim / np.trace(self._shape)

    def _principal_axes(self) -> Array:
        variances, directions = np.linalg.eigh(self._shape)
        return (directions * np.sqrt(np.maximum(variances, 1e-8 * variances[-1]))).T

    def _search(self, posterior: Posterior, rng: np.random.Generator) -> Array:
        """The faces are oblique in this frame, so points are clipped to the cube when scored."""

        def highest(points: Array) -> Array:
            inside = self._to_frame(self._to_cube(points))
            return inside[np.argmax(scores(inside, posterior))]

        start = highest(self._around_best(2 * CANDIDATES, rng))
        peak = ascend(start, self._best - 1, self._best + 1, posterior)[0]
        return highest(np.array([start, peak, (start + peak) / 2]))


def _nearest(seen: Observations, axes: Array) -> tuple[Indices, Array, Array]:
    """The best point's neighbours, `axes` scaled to hold them, and the distance of every point."""
    dim = len(axes)
    distances = np.linalg.norm((seen.points - seen.best) @ np.linalg.inv(axes), axis=1)
    near = np.argsort(distances, kind="stable")[: min(10 + 6 * dim, MOST_POINTS)]
    return near, axes * max(distances[near[-1]] / math.sqrt(dim), SMALLEST_FRAME), distances
