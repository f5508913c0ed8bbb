"""Made-up runs, for statistics with known answers."""

import numpy as np

from runners.protocol.studies import usual_batch


def runs(method, objective, finals, *, p=None, dim=2, at=100, budget=200, first_seed=0):
    """Each stays at 1e6 until evaluation `at`, and then drops to its final value."""
    p = p or usual_batch(method)
    moments = np.broadcast_to(at, len(finals))
    return [
        {
            **{"method": method, "objective": objective, "dim": dim, "instance": 0},
            **{"batch_size": p, "first_points": max(2, p), "seed": first_seed + i},
            **{"budget": budget, "limit": budget, "evaluations": budget, "minimum": 0.0},
            **{"fingerprint": "a/b/c", "source": "fresh"},
            "x": np.array([[0.0] * dim, [final] * dim]),
            "evaluation": np.array([1, moments[i]]),
            "value": np.array([1e6, final]),
        }
        for i, final in enumerate(finals)
    ]
