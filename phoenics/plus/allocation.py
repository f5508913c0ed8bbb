"""Which kind of move gets the next point."""

import numpy as np

MOVES = ("local", "axis", "plateau", "density")
ON_SLOPES = np.array([0.7, 0.12, 0.0, 0.04])  # each move's weight
IN_FEW_DIMENSIONS = np.array([0.0, 1.7, 0.0, 0.56])  # added, over d²: there, looking afar pays
ON_PLATEAUS = np.array([0.0, 0.05, 0.75, 0.25])
GOLDEN = (5**0.5 - 1) / 2  # its multiples spread the moves more evenly than drawing them would


class Allocation:
    def __init__(self, dim: int, without: frozenset[str]) -> None:
        kept = [move not in without or move == "density" for move in MOVES]
        weights = np.cumsum(
            [ON_SLOPES + IN_FEW_DIMENSIONS / dim**2, ON_PLATEAUS] * np.array(kept), 1
        )
        self._ends = weights / weights[:, -1:]

    def move_after(self, count: int, on_plateaus: bool) -> str:
        """It follows from the number of points, so a new optimizer takes the same turns."""
        return MOVES[np.searchsorted(self._ends[int(on_plateaus)], count * GOLDEN % 1, "right")]
