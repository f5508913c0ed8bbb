"""Problems from practice: fitting models to data, design under penalties, and tuning.

Each function takes one point. The data are made up, from fixed seeds.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from objectives.objective import Array, Objective

PROBLEMS: dict[str, Objective] = {}
Function = Callable[[Array], float]


def _problem(*bounds: tuple[float, float]) -> Callable[[Function], None]:
    def add(function: Function) -> None:
        name = f"{function.__name__.lstrip('_')}_{len(bounds)}"
        PROBLEMS[name] = Objective(name, partial(np.apply_along_axis, function, 1), list(bounds))

    return add


def _misfit(model: Callable[..., Array], x: Array, *true: float) -> float:
    """Least squares against the model's own curve with 1% of noise."""
    curve = model(*true)
    data = curve + 0.01 * curve.std() * np.random.default_rng(0).standard_normal(curve.shape)
    return float(np.mean((model(*x) - data) ** 2))


def _penalized(cost: float, weight: float, *excesses: float) -> float:
    return cost + weight * float(np.maximum(excesses, 0).sum())


TIMES = np.linspace(0, 10, 40)


@_problem((0, 10), (0.01, 5), (0, 10), (0.01, 1))
def _decays(x: Array) -> float:
    def model(a: float, fast: float, b: float, slow: float) -> Array:
        return a * np.exp(-fast * TIMES) + b * np.exp(-slow * TIMES)

    return _misfit(model, x, 6.3, 1.7, 2.2, 0.21)


@_problem((0, 50), (50, 150), (-3, 3), (0.2, 5))
def _dose_response(x: Array) -> float:
    def model(low: float, high: float, middle: float, slope: float) -> Array:
        return low + (high - low) / (1 + 10 ** (slope * (middle - (TIMES - 5) / 2)))

    return _misfit(model, x, 8, 93, 0.9, 1.3)


@_problem(*[(0, 5), (0, 10), (0.1, 3)] * 2, (-1, 1))
def _spectrum(x: Array) -> float:
    def model(*p: float) -> Array:
        first, second = (p[i] / (1 + ((TIMES - p[i + 1]) / p[i + 2]) ** 2) for i in (0, 3))
        return first + second + p[6]

    return _misfit(model, x, 3.1, 2.7, 0.6, 1.4, 6.9, 1.1, 0.2)


@_problem((0.1, 3), (0, 1), (0.5, 5), (-3.2, 3.2))
def _ringing(x: Array) -> float:
    def model(size: float, damping: float, frequency: float, phase: float) -> Array:
        return size * np.exp(-damping * TIMES) * np.cos(frequency * TIMES + phase)

    return _misfit(model, x, 1.9, 0.17, 3.4, -0.8)


@_problem((4, 14), (30, 110), (0, 2.5))
def _arrhenius(x: Array) -> float:
    def model(log_factor: float, barrier: float, order: float) -> Array:
        kelvins, amounts = 300 + 6 * TIMES, 0.2 + np.arange(len(TIMES)) % 5 / 2
        return 10**log_factor * np.exp(-barrier / (0.008314 * kelvins)) * amounts**order

    return _misfit(model, x, 9.7, 62, 1.4)


@_problem((0.05, 2), (0.25, 1.3), (2, 15))
def _spring(x: Array) -> float:
    wire, coil, turns = x
    shear = (4 * coil - wire) * coil / (12566 * wire**3 * max(coil - wire, 1e-9))
    return _penalized(
        (turns + 2) * coil * wire**2,
        1e3,
        1 - coil**3 * turns / (71785 * wire**4),
        shear + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    )


@_problem((0.1, 6), (0.1, 6), (10, 200), (10, 200))
def _vessel(x: Array) -> float:
    shell, head, radius, length = x
    cost = shell * (0.6224 * radius * length + shell * (3.1661 * length + 19.84 * radius))
    volume = np.pi * radius**2 * (length + 4 * radius / 3)
    excesses = 0.0193 * radius - shell, 0.00954 * radius - head, 1 - volume / 1296000
    return _penalized(cost + 1.7781 * head * radius**2, 1e6, *excesses)


@_problem(*[(1, 20)] * 8)
def _cantilever(x: Array) -> float:
    """A step in the cost where it bends too far, as when a design is simply refused."""
    bending = float(3 * np.arange(8, 0, -1) ** 2 @ x**-3.0 - 1)
    return _penalized(x.sum() + 1e3 * (bending > 0), 100, bending)


@_problem((0, 10), (0, 3), (0, 10))
def _controller(x: Array) -> float:
    """A PID loop around three lags. Unstable settings give vast values."""
    loop = np.polyadd([1, 3, 3, 1, 0], x[[2, 0, 1]])
    s = 1j * np.linspace(0.01, 8, 60)
    error = np.abs((s + 1) ** 3 / np.polyval(loop, s)) ** 2
    growth = max(np.roots(loop).real.max(), 0.0)
    return float(error.mean() * np.exp(60 * growth) + 1e-3 * x @ x)


@_problem(*[(-1.5, 2)] * 5, (-8, 1))
def _kernel_ridge(x: Array) -> float:
    """The error on points left out, by the logarithms of five lengths and of the ridge."""
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-1, 1, (40, 5))
    targets = np.sin(3 * inputs[:, 0]) + inputs[:, 1] * inputs[:, 2] + rng.normal(0, 0.1, 40)
    scaled = inputs / 10 ** x[:5]
    kernel = np.exp(-((scaled[:, None] - scaled) ** 2).sum(axis=2))
    inverse = np.linalg.inv(kernel + 10 ** x[5] * np.eye(40))
    return float(np.mean((inverse @ targets / inverse.diagonal()) ** 2))
