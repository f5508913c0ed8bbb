"""scikit-optimize's Gaussian process, set up as `gp_minimize` does."""

from typing import Any

from baselines.adapters.skopt_optimizer import SkoptAdapter


class SkoptGp(SkoptAdapter):
    def _settings(self) -> dict[str, Any]:
        return {"base_estimator": "GP", "acq_func": "gp_hedge"}
