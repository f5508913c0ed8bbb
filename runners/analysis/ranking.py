"""How often one method beats another, and the mean ranks that follow from it."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from phoenics.base.checks import Array, Indices
from runners.analysis.boards import Board, RankedMethod, Task, floor_of
from runners.analysis.measures import ALPHA, Interval, wins
from runners.analysis.results import Curves, Results

RESAMPLES = 1000
Pair = tuple[RankedMethod, RankedMethod]


class Standing(NamedTuple):
    rank: Interval
    runs: int


class PairedComparison(NamedTuple):
    share: float  # of pairs of runs won, with ties as halves; every problem weighs the same
    pairs: float  # as many as would be worth the same at equal weights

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


class Ranking:
    """All paired comparisons on one board. A method need not have run every problem."""

    def __init__(self, results: Results, board: Board, field: Sequence[RankedMethod]) -> None:
        finals = {ranked: _finals(results, board, ranked) for ranked in field}
        self._finals = finals = {ranked: found for ranked, found in finals.items() if found}
        self.problems = {ranked: len(found) for ranked, found in finals.items()}
        self._losses = {
            (a, b): {t: _losses(finals[a][t], finals[b][t]) for t in finals[a] if t in finals[b]}
            for a, b in combinations(finals, 2)
        }
        self.comparisons: dict[Pair, PairedComparison] = {}
        for (a, b), by_task in self._losses.items():
            lost = [each for _, each in by_task.values()]
            share = float(np.mean([each.mean() for each in lost])) if lost else math.nan
            pairs = len(lost) ** 2 / sum(1 / len(each) for each in lost) if lost else 0
            self.comparisons[a, b] = PairedComparison(1 - share, pairs)
            self.comparisons[b, a] = PairedComparison(share, pairs)
        ranks = self._mean_ranks({(a, b): self.comparisons[b, a].share for a, b in self._losses})
        self.ranks = dict(sorted(ranks.items(), key=lambda item: item[1]))

    def intervals(self) -> dict[RankedMethod, Interval]:
        """By the Bayesian bootstrap over each problem's seeds, where there is more than one."""
        rng, seeds, weights = np.random.default_rng(0), {}, {}
        for task in dict.fromkeys(task for found in self._finals.values() for task in found):
            run = [found[task].seeds for found in self._finals.values() if task in found]
            seeds[task] = np.unique(np.concatenate(run))
            weights[task] = rng.exponential(size=(RESAMPLES, len(seeds[task])))

        def resampled(task: Task, common: Indices, lost: Array) -> Array:
            shares = weights[task][:, np.searchsorted(seeds[task], common)]
            return np.asarray(shares @ lost / shares.sum(axis=1))

        ranks = self._mean_ranks(
            {
                pair: np.mean([resampled(task, *each) for task, each in by_task.items()], axis=0)
                for pair, by_task in self._losses.items()
            }
        )
        return {
            ranked: Interval(rank, *np.quantile(ranks[ranked], [ALPHA / 2, 1 - ALPHA / 2]))
            if all(len(each.seeds) > 1 for each in self._finals[ranked].values())
            else Interval(rank, math.nan, math.nan)
            for ranked, rank in self.ranks.items()
        }

    def _mean_ranks(self, lost: Mapping[Pair, Any]) -> dict[RankedMethod, Any]:
        """1, plus the share lost to each rival. With equal seeds that is the usual mean rank."""
        ranks = dict.fromkeys(self._finals, 1.0)
        for (first, second), share in lost.items():
            known = share if self.comparisons[first, second].pairs else 0.5
            ranks[first], ranks[second] = ranks[first] + known, ranks[second] + (1 - known)
        return ranks

    def texts(self) -> dict[RankedMethod, str]:
        """Each mean rank, marked unless the one before it is shown to beat it."""
        close = {b for a, b in pairwise(self.ranks) if self.comparisons[a, b].interval().low <= 0.5}
        return {each: f"{'≈ ' * (each in close)}{rank:.2f}" for each, rank in self.ranks.items()}


def standings(
    results: Results, board: Board, field: Sequence[RankedMethod]
) -> dict[RankedMethod, Standing]:
    """Of the methods that have runs on all of the board's problems, the best first."""
    runs = {
        ranked: [len(ranked.group(results, task).runs(board.evaluations)) for task in board.tasks]
        for ranked in field
        if all(ranked.group(results, task).has(board.evaluations) for task in board.tasks)
    }
    intervals = Ranking(results, board, list(runs)).intervals()
    return {ranked: Standing(rank, sum(runs[ranked])) for ranked, rank in intervals.items()}


def on_every_function(
    results: Results, board: Board, field: Sequence[RankedMethod]
) -> list[RankedMethod]:
    """Those with runs on each of the board's functions, in some dimension and instance."""
    names = {name for name, _, _ in board.tasks}
    return [
        ranked
        for ranked in field
        if names
        == {task[0] for task in board.tasks if ranked.group(results, task).has(board.evaluations)}
    ]


def _finals(results: Results, board: Board, ranked: RankedMethod) -> dict[Task, Curves]:
    found = {}
    for task in board.tasks:
        if (group := ranked.group(results, task)).has(board.evaluations):
            seeds, best = group.regrets(board.evaluations)
            found[task] = Curves(seeds, np.maximum(best[:, -1:], floor_of(group, board)))
    return found


def _losses(first: Curves, second: Curves) -> tuple[Indices, Array]:
    """The seeds in common, and whether the first loses on each, with ties as halves."""
    ours, theirs = first.final, second.final
    if first.seeds.tobytes() == second.seeds.tobytes():  # the usual case, and far quicker
        return first.seeds, wins(theirs, ours)
    common, left, right = np.intersect1d(
        first.seeds, second.seeds, assume_unique=True, return_indices=True
    )
    if len(common):
        ours, theirs = ours[left, None], theirs[right, None]
    else:  # each run against all of the rival's, of which the fewer count
        common, ours, theirs = first.seeds[: len(theirs)], ours[: len(theirs), None], theirs[None]
    return common, wins(theirs, ours).mean(axis=1)
