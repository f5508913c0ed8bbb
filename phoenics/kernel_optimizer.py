"""What Phoenics and PhoenicsPlus share: a kernel-density model that can be looked at."""

import math
from abc import abstractmethod
from typing import Any

from phoenics.acquisition import Mixture, acquisition, surrogate
from phoenics.asktell import AskTell
from phoenics.checks import Array, one_number


class KernelOptimizer(AskTell):
    def surrogate(self, X: Any) -> Array:
        """The kernel-weighted mean of the values at each row of X, on their scale of 0 to 1."""
        return surrogate(*self._model_at(X))

    def acquisition(self, X: Any, lam: float = 0.0) -> Array:
        """The kernel-density acquisition for λ = `lam` at each row of X. Lower is better."""
        if not math.isfinite(sampling := one_number("lam", lam)):
            raise ValueError(f"lam must be finite, got {lam}")
        return acquisition(*self._model_at(X), sampling)

    @abstractmethod
    def _fitted(self) -> Mixture:
        """The kernels and values of the observations so far."""

    def _model_at(self, X: Any) -> tuple[Mixture, Array]:
        unit = self._space.to_unit(self._space.checked(X))
        if len(self._values) == 0:
            raise ValueError("there is no model yet: tell at least one observation first")
        return self._fitted(), unit
