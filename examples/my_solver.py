"""A SciPy-style method of your own: python runners/batch.py --method examples/my_solver.py:solve"""

from collections.abc import Callable

from scipy.optimize import dual_annealing


def solve(f: Callable, bounds: list[tuple[float, float]], seed: int) -> None:
    dual_annealing(f, bounds, seed=seed)
