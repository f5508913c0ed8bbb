"""Nevergrad's NGOpt, which picks one of its optimizers by the dimension and the budget."""

import nevergrad as ng
import numpy as np
from nevergrad.optimization import metamodel

from baselines.adapters.bridge import Attempt, Bridge

BUDGET = 200  # it cannot choose without one, and no method is told the run's own
# In two dimensions it picks an elitist CMA-ES, whose first step is 0.3 times the mutation's.
FIRST_STEP = 0.2  # of the range, as for the other CMA-ES; with its own 0.05 it stays near its start
# Its model calls float() on an array of one number, which NumPy refuses since 2.4.
vars(metamodel)["float"] = lambda number: float(np.asarray(number).item())


class NgOpt(Bridge):
    @staticmethod
    def solve(attempt: Attempt) -> None:
        cube = ng.p.Array(init=attempt.start, lower=0.0, upper=1.0)
        if len(attempt.start) == 2:
            cube.set_mutation(sigma=FIRST_STEP / 0.3)
        cube.random_state = np.random.RandomState(attempt.seed)
        ng.optimizers.NGOpt(cube, budget=BUDGET).minimize(attempt.f)
