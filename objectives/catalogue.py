"""The 15 functions by name, with their domains, minimizers and shifted instances."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from objectives import continuous, discrete
from objectives.objective import Array, Objective

MAX_DIM = 100
LARGEST_SHIFT = 0.25  # of the range, on each axis


class Entry(NamedTuple):
    function: Callable[[Array], Array]
    domain: tuple[float, float]
    minimizer: float | tuple[float, float]  # one number stands for every axis
    dims: tuple[int, int] = (1, MAX_DIM)


CATALOGUE = {
    "ackley": Entry(continuous.ackley, (-32, 32), 0),
    "branin": Entry(continuous.branin, (-5, 15), (math.pi, 2.275), (2, 2)),
    "camel": Entry(continuous.camel, (-3, 3), (0.0898420131003, -0.7126564030207), (2, 2)),
    "dejong": Entry(continuous.dejong, (-5, 5), 0),
    "ellipsoid": Entry(continuous.ellipsoid, (-5, 5), 0),
    "michalewicz": Entry(continuous.michalewicz, (0, 3), (2.2029055201726, math.pi / 2), (2, 2)),
    "rastrigin": Entry(continuous.rastrigin, (-5, 5), 0),
    "rosenbrock": Entry(continuous.rosenbrock, (-2, 2), 1, (2, MAX_DIM)),
    "schwefel": Entry(continuous.schwefel, (-500, 500), 420.968746359982),
    "linear-funnel": Entry(discrete.linear_funnel, (0, 1), 0.5),
    "narrow-funnel": Entry(discrete.narrow_funnel, (0, 1), 0.5),
    "double-well": Entry(discrete.double_well, (0, 1), 0.15),
    "discrete-ackley": Entry(discrete.discrete_ackley, (0, 1), 0.5),
    "discrete-michalewicz": Entry(discrete.discrete_michalewicz, (0, 1), 0.4),
    "discrete-valleys": Entry(discrete.discrete_valleys, (0, 1), 0.125, (2, MAX_DIM)),
}
NAMES = tuple(CATALOGUE)
# A method that tries the centre first wins on these without searching.
CENTRED = tuple(
    name for name, entry in CATALOGUE.items() if entry.minimizer == sum(entry.domain) / 2
)


def get(name: str, dim: int, instance: int) -> Objective:
    function, (low, high), optimum, (fewest, most) = CATALOGUE[name]
    if not fewest <= dim <= most:
        allowed = f"only in {most}" if fewest == most else f"in {fewest} to {most}"
        raise ValueError(f"{name} is defined {allowed} dimensions, not in dim {dim}")

    minimizer = np.full(dim, optimum, dtype=float)
    minimum = float(function(minimizer[None])[0]) + 0.0  # never -0.0
    if instance:
        if name not in CENTRED:
            raise ValueError(f"{name} has no shifted instances; these do: {', '.join(CENTRED)}")
        rng = np.random.default_rng([*name.encode(), instance])
        offset = rng.uniform(-LARGEST_SHIFT, LARGEST_SHIFT, dim) * (high - low)
        function, minimizer = partial(_shifted, function, offset), minimizer + offset
    return Objective(name, function, [(float(low), float(high))] * dim, minimum, minimizer)


def _shifted(function: Callable[[Array], Array], offset: Array, x: Array) -> Array:
    return function(x - offset)
