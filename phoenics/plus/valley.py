"""The shape of the neighbourhood, which stretches along the directions of least curvature."""

import numpy as np

from phoenics.checks import Array

RATE = 0.27
RIDGE = 0.02
FORGETTING = 0.025
THINNEST = 1e-10  # as a ratio of variances


class Valley:
    """Its matrices are symmetric, so nothing hangs on which eigenvectors a processor picks."""

    def __init__(self, dim: int) -> None:
        self.axes = np.eye(dim)

    def turn(self, points: Array, gradients: Array, trust: float) -> None:
        """Learn from a model's gradients at points, both in the frame of `axes`.

        On a quadratic, their covariances obey G = H P H, which is solved for the Hessian H.
        """
        dim = len(self.axes)
        points, gradients = points - points.mean(axis=0), gradients - gradients.mean(axis=0)
        norms = (points**2).sum(axis=1)
        weights = 1 / (norms + norms.mean() + 1e-300)
        spreads = [(each.T * weights) @ each for each in (points, gradients)]
        if not all(np.trace(each) > 0 for each in spreads):
            return
        places, slopes = (each * dim / np.trace(each) + RIDGE * np.eye(dim) for each in spreads)
        root = _power(places, 0.5)
        flatness = root @ _power(root @ slopes @ root, -0.5) @ root  # H⁻¹
        shape = self.axes @ _power(flatness, RATE * trust) @ self.axes
        variances, directions = np.linalg.eigh(shape)
        logs = np.log(np.maximum(variances, THINNEST * variances[-1]))
        self.axes = (
            directions * np.exp((logs - logs.mean()) * (1 - FORGETTING) / 2)
        ) @ directions.T


def _power(matrix: Array, exponent: float) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * values**exponent) @ vectors.T)
