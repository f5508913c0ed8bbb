"""scikit-optimize's Gaussian process, set up as `gp_minimize` does."""

from baselines._skopt import SkoptAdapter


class SkoptGp(SkoptAdapter):
    settings = {"base_estimator": "GP", "acq_func": "gp_hedge"}  # noqa: RUF012
