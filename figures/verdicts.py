"""The paper's claims.

Each verdict is computed from the stored runs, by the rule that it names. In the rows of Table I
and of the precision table, the four numbers are for Ackley, Dejong, Schwefel and discrete Ackley,
and ours are expected running times.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

from collections import Counter

import pandas as pd

from figures.drawing.data import Data
from runners.analysis import claims
from runners.analysis.claims.rules import RULES, WORDS

PARTS = ("summary", "statements", "rows of tables", "rules")


def make(data: Data) -> dict[str, pd.DataFrame]:
    scaling = data.speed.get("scaling", {}).get("rows", [])
    found = claims.verdicts(data.results, scaling)
    frame = pd.DataFrame(
        [(each.claim, each.word, each.paper, each.ours, each.rule) for each in found],
        columns=["claim", "verdict", "paper", "ours", "rule"],
    )
    tabled = frame["rule"].isin(["band", "digits"])
    groups = dict(zip(PARTS[1:3], (frame[~tabled], frame[tabled]), strict=True))
    counts = [
        {"claims": name} | {word: Counter(group["verdict"])[word] for word in WORDS.values()}
        for name, group in groups.items()
    ]
    rules = pd.DataFrame(RULES.items(), columns=["rule", "meaning"])
    return {"summary": pd.DataFrame(counts), **groups, "rules": rules}
