"""The paper's claims.

A verdict holds however the paper is read, unless it says otherwise. GP is BoTorch with tuned
expected improvement, where the paper's used predictive entropy. RF is the SMAC of 2018, but for
batches and more dimensions, where it is today's. What we found is for the default reading. The
paper's own criterion counts the problems on which PHOENICS has the lower mean, with no test; the
range is over the readings.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

from collections import Counter

import pandas as pd

from figures.drawing.data import Data
from runners.analysis.claims.rules import RULES
from runners.analysis.claims.verdict import TODAYS_SMAC, Verdict, Word
from runners.protocol.readings import CLOSER

PARTS = (
    "statements",
    "rows of tables",
    "with other choices",
    "under each reading",
    "summary",
    "rules",
)
OPEN = PARTS[:3]


def make(data: Data) -> dict[str, pd.DataFrame]:
    groups = dict(zip(PARTS, (data.statements, data.table_verdicts), strict=False))
    by_reading = [
        {"claim": verdict.claim, "with": str(case), "verdict": each.word, "we found": each.found}
        | {"by the paper's criterion": str(each.by_means or ""), "rule": verdict.rule}
        for verdict in (*data.statements, *data.table_verdicts)
        for case, each in {**verdict.judgements, **verdict.beside}.items()
    ]
    has_closer = data.results.group(CLOSER.label(), "ackley").has()
    counts = [
        {"claims": name} | {word: Counter(each.word for each in group)[word] for word in Word}
        for name, group in groups.items()
    ]
    return {name: rows(group) for name, group in groups.items()} | {
        "under each reading": pd.DataFrame(by_reading),
        "with other choices": other_choices([*data.statements, *data.table_verdicts], has_closer),
        "summary": pd.DataFrame(counts),
        "rules": pd.DataFrame(RULES.items(), columns=["rule", "meaning"]),
    }


def rows(verdicts: list[Verdict]) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "the paper says": each.claim,
            "we found": f"{each.default.found} {each.readings}".strip(),
            "by the paper's criterion": each.by_means,
            "verdict": each.word,
            "figure": each.figure,
        }
        for each in verdicts
    )
    return frame.loc[:, (frame != "").any()]


def other_choices(verdicts: list[Verdict], has_closer: bool) -> pd.DataFrame:
    """Today's SMAC beside the paper's, and the verdicts that our least distance changes."""
    listed = [
        (verdict.claim, case.choices[-1], each.found, verdict.default.word, each.word)
        for verdict in verdicts
        for case, each in verdict.beside.items()
        if case.smac == TODAYS_SMAC or (has_closer and each.word != verdict.default.word)
    ]
    columns = ["the paper says", "with", "we found", "the default reading gives", "this gives"]
    return pd.DataFrame(listed, columns=columns)
