"""A whole optimization in one call."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from phoenics.checks import MAX_BUDGET, Array, one_number, one_of, whole_number
from phoenics.optimizer import Phoenics
from phoenics.plus import PhoenicsPlus
from phoenics.space import Space

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

METHODS = {"phoenics": Phoenics, "phoenics-plus": PhoenicsPlus}


def minimize(
    f: Callable[[Array], float],
    bounds: Any,
    budget: int = 200,
    batch_size: int = 4,
    seed: int | None = None,
    method: str = "phoenics",
    **options: Any,
) -> "OptimizeResult":
    """Minimize `f` on a box, with exactly `budget` evaluations.

    `f` takes one point and returns one number; NaN or ±inf marks a failure. `options` go to
    the optimizer's class. Beside `x`, `fun` and `nfev`, the result has every point and value,
    in `x_iters` and `func_vals`.
    """
    from scipy.optimize import OptimizeResult  # slow to import

    if not callable(f):
        raise ValueError(f"f must be a function of one point, got {f!r}")
    one_of("method", method, METHODS)
    budget = whole_number("budget", budget, 1, MAX_BUDGET)
    optimizer = METHODS[method](bounds, batch_size, seed, **options)
    batches = [Space(bounds).first_points(optimizer.seed, max(2, optimizer.batch_size))]
    values: list[float] = []
    while True:
        batch = batches[-1] = batches[-1][: budget - len(values)]
        values += [one_number("the value of f", f(point.copy())) for point in batch]
        optimizer.tell(batch, values[-len(batch) :])
        if len(values) == budget:
            break
        batches.append(optimizer.ask())

    points, success = np.concatenate(batches), bool(np.isfinite(values).any())
    x, fun = optimizer.best if success else (np.full(points.shape[1], np.nan), np.nan)
    return OptimizeResult(
        x=x,
        fun=fun,
        nfev=budget,
        nit=len(batches),
        success=success,
        message="The budget is spent." if success else "Every evaluation failed.",
        x_iters=points,
        func_vals=np.array(values),
    )
