"""BayBE with one-hot categories, on the unmeasured rows."""

import pandas as pd
from baybe.parameters import CategoricalParameter, NumericalDiscreteParameter
from baybe.searchspace import SearchSpace, SubspaceDiscrete

from baselines.adapters.baybe_recommender import recommend
from baselines.rows.chooser import Chooser, Rows


class ByBaybe(Chooser):
    def _set_up(self) -> None:
        self._frame, self._parameters = pd.DataFrame(), []
        for axis, (count, codes) in enumerate(zip(self._categories, self._coded.T, strict=True)):
            name, column = f"x{axis:03d}", [f"c{code:.0f}" for code in codes] if count else codes
            self._frame[name] = column
            kind = CategoricalParameter if count else NumericalDiscreteParameter
            self._parameters.append(kind(name, sorted(set(column))))

    def _choose(self, free: Rows) -> Rows:
        if (values := self._finite_values()) is None:
            return self._at_random(free)
        # `from_dataframe` would compare every cell with every value, for minutes a step.
        rows = self._frame.loc[free].reset_index(drop=True)
        space = SearchSpace(SubspaceDiscrete(parameters=self._parameters, exp_rep=rows))
        seed = int(self._rng.integers(2**31))
        chosen = recommend(space, self._frame.loc[self._rows], values, self._batch_size, seed)
        return free[chosen.index]
