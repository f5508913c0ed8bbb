"""scikit-optimize's random forest, with expected improvement."""

from typing import Any

from skopt.learning import RandomForestRegressor

from baselines.adapters.skopt_optimizer import SkoptAdapter


class SkoptRf(SkoptAdapter):
    def _settings(self) -> dict[str, Any]:
        # With the library's leaves of three points and its margin xi, it loses to random search.
        forest = RandomForestRegressor(100, min_samples_leaf=1, random_state=self._library_seed())
        return {"base_estimator": forest, "acq_func": "EI", "acq_func_kwargs": {"xi": 0.0}}
