"""The move for rugged and noisy functions: toward the bottom of a round bowl.

A process follows every ripple. The bowl has only a slope per axis and one curvature, and is
fitted to good points that lie apart, so it sees the trend under the ripples.
"""

import math

import numpy as np

from phoenics.checks import Array
from phoenics.plus.observations import Observations
from phoenics.plus.thinning import first_apart

FEWEST_POINTS = 6
GAP = 0.5  # of the points' distance from their origin in the last fit
SCATTER = 0.5  # of their spread; it gives later fits points on all sides
RIDGE = 0.3
FLATTEST = 0.3  # of the prior's curvature, which bounds the step
SMALLEST_SPREAD = 1e-9


class Bowl:
    def __init__(self) -> None:
        self._spread = math.sqrt(1 / 12)  # of uniform points

    def propose(self, seen: Observations, rng: np.random.Generator) -> Array | None:
        dim = len(seen.best)
        gap = GAP * self._spread * math.sqrt(dim)
        chosen = first_apart(seen.points, seen.order, gap, 3 * dim + 4)
        if len(chosen) < FEWEST_POINTS:
            return rng.random(dim)
        points, values = seen.points[chosen], seen.values[chosen]
        origin = points[: max(2, len(points) // 4)].mean(axis=0)
        spread = math.sqrt(np.mean((points - origin) ** 2))
        if values.std() == 0 or spread < SMALLEST_SPREAD:
            return None
        self._spread = spread
        bottom = _bottom((points - origin) / spread, values / values.std())
        return np.clip(origin + spread * (bottom + SCATTER * rng.standard_normal(dim)), 0.0, 1.0)


def _bottom(points: Array, values: Array) -> Array:
    """Ridge regression, toward no slope and a curvature that gives half the values' spread."""
    dim = points.shape[1]
    features = np.column_stack([points, (points**2).sum(axis=1) / 2])
    features -= features.mean(axis=0)
    curvature = 0.5 / (features[:, -1].std() + SMALLEST_SPREAD)
    prior = np.append(np.zeros(dim), curvature)
    penalty = RIDGE * np.append(np.full(dim, dim), curvature**-2)
    fit = np.linalg.solve(
        features.T @ features + np.diag(penalty), features.T @ values + penalty * prior
    )
    return np.asarray(-fit[:-1] / max(fit[-1], FLATTEST * curvature))
