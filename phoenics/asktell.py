"""The bookkeeping behind ask and tell, shared by the optimizers and the baselines."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from phoenics.checks import MAX_BATCH_SIZE, Array, real_array, whole_number
from phoenics.space import FIRST_POINTS_STREAM, SEARCH_STREAM, Space, random_stream

MIN_OBSERVATIONS = 2


class AskTell(ABC):
    """A minimizer on a box. Subclasses propose points in the unit cube."""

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
        """Record values at any points, asked for or not. NaN or ±inf marks a failure."""
        points = self._space.checked(X)
        values = np.atleast_1d(real_array("values", y))
        if values.shape != (len(points),):
            raise ValueError(
                f"values must have shape ({len(points)},), one per point, got {values.shape}"
            )
        values[~np.isfinite(values)] = np.nan
        unit = self._space.to_unit(points)

        told = {point.tobytes() for point in unit}
        self._pending = self._pending[[point.tobytes() not in told for point in self._pending]]
        self._points = np.concatenate([self._points, unit])
        self._values = np.concatenate([self._values, values])
        if not np.isnan(values).all():
            lowest = np.nanargmin(values)
            if self._best is None or values[lowest] < self._best[1]:
                self._best = points[lowest].copy(), float(values[lowest])
        self._learn(unit, values)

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
        """Called with each told batch, after it is recorded."""

    def _start(self) -> Array:
        """The seed's next uniform points, passing over any that were told without an ask."""
        batch: list[Array] = []
        while len(batch) < self.batch_size:
            point = self._first_rng.random(self._dim)
            if not (np.abs(self._points - point).max(axis=1) < 1e-12).any():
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
