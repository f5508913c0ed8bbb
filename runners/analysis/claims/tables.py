"""The rows of the paper's tables."""

from collections.abc import Iterator

import objectives
from runners.analysis.cells import Results
from runners.analysis.claims.rules import BAND, Verdict, at_least, ert_interval, every, within
from runners.analysis.formatting import GAP, count, number
from runners.analysis.significance import ALPHA, t_interval
from runners.protocol import paper, studies

PRINTED_ZERO = 0.005  # what "0.00" can hide


def table_one(results: Results) -> Iterator[Verdict]:
    for (method, p), row in paper.TABLE_ONE.items():
        fixed = (method, p) == ("phoenics", 1)
        labels = list(map(studies.lambda_label, studies.LAMBDAS)) if fixed else [method]
        claim = f"Table I: {method}, p = {p}"
        yield _row(results, claim, row, labels, p, ALPHA / len(paper.TABLE_ONE))


def precision(results: Results) -> Iterator[Verdict]:
    for exponent, row in paper.PRECISION.items():
        claim, labels = (
            f"Precision table: {paper.SCHEDULES[exponent]}",
            [studies.precision_label(exponent)],
        )
        yield _row(results, claim, row, labels, studies.PAPER_BATCH, ALPHA / len(paper.PRECISION))


def random_search(results: Results) -> Iterator[Verdict]:
    """The band is around the distance from the minimum, and not the value."""
    for name, printed in paper.THRESHOLDS.items():
        lowest = results.cell("random", name, studies.RANDOM_BATCH).curves(studies.RANDOM_BUDGET)
        mean = t_interval(lowest.final, ALPHA / len(paper.THRESHOLDS))
        minimum = objectives.get(name).minimum or 0.0
        regret = printed - minimum
        band = (regret / BAND, regret * BAND) if regret else (-PRINTED_ZERO, PRINTED_ZERO)
        ours = "{} [{}, {}]".format(*(number(x, 5 if minimum else 3) for x in mean))
        yield Verdict(
            f"Random search, 10⁴ evaluations: {name}",
            f"{printed:g}",
            ours if len(lowest.seeds) else GAP,
            within(mean, minimum + band[0], minimum + band[1]),
            "band",
        )


def minima() -> Iterator[Verdict]:
    """The random-search table repeats the minima, but for one."""
    continuous = dict.fromkeys(paper.CONTINUOUS, "0.00")
    for table, printed in paper.MINIMA.items():
        for name, text in (continuous | printed if table == "functions" else printed).items():
            ours = f"{objectives.get(name).minimum:.{len(text.partition('.')[2])}f}"
            yield Verdict(
                f"Minimum in the table of {table}: {name}", text, ours, ours == text, "digits"
            )


def _row(
    results: Results,
    claim: str,
    row: dict[str, paper.Published],
    labels: list[str],
    p: int,
    alpha: float,
) -> Verdict:
    findings, ours = [], []
    for name, published in row.items():
        cells = [results.cell(label, name, p) for label in labels]
        hits = [cell.hits(paper.THRESHOLDS[name], cell.limit) for cell in cells]
        intervals = [ert_interval(each, alpha / len(row) / len(labels)) for each in hits]
        band = published.mean / BAND, published.mean * BAND
        findings.append(at_least(1, (within(interval, *band) for interval in intervals)))
        shown = min(
            intervals, key=lambda ert: max(ert.value / published.mean, published.mean / ert.value)
        )
        low, high = count(shown.low), count(shown.high) if shown.high < 1e6 else "inf"
        ours.append(f"{count(shown.value)} [{low}, {high}]" if len(hits[0].seeds) else GAP)
    return Verdict(
        claim, "; ".join(map(str, row.values())), "; ".join(ours), every(findings), "band"
    )
