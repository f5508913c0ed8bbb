"""pycma's lq-CMA-ES: CMA-ES that evaluates only what a quadratic model cannot rank."""

import math
from typing import Any

import cma
import numpy as np

from baselines.adapters.bridge import Attempt, Bridge

FIRST_STEP = 0.2  # of the range


class LqCmaEs(Bridge):
    @staticmethod
    def solve(attempt: Attempt) -> None:
        dim, rng = len(attempt.start), np.random.default_rng(attempt.seed)
        options = {
            "bounds": [0.0, 1.0],
            "popsize": (4 + math.floor(3 * math.log(dim))) * 2**attempt.restarts,
            # Left alone, it would seed and use NumPy's global generator.
            "randn": lambda *shape: rng.standard_normal(shape),
            "seed": np.nan,
            "verbose": -9,
        }
        if dim == 1:
            options["maxstd"] = np.inf  # its cap on the step fails on one axis

        def after_a_generation(search: Any) -> None:
            choice = search.result.xfavorite, float(np.median(search.fit.fit))
            attempt.favourite = lambda: choice

        cma.fmin_lq_surr2(
            attempt.f, attempt.start, FIRST_STEP, options, callback=after_a_generation
        )
