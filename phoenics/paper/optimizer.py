"""The optimizer: kernels for the observations, and then one point for each λ."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from phoenics.base.box import ENGINE_STREAM, random_stream
from phoenics.base.checks import Array, one_number, one_of, real_array
from phoenics.base.history import unit_values
from phoenics.base.pickling import public
from phoenics.paper.acquisition import Mixture, acquisition_mixture
from phoenics.paper.kernel_optimizer import KernelOptimizer
from phoenics.paper.kernels import ENGINE_MODULES, PRECISION_FACTOR, create_engine, prior_precision
from phoenics.paper.search import LEAST_DISTANCE, SEARCHES, propose

SCALES = ("sqrt", "standard")
ONLY_EXPLORES = (
    "With a batch of one, Phoenics' default lambda is 0, which only explores. Use a larger batch, "
    "or the option lambdas=1 or scale='standard', or phoenics-plus. lambdas=0 keeps it as it is."
)
PENALTY_GAP = 1e3  # times the spread of the values below it
FEWEST_ORDINARY = 5  # distinct values below the gap
PENALTIES = (
    "Some values are so far above the rest that PHOENICS can no longer tell the rest apart. "
    "If they are penalties, give NaN in their place, which marks a failure."
)


class PenaltyWarning(UserWarning):
    pass


class OnlyExploresWarning(UserWarning):
    pass


@public
class Phoenics(KernelOptimizer):
    """Minimize a function on a box with kernel densities (Häse et al. 2018).

    Args:
        bounds: one (low, high) pair per axis.
        batch_size: points per `ask`; by default one per given λ, or 1.
        seed: fixes the whole run. None draws one, which is kept in `seed`.
        lambdas: one λ per point of a batch, or one for all. Positive exploits and negative
            explores. By default evenly spaced from 1 to -1, and 0 for a batch of one.
        engine: "fast" (closed form) or "nuts" (samples the network; minutes per batch).
        engine_options: `hidden` and `draws`; for "nuts" also `tune`, `thin` and `progress`.
        precision_exponent: 1, 2 or 3: the kernels' precision grows as 12 n to this power.
        search: "default", or "paper" for L-BFGS from half of the uniform points.
        scale: how the values are put beside λ, which the paper leaves open. "sqrt" takes the
            root of values rescaled to [0, 1], and "standard" gives them mean 0 and deviation 1.
        precision_factor: the 12 of the precision. The authors' code has 1.
        least_distance: a new point stays this far, divided by n, from the n known ones, and
            twice as far from those that are pending.
    """

    def __init__(
        self,
        bounds: Any,
        batch_size: int | None = None,
        seed: int | None = None,
        *,
        lambdas: float | Sequence[float] | Array | None = None,
        engine: str = "fast",
        engine_options: dict[str, Any] | None = None,
        precision_exponent: int = 2,
        search: str = "default",
        scale: str = "sqrt",
        precision_factor: float = PRECISION_FACTOR,
        least_distance: float = LEAST_DISTANCE,
    ) -> None:
        given = None if lambdas is None else real_array("lambdas", lambdas)
        if batch_size is None:
            batch_size = 1 if given is None else max(given.size, 1)
        super().__init__(bounds, batch_size, seed)
        one_of("precision_exponent", precision_exponent, (1, 2, 3))
        one_of("search", search, SEARCHES)
        one_of("scale", scale, SCALES)
        self._scale, self._precision_factor = (
            scale,
            one_number("precision_factor", precision_factor),
        )
        if not 0 < self._precision_factor < 1e12:
            raise ValueError(
                f"precision_factor must lie between 0 and 1e12, got {precision_factor}"
            )
        self._least_distance = one_number("least_distance", least_distance)
        if not 0 < self._least_distance <= 10:
            raise ValueError(f"least_distance must be above 0 and at most 10, got {least_distance}")
        self._must_warn = given is None and self.batch_size == 1 and scale == "sqrt"
        self.lambdas = _batch_lambdas(given, self.batch_size)
        self.diagnostics: dict[str, Any] = {}
        self._engine = create_engine(engine, engine_options)
        self._precision_exponent = precision_exponent
        self._search = search
        self._mixture: Mixture | None = None

    def ask(self) -> Array:
        if self._must_warn:
            self._must_warn = False
            warnings.warn(ONLY_EXPLORES, OnlyExploresWarning, stacklevel=2)
        self._warn_of_penalties()
        return super().ask()

    def _propose(self) -> Array:
        mixture = self._fitted()
        return propose(
            mixture,
            self.lambdas,
            self._history.points,
            self._history.pending,
            self._rng,
            self._search,
            self._least_distance,
        )

    def _learn(self, unit: Array, values: Array) -> None:
        self._mixture = None

    def _warn_of_penalties(self) -> None:
        if "warning" not in self.diagnostics and _has_penalties(self._history.values):
            self.diagnostics["warning"] = PENALTIES
            warnings.warn(PENALTIES, PenaltyWarning, stacklevel=3)

    def _options(self) -> dict[str, Any]:
        engines = {module: name for name, module in ENGINE_MODULES.items()}
        return {
            "lambdas": self.lambdas,
            "engine": engines[type(self._engine).__module__],
            "engine_options": dict(vars(self._engine)),
            "precision_exponent": self._precision_exponent,
            "search": self._search,
            "scale": self._scale,
            "precision_factor": self._precision_factor,
            "least_distance": self._least_distance,
        }

    def _memory(self) -> dict[str, Any]:
        return {"diagnostics": self.diagnostics}

    def _recall(self, memory: dict[str, Any]) -> None:
        self.diagnostics = memory["diagnostics"]

    def _fitted(self) -> Mixture:
        if self._mixture is None:
            n = len(self._history.values)
            precision = prior_precision(n, self._precision_exponent, self._precision_factor)
            # Each fit has its own stream, so that plotting the model never changes the run.
            rng = random_stream(self.seed, ENGINE_STREAM, n)
            kernels = self._engine.fit(self._history.points, precision, rng)
            if kernels.diagnostics:
                self.diagnostics.setdefault("fits", []).append(kernels.diagnostics)
            self._mixture = acquisition_mixture(kernels, _scaled(self._history.values, self._scale))
        return self._mixture


def _has_penalties(values: Array) -> bool:
    levels = np.unique(values[~np.isnan(values)]) / 4  # so that no difference overflows
    below, above = levels[FEWEST_ORDINARY - 1 : -1], levels[FEWEST_ORDINARY:]
    return bool(len(above) and ((above - below) / PENALTY_GAP > below - levels[0]).any())


def _scaled(values: Array, scale: str) -> Array:
    unit = unit_values(values)
    return np.sqrt(unit) if scale == "sqrt" else (unit - unit.mean()) / (unit.std() or 1.0)


def _batch_lambdas(given: Array | None, batch_size: int) -> Array:
    if given is None:
        return np.linspace(1.0, -1.0, batch_size) if batch_size > 1 else np.zeros(1)
    if given.shape not in ((), (batch_size,)):
        raise ValueError(
            f"lambdas must be one number or one per point of a batch ({batch_size}), "
            f"got shape {given.shape}"
        )
    if not np.isfinite(given).all():
        raise ValueError(f"lambdas must be finite, got {given.tolist()}")
    return np.full(batch_size, given)
