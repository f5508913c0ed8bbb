"""SMAC's own components, made faster and repeatable without changing what they compute."""

import math
from typing import Any

import numpy as np
from ConfigSpace import Configuration, UniformFloatHyperparameter
from smac import Scenario
from smac.acquisition.maximizer import LocalAndSortedRandomSearch, LocalSearch, RandomSearch
from smac.model.random_forest import RandomForest

from phoenics.checks import Array


def unit_axis(name: str) -> UniformFloatHyperparameter:
    """On [0, 1] a value is its own vector. The local search converts thousands at each step."""
    axis = UniformFloatHyperparameter(name, 0.0, 1.0)
    axis.to_value = _unchanged  # not in a subclass, which ConfigSpace could not write out
    return axis


def _unchanged(vector: Any) -> Any:
    return vector


class DirectForest(RandomForest):
    """Asks the trees directly. SMAC validates and starts a joblib job for every single point."""

    @classmethod
    def like_default(cls, scenario: Scenario) -> "DirectForest":
        return cls(
            scenario.configspace,
            log_y=True,
            n_trees=10,
            ratio_features=1.0,
            min_samples_split=2,
            min_samples_leaf=1,
            seed=scenario.seed,
            n_jobs=1,
        )

    def _train(self, X: Array, y: Array) -> RandomForest:
        # No tree has more leaves than points, and scikit-learn allocates for SMAC's 2²⁰.
        self._rf_opts["max_leaf_nodes"] = len(X) + 1
        return super()._train(X, y)

    def _predict(self, X: Array, covariance_type: str | None = "diagonal") -> tuple[Array, Array]:
        points = np.ascontiguousarray(X, dtype=np.float32)
        trees = np.hstack([tree.tree_.predict(points) for tree in self._rf.estimators_])
        return trees.mean(axis=1, keepdims=True), trees.var(axis=1, keepdims=True)


class OrderedLocalSearch(LocalSearch):
    """SMAC orders its starts by the hash of a string, which differs from process to process."""

    def _get_initial_points(self, *args: Any) -> list[Configuration]:
        return sorted(super()._get_initial_points(*args), key=lambda c: tuple(c.get_array()))


class DirectRandomSearch(RandomSearch):
    """Scores the candidates as one array. SMAC makes an object of each, to keep only a few."""

    DRAWN_TOGETHER = 5  # by ConfigSpace, axis after axis

    def __init__(self, scenario: Scenario, kept: int) -> None:
        super().__init__(scenario.configspace, seed=scenario.seed)
        self._kept = kept

    def _maximize(
        self, previous_configs: list[Configuration], n_points: int, _sorted: bool = True
    ) -> list[tuple[float, Configuration]]:
        space = self._configspace
        shape = math.ceil(n_points / self.DRAWN_TOGETHER), len(space), self.DRAWN_TOGETHER
        points = space.random.uniform(size=shape).swapaxes(1, 2).reshape(-1, len(space))[:n_points]
        scores = self._acquisition_function._compute(points).ravel()
        scores[np.isnan(scores)] = np.finfo(float).min
        best = np.lexsort((self._rng.rand(n_points), scores))[::-1][: self._kept]
        return [(scores[i], Configuration(space, vector=points[i].copy())) for i in best]


def repeatable_maximizer(
    scenario: Scenario, challengers: int, local_searches: int
) -> LocalAndSortedRandomSearch:
    maximizer = LocalAndSortedRandomSearch(
        scenario.configspace,
        challengers=challengers,
        local_search_iterations=local_searches,
        seed=scenario.seed,
    )
    maximizer._local_search = OrderedLocalSearch(scenario.configspace, seed=scenario.seed)
    maximizer._random_search = DirectRandomSearch(scenario, local_searches)
    return maximizer
