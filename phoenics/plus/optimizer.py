"""Four kinds of move, which take turns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from phoenics.acquisition import Mixture
from phoenics.checks import Array, one_of
from phoenics.kernel_optimizer import KernelOptimizer
from phoenics.plus import density, plateau
from phoenics.plus.allocation import MOVES, Allocation
from phoenics.plus.memory import plain_state, restore_state
from phoenics.plus.observations import Observations
from phoenics.plus.recommendation import best_by_model
from phoenics.plus.regions import Neighbourhood, WholeCube
from phoenics.space import SEARCH_STREAM, random_stream

PARTS = (*MOVES, "valley", "restart", "additive", "trend", "bowl", "warping")
REMOVED_PARTS = ("allocation",)  # `without` takes them, to no effect
FEWEST_FOR_A_MODEL = 4
SAME_POINT = 1e-9


class PhoenicsPlus(KernelOptimizer):
    """Minimize a function on a box with kernel densities and small Gaussian processes.

    Args:
        bounds: one (low, high) pair per axis.
        batch_size: points per `ask`.
        seed: fixes the whole run. None draws one, which is kept in `seed`.
        without: a part, or a list of parts, to leave out. It is there for the ablation.
    """

    def __init__(
        self,
        bounds: Any,
        batch_size: int = 1,
        seed: int | None = None,
        *,
        without: str | Sequence[str] = (),
    ) -> None:
        super().__init__(bounds, batch_size, seed)
        parts = without if isinstance(without, list | tuple) else [without]
        for part in parts:
            one_of("part", part, PARTS + REMOVED_PARTS)
        self._without = frozenset(map(str, parts))
        self._start_afresh()

    def recommend(self) -> tuple[Array, float]:
        """The point that is best by the model, and the model's estimate of its value.

        Under noise, `best` is the luckiest draw, and this is not. The run goes on unchanged.
        """
        lowest = self.best
        point, estimate = best_by_model(self._points, self._values)
        is_lowest = np.array_equal(point, self._space.to_unit(lowest[0]))
        return lowest[0] if is_lowest else self._space.from_unit(point), estimate

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_space" in state:  # release 0.1.0 had other moves, so it goes on from its table
            for name in ("_whole", "_near", "_valley", "_bowl", "_move_behind"):
                delattr(self, name)
            self._start_afresh()

    def _start_afresh(self) -> None:
        self._allocation = Allocation(self._dim, self._without)
        self._regions = {
            "local": Neighbourhood(self._dim, self._without),
            "axis": WholeCube(self._dim, self._without),
        }

    def _propose(self) -> Array:
        seen, pending = Observations(self._points, self._values), self._pending
        # From the table, or an optimizer that is rebuilt would draw the same numbers every time.
        rng = random_stream(self.seed, SEARCH_STREAM, len(seen.values), len(pending))
        for _ in range(self.batch_size):
            taken = np.concatenate([seen.points, pending])
            move = self._allocation.move_after(len(taken), seen.on_plateaus)
            informed = len(taken) >= FEWEST_FOR_A_MODEL and np.ptp(seen.values) > 0
            point = self._make(move, seen, pending, rng) if informed else None
            if point is None or not np.abs(taken - point).max(axis=1).min() > SAME_POINT:
                point = self._explore(seen, pending, rng)
            pending = np.concatenate([pending, point[None]])
        return pending[-self.batch_size :]

    def _make(
        self, move: str, seen: Observations, pending: Array, rng: np.random.Generator
    ) -> Array | None:
        """None if the move has nothing to offer."""
        if move in self._regions:
            return self._regions[move].propose(seen, pending, rng)
        return plateau.propose(seen, pending, rng) if move == "plateau" else None

    def _explore(self, seen: Observations, pending: Array, rng: np.random.Generator) -> Array:
        if "density" in self._without:
            return rng.random(self._dim)
        return density.propose(seen, pending, rng)

    def _options(self) -> dict[str, Any]:
        return {"without": sorted(self._without)}

    def _memory(self) -> dict[str, Any]:
        return {"regions": {move: plain_state(region) for move, region in self._regions.items()}}

    def _recall(self, memory: dict[str, Any]) -> None:
        for move, state in memory.get("regions", {}).items():  # without them, the table will do
            restore_state(self._regions[move], state)

    def _fitted(self) -> Mixture:
        return density.mixture(Observations(self._points, self._values), self._points[:0])
