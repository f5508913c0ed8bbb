"""Problems beyond the paper's, on which phoenics-plus was developed. Each has the minimum 0."""

import zlib
from collections.abc import Callable

import numpy as np

from objectives import continuous
from objectives.objective import Array, Objective

Function = Callable[[Array], Array]  # rows of points to values, lowest at the origin
PROBLEMS: dict[str, Objective] = {}
NOISELESS: dict[str, Objective] = {}


def _add(
    name: str,
    function: Function,
    dim: int,
    reach: float,
    rotated: bool = False,
    near_face: bool = False,
    noise: float = 0.0,
) -> None:
    name = f"{name}_{dim}"
    rng = np.random.default_rng(list(name.encode()))
    optimum = reach * rng.uniform(-0.7, 0.7, dim)
    if near_face:
        optimum[::2] = reach * rng.uniform(0.96, 1.0, len(optimum[::2]))
    rotation = np.linalg.qr(rng.standard_normal((dim, dim)))[0] if rotated else np.eye(dim)

    def exact(x: Array) -> Array:
        return function((x - optimum) @ rotation)

    def noisy(x: Array) -> Array:
        # Seeded by the point, so that runs repeat.
        draws = [np.random.default_rng(zlib.crc32(row.tobytes())).normal() for row in x]
        return exact(x) + noise * np.array(draws)

    bounds = [(-reach, reach)] * dim
    NOISELESS[name] = Objective(name, exact, bounds, 0.0, optimum)
    PROBLEMS[name] = Objective(name, noisy, bounds, 0.0, optimum) if noise else NOISELESS[name]


def _ill_conditioned(x: Array) -> Array:
    return x**2 @ np.logspace(0, 4, x.shape[1])


def _valley(x: Array) -> Array:
    return continuous.rosenbrock(x + 1)


def _ridge(x: Array) -> Array:
    return x[:, 0] ** 2 + 10 * np.linalg.norm(x[:, 1:], axis=1)


def _powers(x: Array) -> Array:
    return np.sqrt(np.sum(np.abs(x) ** np.linspace(2, 6, x.shape[1]), axis=1))


def _levy(x: Array) -> Array:
    w = x / 4
    inner = w[:, :-1] ** 2 * (1 + 10 * np.sin(np.pi * w[:, :-1] + 1) ** 2)
    last = w[:, -1] ** 2 * (1 + np.sin(2 * np.pi * w[:, -1]) ** 2)
    return np.sin(np.pi * w[:, 0]) ** 2 + inner.sum(axis=1) + last


def _griewank(x: Array) -> Array:
    waves = np.cos(x / np.sqrt(np.arange(1, x.shape[1] + 1)))
    return 1 + np.sum(x**2, axis=1) / 400 - waves.prod(axis=1)


def _peaks(x: Array) -> Array:
    """Twelve wells of random widths with no overall trend. The deepest is at the origin."""
    rng = np.random.default_rng(x.shape[1])
    centres = np.vstack([np.zeros(x.shape[1]), rng.uniform(-1.2, 1.2, (11, x.shape[1]))])
    widths = rng.uniform(0.08, 0.25, centres.shape) * np.sqrt(x.shape[1])
    depths = np.append(1.0, rng.uniform(0.4, 0.9, 11))
    wells = depths * np.exp(-0.5 * (((x[:, None] - centres) / widths) ** 2).sum(axis=2))
    return 1 - wells.max(axis=1)


def _steps(x: Array) -> Array:
    return np.sum(np.round(x) ** 2, axis=1)


def _terraces(x: Array) -> Array:
    return np.minimum(np.floor(6 * np.sqrt(x**2 @ np.linspace(1, 3, x.shape[1])) ** 0.5), 6)


def _few_axes(x: Array) -> Array:
    return (
        continuous.camel(x[:, :2] + np.array([0.0898420131003, -0.7126564030207])) + 1.03162845349
    )


def _failing(x: Array) -> Array:
    return np.where(x[:, 0] + x[:, 1] > 0.5, np.nan, _powers(x))


_add("ill_conditioned", _ill_conditioned, 2, 5, rotated=True)
_add("ill_conditioned", _ill_conditioned, 8, 5, rotated=True)
_add("valley", _valley, 4, 2, rotated=True)
_add("ridge", _ridge, 3, 5, rotated=True)
_add("powers", _powers, 10, 3, rotated=True)
_add("rastrigin", continuous.rastrigin, 2, 5, rotated=True)
_add("rastrigin", continuous.rastrigin, 6, 5, rotated=True)
_add("ackley", continuous.ackley, 3, 20, rotated=True, near_face=True)
_add("ackley", continuous.ackley, 12, 20, rotated=True)
_add("levy", _levy, 4, 10)
_add("griewank", _griewank, 2, 30, rotated=True)
_add("peaks", _peaks, 2, 1, rotated=True)
_add("peaks", _peaks, 5, 1, rotated=True)
_add("face", _powers, 6, 3, near_face=True)
_add("steps", _steps, 5, 10, rotated=True)
_add("terraces", _terraces, 3, 1, rotated=True)
_add("few_axes", _few_axes, 12, 2)
_add("failing", _failing, 3, 3)
_add("noisy_bowl", continuous.ellipsoid, 2, 5, rotated=True, noise=1.0)
_add("noisy_levy", _levy, 5, 10, noise=0.5)
