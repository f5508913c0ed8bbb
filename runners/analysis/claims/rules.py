"""The rules behind the verdicts. docs/statistics.md gives their error rates."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import betaincinv, stdtrit

from phoenics.checks import Array
from runners.analysis.claims.verdict import Word
from runners.analysis.measures import ALPHA, FEWEST_RUNS, Hits, Interval, t_interval

BAND = 2.0  # a number is reproduced within this factor
LINEAR = 1.25  # the largest exponent that counts as linear
FEWEST_SUCCESSES = 5  # for their mean, since times to success are skewed

RULES = {
    "wins": "All runs of two methods are compared by the rank sum of their regrets after 200 "
    "evaluations, by a permutation test where runs tie, with Holm's correction at 5% over the "
    "claim's comparisons. A comparison is won or lost if it is significant. Otherwise it is level "
    "if PHOENICS is shown to win under 60% of pairs of runs, and open if not. A claim of k wins "
    "is reproduced with k wins, and not reproduced once losses put k out of reach. If that takes "
    "level comparisons too, the advantage is too small to matter.",
    "speed": "As for wins, on the evaluations to the threshold. Runs that have not reached it "
    "after 200 evaluations tie for last.",
    "band": "A number is reproduced if our interval lies within a factor of 2 of it, and not "
    "reproduced if the interval lies wholly outside. A single cell has a 95% interval, and those "
    "behind a statement hold together at 95% (Bonferroni). All runs count up to 200 evaluations. "
    "At p = 1 the paper does not give λ, so the most favourable of -1, 0 and 1 counts.",
    "slope": "The exponent is fitted to the timed cost of one ask, from n = 200 on. It is linear "
    "if its 97.5% interval lies below 1.25, and not if it lies above.",
    "match": "Not reproduced if any run of a stand-in has a loss under 100 within 150 "
    "evaluations, or if none of 50 PHOENICS runs has within 150 batches. Reproduced if PHOENICS "
    "has one, and 20 runs of each stand-in have none.",
    "digits": "The computed minimum, rounded like the printed one, must equal it.",
}


def at_least(needed: int, words: Iterable[Word]) -> Word:
    listed = list(words)
    spare = len(listed) - needed
    if not listed:
        return Word.OPEN
    if listed.count(Word.YES) >= needed:
        return Word.YES
    if listed.count(Word.NO) > spare:
        return Word.NO
    return Word.SMALL if listed.count(Word.NO) + listed.count(Word.SMALL) > spare else Word.OPEN


def every(words: Iterable[Word]) -> Word:
    listed = list(words)
    return at_least(len(listed), listed)


def within(interval: Interval, low: float, high: float) -> Word:
    if low <= interval.low and interval.high <= high:
        return Word.YES
    return Word.NO if interval.high < low or interval.low > high else Word.OPEN


def success_interval(hits: Hits, alpha: float) -> Interval:
    """Of the mean evaluations among the runs that succeed."""
    spent = hits.spent[hits.success]
    if len(spent) < FEWEST_SUCCESSES:
        return Interval(hits.mean_among_successes, 0.0, math.inf)
    return _on_a_log_scale(spent.mean(), spent / spent.mean() - 1, alpha)


def ert_interval(hits: Hits, alpha: float) -> Interval:
    """A t interval for the logarithm of the ratio. Failed runs also bound it from below."""
    runs, successes = len(hits.spent), int(hits.success.sum())
    value = hits.spent.sum() / successes if successes else (math.inf if runs else math.nan)
    low, high = 0.0, math.inf
    if successes and runs >= FEWEST_RUNS:
        residuals = (hits.spent - value * hits.success) / hits.spent.mean()
        _, low, high = _on_a_log_scale(value, residuals, alpha / 2)
    if successes < runs:
        # Clopper and Pearson's bound on the chance of success; each failure costs a whole run.
        chance = betaincinv(successes + 1, runs - successes, 1 - alpha / 4)
        low = max(low, hits.spent[~hits.success].min() * (1 - chance) / chance)
    return Interval(value, low, high)


def exponent(sizes: Array, costs: Array, groups: Array) -> Interval:
    """The slope of log cost against log size, with an intercept for each group."""
    design = np.column_stack([np.log(sizes), groups[:, None] == np.unique(groups)])
    spare = len(costs) - design.shape[1]
    if spare < 1 or len(np.unique(sizes)) < 2:
        return Interval(math.nan, -math.inf, math.inf)
    inverse = np.linalg.pinv(design)
    fitted = inverse @ np.log(costs)
    variance = ((np.log(costs) - design @ fitted) ** 2).sum() / spare * inverse[0] @ inverse[0]
    reach = stdtrit(spare, 1 - ALPHA / 4) * math.sqrt(variance)
    return Interval(fitted[0], fitted[0] - reach, fitted[0] + reach)


def _on_a_log_scale(value: float, relative_residuals: Array, alpha: float) -> Interval:
    reach = min(t_interval(relative_residuals, alpha).high, 50.0)
    return Interval(value, value * math.exp(-reach), value * math.exp(reach))
