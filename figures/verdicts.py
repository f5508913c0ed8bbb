"""The paper's claims.

Each verdict holds for all four readings of the paper, unless it says otherwise. What we found is
for the default reading. The paper's own criterion counts the problems on which PHOENICS has the
lower mean, with no test; its 95% interval is in brackets.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

from collections import Counter

import pandas as pd

from figures.drawing.data import Data
from runners.analysis.claims.rules import RULES
from runners.analysis.claims.verdict import Verdict, Word

PARTS = ("statements", "rows of tables", "under each reading", "summary", "rules")
OPEN = PARTS[:2]


def make(data: Data) -> dict[str, pd.DataFrame]:
    groups = dict(zip(PARTS, (data.statements, data.table_verdicts), strict=False))
    by_reading = [
        {"claim": verdict.claim, "reading": reading, "verdict": each.word}
        | {"we found": each.found, "by the paper's criterion": each.by_means, "rule": verdict.rule}
        for verdict in (*data.statements, *data.table_verdicts)
        for reading, each in verdict.judgements.items()
    ]
    counts = [
        {"claims": name} | {word: Counter(each.word for each in group)[word] for word in Word}
        for name, group in groups.items()
    ]
    return {name: rows(group) for name, group in groups.items()} | {
        "under each reading": pd.DataFrame(by_reading),
        "summary": pd.DataFrame(counts),
        "rules": pd.DataFrame(RULES.items(), columns=["rule", "meaning"]),
    }


def rows(verdicts: list[Verdict]) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "the paper says": each.claim,
            "we found": f"{each.default.found} {each.readings}".strip(),
            "by the paper's criterion": each.default.by_means,
            "verdict": each.word,
            "figure": each.figure,
        }
        for each in verdicts
    )
    return frame.loc[:, (frame != "").any()]
