"""Four kinds of move, which take turns."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from phoenics.base.box import SEARCH_STREAM, random_stream
from phoenics.base.checks import Array, one_of
from phoenics.base.pickling import State, public
from phoenics.gp.hyperparameters import Hyperparameters
from phoenics.gp.posterior import Posterior
from phoenics.gp.regression import GaussianProcess
from phoenics.paper.acquisition import Mixture
from phoenics.paper.kernel_optimizer import KernelOptimizer
from phoenics.plus import density, plateau
from phoenics.plus.axis import AxisMove
from phoenics.plus.observations import Observations
from phoenics.plus.recommendation import best_by_model
from phoenics.plus.subsets import openness
from phoenics.plus.trust_region import LearnedMetric, TrustRegion, outer_margin

MOVES = ("local", "axis", "plateau", "density")
PARTS = (*MOVES, "valley", "restart", "additive", "trend", "bowl", "warping")
REMOVED_PARTS = ("allocation",)  # `without` takes them, to no effect
# Each move's weight in the turns.
ON_SLOPES = np.array([0.7, 0.012, 0.0, 0.004])  # most gains come from refining the best point
IN_2D = np.array([0.0, 0.53, 0.0, 0.18])  # added, times (2/d)⁴: there, looking afar pays
AFAR = np.array([0.0, 0.16, 0.0, 0.04])  # added in more, in open land or late in a run
LATE_PER_AXIS = 40  # points, by which refining gains little
ON_PLATEAUS = np.array([0.0, 0.05, 0.75, 0.25])  # a local model sees no slope on them
GOLDEN = (5**0.5 - 1) / 2  # its multiples spread the moves more evenly than drawing them would
FEWEST_FOR_A_MODEL = 4
SAME_POINT = 1e-9  # in the unit cube; a closer proposal would teach nothing


@public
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
        self._kept = np.array([move not in self._without or move == "density" for move in MOVES])
        self._moves = {
            "local": TrustRegion(self._dim, self._without),
            "axis": AxisMove(self._dim, self._without),
        }

    def recommend(self) -> tuple[Array, float]:
        """The point that is best by the model, and the model's estimate of its value.

        Under noise, `best` is the luckiest draw, and this is not. The run goes on unchanged.
        """
        lowest = self.best
        point, estimate = best_by_model(self._history.points, self._history.values)
        is_lowest = np.array_equal(point, self._box.to_unit(lowest[0]))
        return lowest[0] if is_lowest else self._box.from_unit(point), estimate

    def _move_after(self, count: int, on_plateaus: bool, open_land: float) -> str:
        """It follows from the table, so a new optimizer takes the same turns."""
        few, late = (2 / max(self._dim, 2)) ** 4, min(count / (LATE_PER_AXIS * self._dim), 1) ** 2
        afar = (1 - few) * max(open_land, late)
        weights = ON_PLATEAUS if on_plateaus else ON_SLOPES + few * IN_2D + afar * AFAR
        ends = (weights * self._kept).cumsum()
        return MOVES[np.searchsorted(ends, count * GOLDEN % 1 * ends[-1], "right")]

    def _propose(self) -> Array:
        seen, pending = self._observations(), self._history.pending
        # From the table, or an optimizer that is rebuilt would draw the same numbers every time.
        rng = random_stream(self.seed, SEARCH_STREAM, len(seen.values), len(pending))
        land = seen.on_plateaus, openness(seen)
        for _ in range(self.batch_size):
            taken = np.concatenate([seen.points, pending])
            move = self._move_after(len(taken), *land)
            informed = len(taken) >= FEWEST_FOR_A_MODEL and np.ptp(seen.values) > 0
            point = self._make(move, seen, pending, rng) if informed else None
            if point is None or not np.abs(taken - point).max(axis=1).min() > SAME_POINT:
                point = self._explore(seen, pending, rng)
            if len(taken) < FEWEST_FOR_A_MODEL:
                point += outer_margin(self._dim) * (1 - 2 * point)
            pending = np.concatenate([pending, point[None]])
        return pending[-self.batch_size :]

    def _make(
        self, move: str, seen: Observations, pending: Array, rng: np.random.Generator
    ) -> Array | None:
        """None if the move has nothing to offer."""
        if move in self._moves:
            return self._moves[move].propose(seen, pending, rng)
        return plateau.propose(seen, pending, rng) if move == "plateau" else None

    def _explore(self, seen: Observations, pending: Array, rng: np.random.Generator) -> Array:
        if "density" in self._without:
            return rng.random(self._dim)
        return density.propose(seen, pending, rng)

    def _options(self) -> dict[str, Any]:
        return {"without": sorted(self._without)}

    def _memory(self) -> State:
        return {name: _plain(move) for name, move in self._moves.items()}

    def _recall(self, memory: State) -> None:
        for name, state in memory.items():  # without it, the table will do
            _fill(self._moves[name], state)

    def _fitted(self) -> Mixture:
        return density.mixture(self._observations(), self._history.points[:0])

    def _observations(self) -> Observations:
        return Observations(self._history.points, self._history.values)


def _plain(part: object) -> State:
    """What a move has learned, as plain data."""
    state = dict(vars(part))
    for name, value in state.items():
        if isinstance(value, GaussianProcess | Hyperparameters | LearnedMetric):
            state[name] = _plain(value)
        elif isinstance(value, Posterior):
            state[name] = tuple(value)
    return state


def _fill(part: object, state: State) -> None:
    for name, value in state.items():
        if isinstance(value, dict):
            _fill(getattr(part, name), value)
        else:
            setattr(part, name, Posterior(*value) if isinstance(value, tuple) else value)
