"""Paired comparisons of two methods, and their correction for being many."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from phoenics.checks import Array
from runners.analysis.cells import Curves
from runners.analysis.measures import Interval

ALPHA = 0.05
STEPPED = ("funnel", "double-well", "discrete-", "wider:steps", "wider:terraces")
# Added to a regret before its logarithm is taken: one step, or what is as good as solved.
STEP, SOLVED = 1.0, 1e-6
FEWEST_PAIRS = 3


def is_stepped(objective: str) -> bool:
    return any(word in objective for word in STEPPED)


def log_regret(regrets: Array, objective: str) -> Array:
    offset = STEP if is_stepped(objective) else SOLVED
    return np.log10(np.clip(np.nan_to_num(regrets, nan=np.inf), 0, 1e300) + offset)


def t_interval(values: Array, alpha: float) -> Interval:
    """Of the mean. The bootstrap cannot reach the tails that many comparisons need."""
    if len(values) < FEWEST_PAIRS:
        return Interval(float(values.mean()) if len(values) else math.nan, -math.inf, math.inf)
    reach = stdtrit(len(values) - 1, 1 - alpha / 2) * values.std(ddof=1) / math.sqrt(len(values))
    return Interval(values.mean(), values.mean() - reach, values.mean() + reach)


def paired_finals(first: Curves, second: Curves) -> tuple[Array, Array]:
    """The last values of each, on the seeds that the two have in common."""
    _, left, right = np.intersect1d(first.seeds, second.seeds, return_indices=True)
    return first.final[left], second.final[right]


class Contrast(NamedTuple):
    """Differences in log regret, seed by seed. Below 0, the first method is the better."""

    differences: Array

    @classmethod
    def of(cls, first: Curves, second: Curves, objective: str) -> "Contrast":
        ours, theirs = paired_finals(first, second)
        return cls(log_regret(ours, objective) - log_regret(theirs, objective))

    @property
    def mean(self) -> float:
        return float(self.differences.mean()) if len(self.differences) else math.nan

    @property
    def tied(self) -> bool:
        return len(self.differences) >= FEWEST_PAIRS and not self.differences.any()

    @property
    def p_value(self) -> float:
        """Two-sided, by the paired t test. Equal differences have no spread: the sign test."""
        pairs = len(self.differences)
        if pairs < FEWEST_PAIRS or self.tied:
            return 1.0
        if np.ptp(self.differences) < 1e-12:
            return 2 * 0.5**pairs
        error = self.differences.std(ddof=1) / math.sqrt(pairs)
        return float(2 * stdtr(pairs - 1, -abs(self.mean) / error))

    def ratio_text(self) -> str:
        """The ratio of the regrets, with its 95% interval."""
        pairs = len(self.differences)
        if pairs < FEWEST_PAIRS:
            return f"{10**self.mean:.2g}" if pairs else "-"
        ratios = 10 ** np.clip(t_interval(self.differences, ALPHA), -300, 300)
        return "{:.2g} [{:.2g}, {:.2g}]".format(*ratios)


def holm(p_values: Sequence[float], alpha: float = ALPHA) -> list[bool]:
    """Which tests reject, with a chance of at most `alpha` that any does so wrongly."""
    rejected = [False] * len(p_values)
    for place, index in enumerate(np.argsort(p_values)):
        if p_values[index] > alpha / (len(p_values) - place):
            break
        rejected[index] = True
    return rejected


def is_better(contrasts: Sequence[Contrast]) -> list[bool | None]:
    """For one family of contrasts: shown better, shown worse or tied on every seed, or open."""
    tested = [i for i, each in enumerate(contrasts) if len(each.differences) >= FEWEST_PAIRS]
    findings: list[bool | None] = [None] * len(contrasts)
    for i, sure in zip(tested, holm([contrasts[i].p_value for i in tested]), strict=True):
        if sure or contrasts[i].tied:
            findings[i] = contrasts[i].mean < 0
    return findings
