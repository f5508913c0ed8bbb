"""SciPy's COBYQA: trust regions with quadratic models."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from scipy.optimize import minimize

from baselines.adapters.bridge import Attempt, Bridge
from phoenics.checks import Array

# As shares of the range. Its docs advise a tenth of the greatest expected change.
OPTIONS = {"initial_tr_radius": 0.1, "final_tr_radius": 1e-7}


class Cobyqa(Bridge):
    @staticmethod
    def solve(attempt: Attempt) -> None:
        def f(x: Array) -> float:
            with _others_may_run():
                return attempt.f(x)

        bounds = [(0.0, 1.0)] * len(attempt.start)
        minimize(f, attempt.start, method="COBYQA", bounds=bounds, options=OPTIONS)


@contextmanager
def _others_may_run() -> Iterator[None]:
    """SciPy holds one lock for a whole run, so a paused run would block every other for good."""
    lock = getattr(sys.modules.get("scipy.optimize._cobyqa_py"), "COBYQA_LOCK", None)
    if lock:
        lock.release()
    try:
        yield
    finally:
        if lock:
            lock.acquire()
