"""The nine continuous functions. Each maps rows of points to values."""

import numpy as np

from objectives.objective import Array


def ackley(x: Array) -> Array:
    funnel = -20 * np.expm1(-0.2 * np.sqrt(np.mean(x**2, axis=1)))
    return funnel - np.e * np.expm1(np.mean(np.cos(2 * np.pi * x), axis=1) - 1)


def branin(x: Array) -> Array:
    u, v = x.T
    valley = v - 5.1 / (4 * np.pi**2) * u**2 + 5 / np.pi * u - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(u) + 10


def camel(x: Array) -> Array:
    u, v = x.T
    return (4 - 2.1 * u**2 + u**4 / 3) * u**2 + u * v + (4 * v**2 - 4) * v**2


def dejong(x: Array) -> Array:
    return np.sum(x**2, axis=1)


def ellipsoid(x: Array) -> Array:
    return np.sum(np.arange(1, x.shape[1] + 1) * x**2, axis=1)


def michalewicz(x: Array) -> Array:
    steepness = 10
    ridges = np.sin(np.arange(1, x.shape[1] + 1) * x**2 / np.pi) ** (2 * steepness)
    return -np.sum(np.sin(x) * ridges, axis=1)


def rastrigin(x: Array) -> Array:
    return np.sum(x**2 + 10 * (1 - np.cos(2 * np.pi * x)), axis=1)


def rosenbrock(x: Array) -> Array:
    return np.sum(100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2, axis=1)


def schwefel(x: Array) -> Array:
    return -np.sum(x * np.sin(np.sqrt(np.abs(x))), axis=1)
