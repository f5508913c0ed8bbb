"""scikit-optimize's random forest, set up as `forest_minimize` does."""

from baselines._skopt import SkoptAdapter


class SkoptRf(SkoptAdapter):
    settings = {"base_estimator": "RF", "acq_func": "EI"}  # noqa: RUF012
