"""Which kind of move gets the next point."""

from collections.abc import Sequence

import numpy as np

from phoenics.checks import Array

MOVES = ("local", "valley", "axis", "bowl", "plateau", "density")
BOWL = MOVES.index("bowl")
# Each move's weight before it has earned anything.
ON_SLOPES = np.array([0.25, 0.2, 0.25, 0.7, 0.0, 0.05])
ON_PLATEAUS = np.array([0.0, 0.0, 0.1, 0.0, 0.75, 0.25])
# The plateau move knows when to give up, and exploring is what is left when all else fails.
TIRES = np.array([move not in ("plateau", "density") for move in MOVES])
PATIENCE = 8  # misses in a row that halve a move's weight
MEMORY = 0.7
LEAST_GAIN = 1e-3  # of the gap from the best value to the first quartile


class Allocation:
    def __init__(self, dim: int, without: frozenset[str]) -> None:
        self._shares = np.array([move not in without or move == "density" for move in MOVES], float)
        self._shares[BOWL] *= max(1 - 2 / dim, 0.0)  # in a plane, a process can map the ripples
        self._adapts = "allocation" not in without
        self._success_rate = np.zeros(len(MOVES))
        self._misses = np.zeros(len(MOVES))
        self._due = np.zeros(len(MOVES))

    def next_move(self, on_plateaus: bool, roughness: float) -> str:
        """A weighted round robin, which spreads the moves more evenly than drawing them would."""
        weights = (ON_PLATEAUS if on_plateaus else ON_SLOPES) * self._shares
        weights[BOWL] *= roughness
        weights = weights / (1 + TIRES * self._misses / PATIENCE) + self._success_rate
        self._due += weights / weights.sum()
        move = int(np.argmax(np.where(weights > 0, self._due, -np.inf)))
        self._due[move] -= 1
        return MOVES[move]

    def credit(self, moves: Sequence[str | None], values: Array, earlier: Array) -> None:
        """A move has paid if its value is clearly below all earlier ones."""
        halves = np.sort(earlier[~np.isnan(earlier)]) / 2  # so that no difference overflows
        if not self._adapts or len(halves) == 0:
            return
        to_beat = halves[0] - LEAST_GAIN * (halves[len(halves) // 4] - halves[0])
        for move, value in zip(moves, values, strict=True):
            if move is not None:
                index, paid = MOVES.index(move), value / 2 < to_beat
                self._success_rate[index] += (1 - MEMORY) * (paid - self._success_rate[index])
                self._misses[index] = 0 if paid else self._misses[index] + 1
