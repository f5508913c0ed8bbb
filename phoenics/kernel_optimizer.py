"""What Phoenics and PhoenicsPlus share: a model that can be looked at, and their pickles."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

from phoenics.acquisition import Mixture, acquisition, surrogate
from phoenics.asktell import AskTell
from phoenics.checks import Array, one_number

PICKLE_FORMAT = 1


class KernelOptimizer(AskTell):
    def surrogate(self, X: Any) -> Array:
        """The kernel-weighted mean of the values at each row of X, on the model's scale."""
        return surrogate(*self._model_at(X))

    def acquisition(self, X: Any, lam: float = 0.0) -> Array:
        """The kernel-density acquisition for λ = `lam` at each row of X. Lower is better."""
        if not math.isfinite(sampling := one_number("lam", lam)):
            raise ValueError(f"lam must be finite, got {lam}")
        return acquisition(*self._model_at(X), sampling)

    def __getstate__(self) -> dict[str, Any]:
        """Only built-in types and arrays, so that the classes inside are free to change."""
        bounds = np.column_stack([self._space.low, self._space.high])
        arguments = {"bounds": bounds, "batch_size": self.batch_size, "seed": self.seed}
        arguments |= self._options()
        ours = vars(self._library_class()(**arguments))
        return {
            "format": PICKLE_FORMAT,
            "arguments": arguments,
            "points": self._points,
            "values": self._values,
            "pending": self._pending,
            "best": self._best,
            "generators": [rng.bit_generator.state for rng in (self._first_rng, self._rng)],
            "memory": self._memory(),
            "user's attributes": {k: v for k, v in vars(self).items() if k not in ours},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_space" in state:  # release 0.1.0 pickled the attributes themselves
            vars(self).update(state)
            return
        if state["format"] > PICKLE_FORMAT:
            raise ValueError(
                f"this optimizer was pickled in format {state['format']}, which is newer than "
                f"this release reads ({PICKLE_FORMAT}): upgrade phoenics-bench"
            )
        vars(self).update(vars(self._library_class()(**state["arguments"])))
        vars(self).update(state["user's attributes"])
        self._points, self._values = state["points"], state["values"]
        self._pending, self._best = state["pending"], state["best"]
        self._first_rng.bit_generator.state, self._rng.bit_generator.state = state["generators"]
        self._recall(state["memory"])

    def _library_class(self) -> Any:
        """Ours, since a user's subclass can have any constructor."""
        return next(each for each in type(self).__mro__ if KernelOptimizer in each.__bases__)

    @abstractmethod
    def _options(self) -> dict[str, Any]:
        """The constructor's keyword arguments."""

    @abstractmethod
    def _memory(self) -> dict[str, Any]:
        """What it knows beyond its observations, as plain data for `_recall`."""

    @abstractmethod
    def _recall(self, memory: dict[str, Any]) -> None: ...

    @abstractmethod
    def _fitted(self) -> Mixture:
        """The kernels and values of the observations so far."""

    def _model_at(self, X: Any) -> tuple[Mixture, Array]:
        unit = self._space.to_unit(self._space.checked(X))
        if len(self._values) == 0:
            raise ValueError("there is no model yet: tell at least one observation first")
        return self._fitted(), unit
