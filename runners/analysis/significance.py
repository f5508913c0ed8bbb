"""Whether one set of runs is better than another, and the correction for asking many times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from phoenics.base.checks import Array
from runners.analysis.measures import ALPHA, FEWEST_RUNS, wins

MATTERS = 0.6  # the least share of pairs won that is an advantage worth having
PERMUTATIONS = 19_999
EXACT_UP_TO = 20  # runs in the smaller set
# Made-up placements keep the spread honest when nearly all runs tie, as in Agresti and Coull.
PADDING = (0.0, 0.0, 1.0, 1.0)


class Outcome(Enum):
    WON = "better"
    LOST = "worse"
    LEVEL = "about equal"  # any advantage is too small to matter
    OPEN = "undecided"


@dataclass(frozen=True, eq=False)
class Comparison:
    """All runs of two methods, unpaired. Lower is better, and runs that were cut off tie."""

    ours: Array
    theirs: Array

    @property
    def testable(self) -> bool:
        return min(len(self.ours), len(self.theirs)) >= FEWEST_RUNS

    @cached_property
    def _won(self) -> Array:
        return wins(self.ours[:, None], self.theirs)

    @property
    def share_won(self) -> float:
        """Of all pairs of runs, with ties as halves."""
        return float(self._won.mean()) if self._won.size else math.nan

    def resampled_shares(self, rng: np.random.Generator, repeats: int) -> Array:
        """By a bootstrap over both sets of runs."""
        ours, theirs = (rng.multinomial(n, [1 / n] * n, repeats) / n for n in self._won.shape)
        return np.asarray(((ours @ self._won) * theirs).sum(axis=1))

    @cached_property
    def p_value(self) -> float:
        """Two-sided, by the rank sum."""
        pooled = np.concatenate([self.ours, self.theirs])
        levels, counts = np.unique(pooled, return_counts=True)
        if not self.testable or len(levels) == 1:
            return 1.0
        if counts.max() == 1:
            small = min(len(self.ours), len(self.theirs)) <= EXACT_UP_TO
            method = "exact" if small else "asymptotic"
            return float(stats.mannwhitneyu(self.ours, self.theirs, method=method).pvalue)
        ranks = np.repeat(np.cumsum(counts) - (counts - 1) / 2, counts)
        test = stats.monte_carlo_test(
            np.argsort(pooled) < len(self.ours),
            lambda size: _random_places(len(pooled), len(self.ours)),
            lambda is_ours, axis: np.einsum("...i,i", is_ours, ranks),
            vectorized=True,
            n_resamples=PERMUTATIONS,
        )
        return float(test.pvalue)

    @property
    def p_too_small(self) -> float:
        """One-sided, against a share of `MATTERS` or more, with Brunner and Munzel's spread."""
        if not self.testable:
            return 1.0
        placements = [np.append(self._won.mean(axis=axis), PADDING) for axis in (0, 1)]
        error = math.sqrt(sum(each.var(ddof=1) / len(each) for each in placements))
        return float(stats.t.cdf((self.share_won - MATTERS) / error, min(self._won.shape) - 1))


@lru_cache(maxsize=8)
def _random_places(runs: int, ours: int) -> NDArray[np.bool_]:
    """For each permutation, which places in the order of all runs are ours."""
    rng = np.random.default_rng(0)
    return rng.multivariate_hypergeometric([1] * runs, ours, PERMUTATIONS, "count").astype(bool)


def holm(p_values: Sequence[float], alpha: float = ALPHA) -> list[bool]:
    """Which tests reject, with a chance of at most `alpha` that any does so wrongly."""
    rejected = [False] * len(p_values)
    for place, index in enumerate(np.argsort(p_values)):
        if p_values[index] > alpha / (len(p_values) - place):
            break
        rejected[index] = True
    return rejected


def outcomes(family: Sequence[Comparison]) -> list[Outcome]:
    differs = holm([each.p_value for each in family])
    too_small = holm([each.p_too_small for each in family], ALPHA / 2)
    return list(map(_outcome, family, differs, too_small))


def _outcome(comparison: Comparison, differs: bool, too_small: bool) -> Outcome:
    """One rule for the size of an effect, in either direction and however sure it is."""
    share = round(comparison.share_won, 12)
    if differs and max(share, round(1 - share, 12)) >= MATTERS:
        return Outcome.WON if share > 0.5 else Outcome.LOST
    return Outcome.LEVEL if too_small else Outcome.OPEN
