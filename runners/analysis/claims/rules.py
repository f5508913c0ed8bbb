"""The rules behind the verdicts. A finding is True, False, or None while it is open."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from phoenics.checks import Array
from runners.analysis.measures import Hits, Interval
from runners.analysis.significance import ALPHA, FEWEST_PAIRS, t_interval

Finding = bool | None
WORDS = {True: "reproduced", False: "not reproduced", None: "too few runs to tell"}
BAND = 2.0  # a number is reproduced within this factor
LINEAR = 1.25  # the largest exponent that counts as linear

RULES = {
    "wins": "Two methods are compared on their common seeds, by a two-sided paired t test on the "
    "logarithm of the regret after 200 evaluations (plus 10⁻⁶, or plus one step on stepped "
    "functions), with Holm's correction at 5% over the claim's comparisons. A comparison is won "
    "if it is significant in the claimed direction, lost if it is significant in the other or "
    "tied on every seed, and open otherwise. A claim of k wins is reproduced with k wins, and not "
    "reproduced once k is out of reach.",
    "speed": "As for wins, on the logarithm of the evaluations to the threshold. A run that never "
    "reaches it counts with all that it spent.",
    "band": "A number is reproduced if our interval lies within a factor of 2 of it, and not "
    "reproduced if the interval lies wholly outside. The intervals hold together at 95% over the "
    "table (Bonferroni). A row needs all of its numbers. For PHOENICS at p = 1 the paper does not "
    "give λ, so the most favourable of -1, 0 and 1 counts.",
    "slope": "The exponent is fitted to the timed cost of one ask, from n = 200 on. It is linear "
    "if its 97.5% interval lies below 1.25, and not if it lies above.",
    "match": "Not reproduced if any run of a stand-in has a loss under 100 within 150 "
    "evaluations, or if none of 50 PHOENICS runs has within 150 batches. Reproduced if PHOENICS "
    "has one, and 50 runs of each stand-in have none.",
    "digits": "The computed minimum, rounded like the printed one, must equal it.",
}


class Verdict(NamedTuple):
    claim: str
    paper: str
    ours: str
    finding: Finding
    rule: str

    @property
    def word(self) -> str:
        return WORDS[self.finding]


def at_least(needed: int, findings: Iterable[Finding]) -> Finding:
    listed = list(findings)
    if listed.count(True) >= needed:
        return True
    return False if len(listed) - listed.count(False) < needed else None


def every(findings: Iterable[Finding]) -> Finding:
    listed = list(findings)
    return at_least(len(listed), listed)


def tally(findings: Sequence[Finding]) -> str:
    return f"{findings.count(True)} won, {findings.count(False)} lost, {findings.count(None)} open"


def within(interval: Interval, low: float, high: float) -> Finding:
    if low <= interval.low and interval.high <= high:
        return True
    return False if interval.high < low or interval.low > high else None


def ert_interval(hits: Hits, alpha: float) -> Interval:
    """A t interval for the logarithm of the ratio. Failed runs also bound it from below."""
    runs, successes = len(hits.spent), int(hits.success.sum())
    value = hits.spent.sum() / successes if successes else (math.inf if runs else math.nan)
    low, high = 0.0, math.inf
    if successes and runs >= FEWEST_PAIRS:
        residuals = (hits.spent - value * hits.success) / hits.spent.mean()
        reach = min(t_interval(residuals, alpha / 2).high, 50.0)
        low, high = value * math.exp(-reach), value * math.exp(reach)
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
