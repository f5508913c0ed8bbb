"""The Gaussian process's covariance and its derivatives, compiled.

It is a sum: a Matérn 5/2 with a length per axis, a mean of one-dimensional kernels, a quadratic
without and one with cross terms, and a constant. Points are held as columns, so that the loops
over them vectorise.

The last `unordered` axes hold the numbers of categories. Two categories are 0 or 1 apart, and
their product is 1 if they are the same and else 0, so the cross terms are their interactions.
"""

import math

import numpy as np

from phoenics.checks import Array
from phoenics.compiling import compiled

# The hyperparameters: five variances, the additive part's length, then a length for each axis.
MATERN, ADDITIVE, BOWL, CROSS, NOISE, ADDITIVE_LENGTH, LENGTHS = range(7)
CONSTANT = 4.0  # times the other variances

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}
vectorised = compiled(**_OPTIONS)
inner = compiled(no_cpython_wrapper=True, **_OPTIONS)  # quicker to compile; not for Python to call


@inner
def _sums(
    point: Array, columns: Array, count: int, hyper: Array, unordered: int, sums: Array
) -> None:
    """Four sums over the axes, between the point and each of the first `count` columns."""
    squared, additive, linear, squares = sums[0], sums[1], sums[2], sums[3]
    sums[:] = 0.0
    narrow = 1.0 / (6.0 * hyper[ADDITIVE_LENGTH] ** 2)
    for axis in range(len(point) - unordered):
        x, others, weight = point[axis], columns[axis], 5.0 / hyper[LENGTHS + axis] ** 2
        for k in range(count):
            gap = (x - others[k]) ** 2
            bell = 1.0 / (1.0 + narrow * gap)  # cubed, a rational quadratic: it needs no exp
            squared[k] += weight * gap
            additive[k] += bell * bell * bell
            linear[k] += x * others[k]
            squares[k] += (x * others[k]) ** 2
    for axis in range(len(point) - unordered, len(point)):
        x, others, weight = point[axis], columns[axis], 5.0 / hyper[LENGTHS + axis] ** 2
        for k in range(count):
            same = 1.0 if x == others[k] else 0.0
            squared[k] += weight * (1.0 - same)
            additive[k] += same
            linear[k] += same
            squares[k] += same


@inner
def _combine(sums: Array, count: int, dim: int, hyper: Array, row: Array) -> None:
    """Fills `row`, and leaves in sums[0] minus the Matérn's derivative by what it held."""
    constant = CONSTANT * hyper[:NOISE].sum()
    additive, bowl, cross = hyper[ADDITIVE] / dim, hyper[BOWL] / dim, hyper[CROSS] / dim**2
    for k in range(count):
        distance = math.sqrt(sums[0, k])
        decay = hyper[MATERN] * math.exp(-distance)
        row[k] = (
            (1.0 + distance + sums[0, k] / 3.0) * decay
            + additive * sums[1, k]
            + bowl * (sums[2, k] + sums[3, k])
            + cross * (sums[2, k] ** 2 - sums[3, k])
            + constant
        )
        sums[0, k] = (1.0 + distance) * decay / 6.0


@vectorised
def between(points: Array, columns: Array, hyper: Array, unordered: int) -> Array:
    dim, n = columns.shape
    matrix, sums = np.empty((len(points), n)), np.empty((4, n))
    for i in range(len(points)):
        _sums(points[i], columns, n, hyper, unordered, sums)
        _combine(sums, n, dim, hyper, matrix[i])
    return matrix


@vectorised
def lower_triangle(
    points: Array, columns: Array, hyper: Array, unordered: int
) -> tuple[Array, Array]:
    """The observations' covariance without noise, and the Matérn's slopes for its gradient."""
    dim, n = columns.shape
    matrix, slopes, sums = np.zeros((n, n)), np.empty((n, n)), np.empty((4, n))
    for i in range(n):
        _sums(points[i], columns, i + 1, hyper, unordered, sums)
        _combine(sums, i + 1, dim, hyper, matrix[i])
        for k in range(i + 1):  # assigning the row would take a second longer to compile
            slopes[i, k] = sums[0, k]
    return matrix, slopes


