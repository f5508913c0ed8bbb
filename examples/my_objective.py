"""Your own function: python runners/batch.py --objective examples/my_objective.py:lost_yield"""

import numpy as np

bounds = [(300.0, 420.0), (1.0, 60.0)]  # temperature in K, time in minutes
# minimum = …  if it is known, so that tables show the regret and not the best value


def lost_yield(x: np.ndarray) -> float:
    """The share that does not end as B in the reaction A → B → C."""
    temperature, minutes = x
    forming = 1e7 * np.exp(-6500 / temperature)
    decaying = 2e10 * np.exp(-10_000 / temperature)
    left = np.exp(-forming * minutes) - np.exp(-decaying * minutes)
    return float(1 - forming * left / (decaying - forming))
