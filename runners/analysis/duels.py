"""How often one method beats another, over the problems that both have run."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from runners.analysis.cells import Curves, Results
from runners.analysis.measures import ALPHA, Interval
from runners.analysis.ranking import Board, Entrant, Task, floor_of, losses


class Duel(NamedTuple):
    share: float  # of pairs of runs won, with ties as halves; every problem weighs the same
    pairs: float  # as many as would be worth the same at equal weights

    @classmethod
    def of(cls, ours: Mapping[Task, Curves], theirs: Mapping[Task, Curves]) -> "Duel":
        lost = [losses(ours[task], theirs[task])[1] for task in ours if task in theirs]
        if not lost:
            return cls(math.nan, 0)
        pairs = len(lost) ** 2 / sum(1 / len(each) for each in lost)
        return cls(1 - float(np.mean([each.mean() for each in lost])), pairs)

    def interval(self, alpha: float = ALPHA) -> Interval:
        """Wilson's. Ties, and problems that differ, only make it wider than it need be."""
        if not self.pairs:
            return Interval(math.nan, 0.0, 1.0)
        pull = ndtri(1 - alpha / 2) ** 2 / self.pairs
        reach = math.sqrt(pull * self.share * (1 - self.share) + pull**2 / 4)
        low, high = ((self.share + pull / 2 + sign * reach) / (1 + pull) for sign in (-1, 1))
        return Interval(self.share, max(low, 0.0), min(high, 1.0))

    def is_decided(self, alpha: float = ALPHA) -> bool:
        _, low, high = self.interval(alpha)
        return not low <= 0.5 <= high


class League:
    """All duels on one board. A method need not have run every problem."""

    def __init__(self, results: Results, board: Board, field: Sequence[Entrant]) -> None:
        finals = {entrant: _finals(results, board, entrant) for entrant in field}
        finals = {entrant: found for entrant, found in finals.items() if found}
        self.problems = {entrant: len(found) for entrant, found in finals.items()}
        self.duels: dict[tuple[Entrant, Entrant], Duel] = {}
        for first, second in combinations(finals, 2):
            duel = self.duels[first, second] = Duel.of(finals[first], finals[second])
            self.duels[second, first] = duel._replace(share=1 - duel.share)
        ranks = dict.fromkeys(finals, 1.0)
        for (entrant, _), duel in self.duels.items():
            ranks[entrant] += 1 - duel.share if duel.pairs else 0.5
        self.ranks = dict(sorted(ranks.items(), key=lambda item: item[1]))

    def texts(self) -> dict[Entrant, str]:
        """Each mean rank, marked unless the one before it is shown to beat it."""
        close = {b for a, b in pairwise(self.ranks) if self.duels[a, b].interval().low <= 0.5}
        return {each: f"{'≈ ' * (each in close)}{rank:.2f}" for each, rank in self.ranks.items()}


def on_every_function(results: Results, board: Board, field: Sequence[Entrant]) -> list[Entrant]:
    """Those with runs on each of the board's functions, in some dimension and instance."""
    names = {name for name, _, _ in board.tasks}
    return [
        entrant
        for entrant in field
        if names
        == {task[0] for task in board.tasks if entrant.cell(results, task).has(board.evaluations)}
    ]


def _finals(results: Results, board: Board, entrant: Entrant) -> dict[Task, Curves]:
    found = {}
    for task in board.tasks:
        if (cell := entrant.cell(results, task)).has(board.evaluations):
            seeds, best = cell.regrets(board.evaluations)
            found[task] = Curves(seeds, np.maximum(best[:, -1:], floor_of(cell, board)))
    return found
