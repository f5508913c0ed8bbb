"""A method of your own: python runners/batch.py --method examples/my_method.py:HillClimber"""

import numpy as np
from numpy.typing import ArrayLike


class HillClimber:
    """Random steps from the best point, which grow after a success and shrink otherwise."""

    def __init__(self, bounds: ArrayLike, batch_size: int, seed: int) -> None:
        self.low, self.high = np.array(bounds, dtype=float).T
        self.shape, self.rng = (batch_size, len(self.low)), np.random.default_rng(seed)
        self.best, self.lowest, self.step = self.rng.uniform(self.low, self.high), np.inf, 0.2

    def ask(self) -> np.ndarray:
        reach = self.step * (self.high - self.low)
        low, high = (
            np.maximum(self.best - reach, self.low),
            np.minimum(self.best + reach, self.high),
        )
        return self.rng.uniform(low, high, self.shape)

    def tell(self, X: np.ndarray, y: np.ndarray) -> None:
        for point, value in zip(X, y, strict=True):
            self.step = np.clip(self.step * (1.5 if value < self.lowest else 0.9), 1e-6, 0.5)
            if value < self.lowest:  # never true of NaN, which marks a failed evaluation
                self.best, self.lowest = point, value
