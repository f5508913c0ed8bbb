"""Optuna has categories but no list of candidates, so the nearest unmeasured row is taken."""

import numpy as np
from optuna.distributions import CategoricalDistribution, FloatDistribution
from optuna.trial import TrialState, create_trial

from baselines.adapters.optuna_study import quiet_study
from baselines.rows.chooser import Chooser, Rows, nearest_free


class ByOptuna(Chooser):
    """It learns of the rows that were measured, and not of those that it asked for."""

    def _set_up(self) -> None:
        self._axes = {
            f"x{axis:03d}": CategoricalDistribution(range(count))
            if count
            else FloatDistribution(0, 1)
            for axis, count in enumerate(self._categories)
        }
        self._study = quiet_study(self._method.load().sampler(self._seed))
        self._points, self._passed_on = self._spread(self._coded), 0

    def _choose(self, free: Rows) -> Rows:
        if (values := self._finite_values()) is None:
            return self._at_random(free)
        for row, value in list(zip(self._rows, values.tolist(), strict=True))[self._passed_on :]:
            codes = zip(self._axes, self._coded[row].tolist(), self._categories, strict=True)
            params = {name: int(code) if count else code for name, code, count in codes}
            self._study.add_trial(
                create_trial(params=params, distributions=self._axes, value=value)
            )
        self._passed_on = len(values)
        trials = [self._study.ask(self._axes) for _ in range(self._batch_size)]
        asked = np.array([[trial.params[name] for name in self._axes] for trial in trials])
        for trial in trials:
            self._study.tell(trial, state=TrialState.FAIL)
        return nearest_free(self._spread(asked), self._points, free)
