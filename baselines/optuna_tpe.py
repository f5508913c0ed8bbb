"""Optuna's tree-structured Parzen estimator, with its defaults."""

import optuna

from baselines.adapters.optuna_study import OptunaAdapter


class OptunaTpe(OptunaAdapter):
    @staticmethod
    def sampler(seed: int) -> optuna.samplers.BaseSampler:
        return optuna.samplers.TPESampler(seed=seed)
