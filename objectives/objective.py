"""A function to minimize, with its box."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Objective:
    name: str
    function: Callable[[Array], Array] = field(repr=False)  # rows of points to values
    bounds: list[tuple[float, float]]
    minimum: float | None = None
    minimizer: Array | None = None  # one point that attains the minimum

    @property
    def dim(self) -> int:
        return len(self.bounds)

    def __call__(self, x: Any) -> Any:
        """A float for one point; an array for one point per row."""
        points = np.asarray(x, dtype=float)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise ValueError(
                f"{self.name} takes shape ({self.dim},) or (m, {self.dim}), got {points.shape}"
            )
        rows = np.atleast_2d(points)
        values = np.where(np.isnan(rows).any(axis=1), np.nan, self.function(rows))
        return float(values[0]) if points.ndim == 1 else values
