"""The numbers in the paper's tables."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import objectives
from runners.analysis.claims import rules
from runners.analysis.claims.rules import BAND, best, every, within
from runners.analysis.claims.verdict import (
    SMAC_SETTINGS,
    TODAYS_SMAC,
    Case,
    Judgement,
    Verdict,
    Word,
)
from runners.analysis.measures import ALPHA, Hits, Interval, t_interval
from runners.analysis.results import Results
from runners.protocol import paper, studies
from runners.protocol.readings import DEFAULT, READINGS, Reading

PRINTED_ZERO = 0.005  # what "0.00" can hide
Measure = Callable[[Hits, float], Interval]
# The paper does not say how it counted runs that never succeed.
MEASURES: dict[str, Measure] = {
    "ERT": rules.ert_interval,
    "mean among successes": rules.success_interval,
}


class Entry(NamedTuple):
    """One printed number of evaluations to the threshold."""

    method: str
    p: int
    objective: str
    printed: int
    exponent: int = 2

    @property
    def readings(self) -> Sequence[Reading]:
        return READINGS if self.method == "phoenics" else [DEFAULT]

    def judge(
        self, results: Results, reading: Reading, measure: Measure, alpha: float = ALPHA
    ) -> tuple[Word, Interval]:
        """With the interval that comes closest, where the paper leaves λ open."""
        lambdas = studies.LAMBDAS if self.p == 1 else [0]
        ours = [reading.label(lam, self.exponent) for lam in lambdas]
        labels = ours if self.method == "phoenics" else [self.method]
        groups = [results.group(label, self.objective, self.p) for label in labels]
        threshold = paper.THRESHOLDS[self.objective]
        found = [measure(group.hits(threshold), alpha / len(groups)) for group in groups]
        word = best(within(each, self.printed / BAND, self.printed * BAND) for each in found)
        known = [each for each in found if not math.isnan(each.value)] or found
        return word, min(known, key=lambda each: abs(math.log(each.value / self.printed)))


TABLE_ONE = [
    Entry(method, p, name, printed.mean)
    for (method, p), row in paper.TABLE_ONE.items()
    for name, printed in row.items()
]
TABLE_ONE += [  # the SMAC of 2018 proposes no batch
    each._replace(method=smac)
    for smac in SMAC_SETTINGS
    for each in TABLE_ONE
    if (each.method, each.p) == (TODAYS_SMAC, 1)
]
PRECISION = [
    Entry("phoenics", studies.PAPER_BATCH, name, printed.mean, exponent)
    for exponent, row in paper.PRECISION.items()
    for name, printed in row.items()
]


def evaluation_counts(results: Results) -> Iterator[Verdict]:
    """A number holds if it does by either measure."""

    def judge(entries: list[Entry], reading: Reading) -> Judgement:
        alpha = ALPHA / len(entries) / len(MEASURES)
        judged = [
            [entry.judge(results, reading, measure, alpha) for measure in MEASURES.values()]
            for entry in entries
        ]
        near = [
            sum(
                1 / BAND <= ours.value / e.printed <= BAND
                for e, (_, ours) in zip(entries, column, strict=True)
            )
            for column in zip(*judged, strict=True)
        ]
        found = (
            f"Of {len(entries)} numbers, {near[0]} {'is' if near[0] == 1 else 'are'} within a "
            f"factor of 2 as ERT, and {near[1]} as the mean among successes."
        )
        if unrun := sum(math.isnan(row[0][1].value) for row in judged):
            found += f" For {unrun} there are no runs."
        return Judgement(every(best(word for word, _ in row) for row in judged), found)

    ours = [entry for entry in TABLE_ONE if entry.method == "phoenics"]
    for claim, figure, entries in (
        ("PHOENICS needs the evaluations that Table I gives", "table_one", ours),
        (
            "PHOENICS needs the evaluations that the precision table gives",
            "table_precision",
            PRECISION,
        ),
    ):
        yield Verdict.under_every_reading(claim, "band", figure, partial(judge, entries))

    def of_rival(method: str) -> Judgement:
        judged = judge([each for each in TABLE_ONE if each.method == method], DEFAULT)
        remark = " These are at p = 1, since the SMAC of 2018 proposes no batch."
        return judged._replace(found=judged.found + remark * (method in SMAC_SETTINGS))

    claim = "{} needs the evaluations that Table I gives"
    yield Verdict.single(claim.format("GP"), "band", "table_one", of_rival(paper.STAND_INS["GP"]))
    judged, beside = (
        {Case(smac=each): of_rival(each) for each in group}
        for group in (SMAC_SETTINGS, [TODAYS_SMAC])
    )
    yield Verdict(claim.format("RF"), "band", "table_one", judged, beside)


def random_search(results: Results) -> Iterator[Verdict]:
    for kind, names in (("continuous", paper.CONTINUOUS), ("discrete", paper.DISCRETE)):
        words, tenth = (
            [_random_search_value(results, name, budget) for name in names]
            for budget in (studies.RANDOM_BUDGET, studies.RANDOM_BUDGET // 10)
        )
        found = f"{words.count(Word.YES)} of {len(names)} values fit."
        if tenth.count(Word.YES) > words.count(Word.YES):
            found += f" With 10³ evaluations, {tenth.count(Word.YES)} do."
        claim = f"Random search with 10⁴ evaluations reaches the printed {kind} values"
        yield Verdict.single(claim, "band", "table_random_search", Judgement(every(words), found))


def minima() -> Verdict:
    """Of the table of functions. That of random search repeats them, but for one."""

    def computed(name: str, text: str) -> str:
        return f"{objectives.get(name).minimum:.{len(text.partition('.')[2])}f}"

    printed = dict.fromkeys(paper.CONTINUOUS, "0.00") | paper.MINIMA["functions"]
    words = [Word.YES if computed(*each) == each[1] else Word.NO for each in printed.items()]
    found = f"{words.count(Word.YES)} of {len(words)} agree."
    for name, text in paper.MINIMA["random search"].items():
        if (ours := computed(name, text)) != text:
            found += f" Another table has {text} for {name}, which is {ours}."
    claim = "The continuous functions have the minima in the table of functions"
    return Verdict.single(claim, "digits", "table_functions", Judgement(every(words), found))


def _random_search_value(results: Results, name: str, budget: int) -> Word:
    """The band is around the distance from the minimum, and not the value."""
    lowest = results.group("random", name, studies.RANDOM_BATCH).curves(budget).final
    minimum = objectives.get(name).minimum or 0.0
    regret = paper.THRESHOLDS[name] - minimum
    low, high = (regret / BAND, regret * BAND) if regret else (-PRINTED_ZERO, PRINTED_ZERO)
    return within(t_interval(lowest, ALPHA / len(paper.THRESHOLDS)), minimum + low, minimum + high)
