"""Statistics of runs: expected running time, and bootstrap intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from phoenics.base.checks import Array
from runners.analysis.formatting import GAP, count

ALPHA = 0.05
RESAMPLES = 2000
FEWEST_RUNS = 3  # for an interval or a test


class Interval(NamedTuple):
    value: float
    low: float
    high: float

    def text(self) -> str:
        interval = "" if math.isnan(self.low) else f" [{self.low:.2f}, {self.high:.2f}]"
        return f"{self.value:.2f}{interval}"


class Hits(NamedTuple):
    """For each run, whether it reached the threshold, and what it spent until then or in all."""

    seeds: NDArray[np.int64]
    success: NDArray[np.bool_]
    spent: Array

    @property
    def mean_among_successes(self) -> float:
        return float(self.spent[self.success].mean()) if self.success.any() else math.nan

    def ert(self, alpha: float = ALPHA) -> Interval:
        """Evaluations spent by all runs, divided by the successes."""
        if len(self.spent) == 0:
            return Interval(math.nan, math.nan, math.nan)
        if not self.success.any():
            # Resampling says nothing here. At any lower ERT, no success would be unlikely.
            return Interval(math.inf, self.spent.sum() / -math.log(alpha / 2), math.inf)
        rows = resamples(len(self.spent))
        with np.errstate(divide="ignore"):
            resampled = self.spent[rows].sum(axis=1) / self.success[rows].sum(axis=1)
        return _interval(self.spent.sum() / self.success.sum(), resampled, alpha)

    def ert_text(self) -> str:
        if len(self.spent) == 0:
            return GAP
        value, low, high = map(count, self.ert())
        return value if len(self.spent) == 1 else f"{value} [{low}, {high}]"

    def successes_text(self) -> str:
        return f"{self.success.sum()}/{len(self.success)}"


def wins(ours: Array, theirs: Array) -> Array:
    """For each pair, 1 if ours is lower and 0 if it is higher. A tie counts as a half."""
    return np.asarray((ours < theirs) + 0.5 * (ours == theirs))


def resamples(size: int, repeats: int = RESAMPLES) -> NDArray[np.int64]:
    """Rows of indices. The generator is fixed, so that the same runs give the same table."""
    return np.random.default_rng(0).integers(size, size=(min(repeats, 10**7 // size), size))


def mean_interval(values: Array, alpha: float = ALPHA) -> Interval:
    return _interval(values.mean(), values[resamples(len(values))].mean(axis=1), alpha)


def t_interval(values: Array, alpha: float) -> Interval:
    """Of the mean. The bootstrap cannot reach the tails that many comparisons need."""
    if len(values) < FEWEST_RUNS:
        return Interval(float(values.mean()) if len(values) else math.nan, -math.inf, math.inf)
    reach = stdtrit(len(values) - 1, 1 - alpha / 2) * values.std(ddof=1) / math.sqrt(len(values))
    return Interval(values.mean(), values.mean() - reach, values.mean() + reach)


def mean_and_error(rows: Array) -> tuple[Array, Array]:
    """The mean of each column, and its bootstrap standard error."""
    counts = [np.bincount(draw, minlength=len(rows)) for draw in resamples(len(rows), 500)]
    return rows.mean(axis=0), (np.array(counts) @ rows / len(rows)).std(axis=0)


def _interval(value: float, resampled: Array, alpha: float) -> Interval:
    low, high = np.quantile(resampled, [alpha / 2, 1 - alpha / 2], method="inverted_cdf")
    return Interval(float(value), float(low), float(high))
