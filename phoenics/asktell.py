"""The bookkeeping behind ask and tell, shared by the optimizers and the baselines."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from phoenics.checks import MAX_BATCH_SIZE, Array, one_value_each, whole_number
from phoenics.rounding import SAME_EXPERIMENT, closest_pairs
from phoenics.space import FIRST_POINTS_STREAM, SEARCH_STREAM, Space, random_stream

MIN_OBSERVATIONS = 2


class AskTell(ABC):
    """A minimizer on a box. Subclasses propose points in the unit cube."""

    _keeps_asked = False  # whether a point that comes back rounded is kept as it was asked

    def __init__(self, bounds: Any, batch_size: int = 1, seed: int | None = None) -> None:
        self._space = Space(bounds)
        self.batch_size = whole_number("batch_size", batch_size, 1, MAX_BATCH_SIZE)
        if seed is None:
            seed = int(np.random.default_rng().integers(2**63))
        self.seed = whole_number("seed", seed, 0)
        self._dim = self._space.dim
        self._first_rng = random_stream(self.seed, FIRST_POINTS_STREAM)
        self._rng = random_stream(self.seed, SEARCH_STREAM)
        self._points = np.empty((0, self._dim))  # in the unit cube
        self._values = np.empty(0)  # NaN where the evaluation failed
        self._pending = np.empty((0, self._dim))  # asked and not yet told, in the unit cube
        self._best: tuple[Array, float] | None = None

    def ask(self) -> Array:
        """The next points to evaluate: shape (batch_size, d), in the units of the bounds."""
        unit = self._propose() if len(self._values) >= MIN_OBSERVATIONS else self._start()
        points = self._space.from_unit(unit)
        self._pending = np.concatenate([self._pending, self._space.to_unit(points)])
        return points

    def tell(self, X: Any, y: Any) -> None:
        """Record values at any points, asked for or not. NaN or ±inf marks a failure.

        A point that comes back rounded settles the asked one that is closest to it.
        """
        points = self._space.checked(X)
        values = one_value_each("values", y, len(points))
        values[~np.isfinite(values)] = np.nan
        unit = self._space.to_unit(points)

        as_asked = self._settle_pending(points, unit)
        self._points = np.concatenate([self._points, as_asked if self._keeps_asked else unit])
        self._values = np.concatenate([self._values, values])
        if not np.isnan(values).all():
            lowest = np.nanargmin(values)
            if self._best is None or values[lowest] < self._best[1]:
                self._best = points[lowest].copy(), float(values[lowest])
        self._learn(as_asked, values)

    @property
    def best(self) -> tuple[Array, float]:
        """The point with the lowest finite value so far, and that value."""
        if self._best is None:
            raise ValueError("there is no best point yet: no finite value has been told")
        return self._best[0].copy(), self._best[1]

    @abstractmethod
    def _propose(self) -> Array:
        """A batch in the unit cube, given at least two observations."""

    def _learn(self, unit: Array, values: Array) -> None:  # noqa: B027
        """Called with each told batch after it is recorded, with its points as they were asked."""

    def _settle_pending(self, points: Array, unit: Array) -> Array:
        """Take the told points off the pending ones, and return them as they were asked."""
        told, asked = ([point.tobytes() for point in each] for each in (unit, self._pending))
        exact = set(told) & set(asked)
        self._pending = self._pending[[key not in exact for key in asked]]
        changed, as_asked = np.flatnonzero([key not in exact for key in told]), unit.copy()
        if len(changed) and len(self._pending):
            tolerances = np.maximum(self._space.rounding_error(points[changed]), SAME_EXPERIMENT)
            pairs = closest_pairs(unit[changed], self._pending, tolerances)
            as_asked[changed[list(pairs)]] = self._pending[list(pairs.values())]
            self._pending = np.delete(self._pending, list(pairs.values()), axis=0)
        return as_asked

    def _start(self) -> Array:
        """The seed's next uniform points, passing over any that were told without an ask."""
        batch: list[Array] = []
        tolerances = self._space.rounding_error(self._space.from_unit(self._points)) + 1e-12
        while len(batch) < self.batch_size:
            point = self._first_rng.random(self._dim)
            if not (np.abs(self._points - point) <= tolerances).all(axis=1).any():
                batch.append(point)
        return np.array(batch)


def unit_values(values: Array) -> Array:
    """Values rescaled to [0, 1]. Equal values are all 0, and failures (NaN) are 1, the worst."""
    scaled = np.ones(len(values))
    succeeded = ~np.isnan(values)
    if succeeded.any():
        # Divided first, so that the difference of two values near 1e308 stays finite.
        finite = values[succeeded] / (np.abs(values[succeeded]).max() or 1.0)
        scaled[succeeded] = (finite - finite.min()) / (np.ptp(finite) or 1.0)
    return scaled
