"""Several kinds of move, each given points as it pays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from phoenics.acquisition import Mixture
from phoenics.asktell import MIN_OBSERVATIONS
from phoenics.checks import Array, one_of
from phoenics.kernel_optimizer import KernelOptimizer
from phoenics.plus import density, plateau
from phoenics.plus.allocation import MOVES, Allocation
from phoenics.plus.bowl import Bowl
from phoenics.plus.memory import plain_state, restore_state
from phoenics.plus.observations import Observations
from phoenics.plus.recommendation import best_by_model
from phoenics.plus.regions import Neighbourhood, Valley, WholeCube
from phoenics.space import SEARCH_STREAM, random_stream

PARTS = (*MOVES, "allocation", "additive", "trend", "warping")
FEWEST_FOR_A_MODEL = 4
SAME_POINT = 1e-9
REPLAYED = 100  # a table's last rows, up to twice as many


class PhoenicsPlus(KernelOptimizer):
    """Minimize a function on a box with kernel densities and small Gaussian processes.

    Args:
        bounds: one (low, high) pair per axis.
        batch_size: points per `ask`.
        seed: fixes the whole run. None draws one, which is kept in `seed`.
        without: a part, or a list of parts, to leave out. It is there for the ablation.
    """

    _has_proposed = True  # for pickles that do not say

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
        self._has_proposed = False

    def recommend(self) -> tuple[Array, float]:
        """The told point that is best by the model, and the model's estimate of its value.

        Under noise, `best` is the luckiest draw, and this is not. The run goes on unchanged.
        """
        lowest = self.best
        index, estimate = best_by_model(self._points, self._values)
        point = self._points[index]
        is_lowest = np.array_equal(point, self._space.to_unit(lowest[0]))
        return lowest[0] if is_lowest else self._space.from_unit(point), estimate

    def _propose(self) -> Array:
        seen, pending = Observations(self._points, self._values), self._pending
        start = max(MIN_OBSERVATIONS, self.batch_size)
        from_table = not self._has_proposed and len(seen.values) + len(pending) > start
        if from_table:
            self._catch_up(start)
        self._has_proposed = True
        for _ in range(self.batch_size):
            roughness = 1.0 if from_table else self._whole.roughness
            move = self._allocation.next_move(seen.on_plateaus, roughness)
            taken = np.concatenate([seen.points, pending])
            informed = len(taken) >= FEWEST_FOR_A_MODEL and np.ptp(seen.values) > 0
            made = self._stand_in(move, seen) if informed and from_table else move
            point = self._make(made, seen, pending) if informed else None
            if point is None or not np.abs(taken - point).max(axis=1).min() > SAME_POINT:
                point = self._explore(seen, pending)
            self._move_behind[self._space.to_unit(self._space.from_unit(point)).tobytes()] = move
            pending = np.concatenate([pending, point[None]])
        return pending[-self.batch_size :]

    def _catch_up(self, start: int) -> None:
        """Go through a told table as if its rows had been asked for, in their order.

        The turns depend on the table alone. So if each batch came from a new optimizer, each
        move is credited with the very rows that it made.
        """
        count, size = len(self._values), self.batch_size
        self._rng = random_stream(self.seed, SEARCH_STREAM, count, len(self._pending))
        skipped = max(count // REPLAYED - 1, 0) * REPLAYED // size * size
        for told in range(start + skipped, count, size):
            seen = Observations(self._points[:told], self._values[:told])
            values = self._values[told : told + size]
            moves = [self._allocation.next_move(seen.on_plateaus, 1.0) for _ in values]
            self._allocation.credit(moves, values, self._values[:told])
            if "valley" in moves:
                self._valley.turn(seen)
            if "bowl" in moves:
                self._bowl.propose(seen, self._rng)  # for the spread that it keeps
        on_plateaus = Observations(self._points, self._values).on_plateaus
        for _ in self._pending:
            self._allocation.next_move(on_plateaus, 1.0)
        for region in (self._whole, self._near, self._valley):
            region.fall_behind()

    def _stand_in(self, move: str, seen: Observations) -> str:
        """Catching up gives the bowl all its turns. On a smooth function it passes them on."""
        if move != "bowl" or self._rng.random() < self._whole.roughness_of(seen):
            return move
        others = [other for other in ("local", "valley", "axis") if other not in self._without]
        return others[self._rng.integers(len(others))] if others else move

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
        return {"moves": self._move_behind, "has proposed": self._has_proposed, **parts}

    def _recall(self, memory: dict[str, Any]) -> None:
        self._move_behind = memory["moves"]
        self._has_proposed = memory.get("has proposed", True)
        for name, part in self._parts().items():
            restore_state(part, memory[name])

    def _parts(self) -> dict[str, object]:
        regions = {"axis": self._whole, "local": self._near, "valley": self._valley}
        return {"allocation": self._allocation, "bowl": self._bowl, **regions}

    def _fitted(self) -> Mixture:
        return density.mixture(Observations(self._points, self._values), self._points[:0])
