"""Several kinds of move, each given points as it pays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from phoenics.acquisition import Mixture
from phoenics.checks import Array, one_of
from phoenics.kernel_optimizer import KernelOptimizer
from phoenics.plus import density, plateau
from phoenics.plus.allocation import MOVES, Allocation
from phoenics.plus.bowl import Bowl
from phoenics.plus.memory import plain_state, restore_state
from phoenics.plus.observations import Observations
from phoenics.plus.regions import Neighbourhood, Valley, WholeCube

PARTS = (*MOVES, "allocation", "additive", "trend", "warping")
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
            one_of("part", part, PARTS)
        self._without = frozenset(map(str, parts))
        self._allocation = Allocation(self._dim, self._without)
        self._whole = WholeCube(self._dim, self._without)
        self._near = Neighbourhood(self._dim, self._without)
        self._valley = Valley(self._dim, self._without)
        self._bowl = Bowl()
        self._move_behind: dict[bytes, str] = {}  # of each pending point

    def _propose(self) -> Array:
        seen, pending = Observations(self._points, self._values), self._pending
        for _ in range(self.batch_size):
            move = self._allocation.next_move(seen.on_plateaus, self._whole.roughness)
            taken = np.concatenate([seen.points, pending])
            informed = len(taken) >= FEWEST_FOR_A_MODEL and np.ptp(seen.values) > 0
            point = self._make(move, seen, pending) if informed else None
            if point is None or not np.abs(taken - point).max(axis=1).min() > SAME_POINT:
                point = self._explore(seen, pending)
            self._move_behind[self._space.to_unit(self._space.from_unit(point)).tobytes()] = move
            pending = np.concatenate([pending, point[None]])
        return pending[-self.batch_size :]

    def _make(self, move: str, seen: Observations, pending: Array) -> Array | None:
        """None if the move has nothing to offer."""
        match move:
            case "axis":
                return self._whole.propose(seen, pending, self._rng)
            case "local":
                return self._near.propose(seen, pending, self._rng)
            case "valley":
                return self._valley.propose(seen, pending, self._rng)
            case "bowl":
                return self._bowl.propose(seen, self._rng)
            case "plateau":
                return plateau.propose(seen, pending, self._rng)
        return None

    def _explore(self, seen: Observations, pending: Array) -> Array:
        if "density" in self._without:
            return self._rng.random(self._dim)
        return density.propose(seen, pending, self._rng)

    def _learn(self, unit: Array, values: Array) -> None:
        earlier = self._values[: len(self._values) - len(values)]
        moves = [self._move_behind.pop(point.tobytes(), None) for point in unit]
        self._allocation.credit(moves, values, earlier)

    def _options(self) -> dict[str, Any]:
        return {"without": sorted(self._without)}

    def _memory(self) -> dict[str, Any]:
        parts = {name: plain_state(part) for name, part in self._parts().items()}
        return {"moves": self._move_behind, **parts}

    def _recall(self, memory: dict[str, Any]) -> None:
        self._move_behind = memory["moves"]
        for name, part in self._parts().items():
            restore_state(part, memory[name])

    def _parts(self) -> dict[str, object]:
        regions = {"axis": self._whole, "local": self._near, "valley": self._valley}
        return {"allocation": self._allocation, "bowl": self._bowl, **regions}

    def _fitted(self) -> Mixture:
        return density.mixture(Observations(self._points, self._values), self._points[:0])
