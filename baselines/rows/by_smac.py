"""SMAC's own forest, scale of values and acquisition, on every unmeasured row."""

import numpy as np
from ConfigSpace import Categorical, ConfigurationSpace, Float
from smac import HyperparameterOptimizationFacade as Facade
from smac import Scenario

from baselines.adapters.smac_parts import DirectForest
from baselines.rows.chooser import Chooser, Rows


class BySmac(Chooser):
    def _set_up(self) -> None:
        axes = ConfigurationSpace()
        for axis, count in enumerate(self._categories):
            name = f"x{axis:03d}"
            axes.add(Categorical(name, list(range(count))) if count else Float(name, (0.0, 1.0)))
        scenario = Scenario(axes, deterministic=True, seed=self._seed)
        self._forest = DirectForest.like_default(scenario)
        self._encoder = Facade.get_runhistory_encoder(scenario)
        self._acquisition = Facade.get_acquisition_function(scenario)
        self._interleaving = Facade.get_random_design(scenario)

    def _choose(self, free: Rows) -> Rows:
        if (values := self._finite_values()) is None:
            return self._at_random(free)
        measured, costs = self._coded[self._rows], values[:, None].copy()
        encoder = self._encoder  # it would take these three from a run history
        encoder._min_y, encoder._max_y = costs.min(axis=0), costs.max(axis=0)
        encoder._percentile = np.percentile(costs, encoder._scale_percentage, axis=0)
        self._forest.train(measured, encoder.transform_response_values(costs))
        lowest = float(self._forest.predict(measured)[0].min())
        self._acquisition.update(model=self._forest, eta=lowest, num_data=len(values))
        free = self._rng.permutation(free)  # a forest scores many rows alike
        scores = self._acquisition._compute(self._coded[free]).ravel()
        ranked = list(free[np.argsort(-scores, kind="stable")])
        chosen = []
        for place in range(self._batch_size):
            by_chance = self._interleaving.check(place)
            chosen.append(ranked.pop(self._rng.integers(len(ranked)) if by_chance else 0))
        return np.array(chosen)