@vectorised
def prior_variance(point: Array, hyper: Array) -> tuple[float, Array]:
    """With its gradient."""
    dim, linear, squares = len(point), 0.0, 0.0
    for x in point:
        linear, squares = linear + x * x, squares + x**4
    bowl, cross = hyper[BOWL] / dim, hyper[CROSS] / dim**2
    variance = hyper[MATERN] + hyper[ADDITIVE] + CONSTANT * hyper[:NOISE].sum()
    variance += bowl * (linear + squares) + cross * (linear**2 - squares)
    gradient = np.empty(dim)
    for axis, x in enumerate(point):
        gradient[axis] = bowl * (2 * x + 4 * x**3) + 4 * cross * (linear * x - x**3)
    return variance, gradient


@inner
def row_and_jacobian(point: Array, columns: Array, hyper: Array) -> tuple[Array, Array]:
    """The covariances of one point with the observations, and their derivatives by the point.

    All axes must be ordered.
    """
    dim, n = columns.shape
    row, jacobian, sums = np.empty(n), np.empty((dim, n)), np.empty((4, n))
    _sums(point, columns, n, hyper, 0, sums)
    _combine(sums, n, dim, hyper, row)
    narrow = 1.0 / (6.0 * hyper[ADDITIVE_LENGTH] ** 2)
    additive, bowl, cross = hyper[ADDITIVE] / dim, hyper[BOWL] / dim, hyper[CROSS] / dim**2
    for axis in range(dim):
        x, others, weight = point[axis], columns[axis], 5.0 / hyper[LENGTHS + axis] ** 2
        for k in range(n):
            gap, product = x - others[k], x * others[k]
            bell = 1.0 / (1.0 + narrow * gap * gap)
            jacobian[axis, k] = others[k] * (
                bowl * (1.0 + 2.0 * product) + 2.0 * cross * (sums[2, k] - product)
            ) - gap * (2.0 * weight * sums[0, k] + 6.0 * additive * narrow * bell**4)
    return row, jacobian


@vectorised
def hyper_gradient(
    columns: Array,
    hyper: Array,
    matrix: Array,
    slopes: Array,
    inverse: Array,
    weights: Array,
    unordered: int,
) -> Array:
    """½ tr((w wᵀ - K⁻¹) ∂K/∂log θ) for each hyperparameter θ, from lower triangles."""
    dim, n = columns.shape
    gradient, share, linear = np.zeros(len(hyper)), np.empty(n), np.empty(n)
    narrow = 1.0 / (6.0 * hyper[ADDITIVE_LENGTH] ** 2)
    whole = ones = additive = stretch = products = squares = squared_products = 0.0
    for i in range(n):
        for k in range(i + 1):
            share[k], linear[k] = weights[i] * weights[k] - inverse[i, k], 0.0
        share[i] *= 0.5
        gradient[NOISE] += share[i] * hyper[NOISE]
        slope = slopes[i]
        for axis in range(dim - unordered):
            x, others, length = columns[axis, i], columns[axis], 0.0
            for k in range(i + 1):
                gap = (x - others[k]) ** 2
                bell = 1.0 / (1.0 + narrow * gap)
                length += share[k] * slope[k] * gap
                additive += share[k] * bell * bell * bell
                stretch += share[k] * gap * (bell * bell) ** 2
                squares += share[k] * (x * others[k]) ** 2
                linear[k] += x * others[k]
            gradient[LENGTHS + axis] += 10.0 * length / hyper[LENGTHS + axis] ** 2
        for axis in range(dim - unordered, dim):
            x, others, length = columns[axis, i], columns[axis], 0.0
            for k in range(i + 1):
                same = 1.0 if x == others[k] else 0.0
                length += share[k] * slope[k] * (1.0 - same)
                additive += share[k] * same
                squares += share[k] * same
                linear[k] += same
            gradient[LENGTHS + axis] += 10.0 * length / hyper[LENGTHS + axis] ** 2
        for k in range(i + 1):
            whole += share[k] * matrix[i, k]
            ones += share[k]
            products += share[k] * linear[k]
            squared_products += share[k] * linear[k] ** 2
    gradient[ADDITIVE] = hyper[ADDITIVE] * (additive / dim + CONSTANT * ones)
    gradient[BOWL] = hyper[BOWL] * ((products + squares) / dim + CONSTANT * ones)
    gradient[CROSS] = hyper[CROSS] * ((squared_products - squares) / dim**2 + CONSTANT * ones)
    gradient[MATERN] = whole - gradient[ADDITIVE] - gradient[BOWL] - gradient[CROSS]
    gradient[ADDITIVE_LENGTH] = hyper[ADDITIVE] * 6.0 * narrow * stretch / dim
    return gradient
