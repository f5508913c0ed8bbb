"""Expected running time of every method.

Evaluations spent by all runs per run that reaches the paper's threshold within 200, in 2-D, with
a 95% bootstrap interval and the successes out of the runs. Where none succeeded, the interval
starts at the least ERT for which that would not be surprising.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import pandas as pd

from figures.drawing.data import Data, NoRuns
from runners.analysis.formatting import GAP
from runners.protocol import paper

GROUPS = {
    "the four of the batch study": paper.FOUR,
    "other continuous functions": [n for n in paper.CONTINUOUS if n not in paper.FOUR],
    "other discrete functions": [n for n in paper.DISCRETE if n not in paper.FOUR],
}
PARTS = tuple(GROUPS)


def make(data: Data) -> dict[str, pd.DataFrame]:
    tables = {}
    for group, names in GROUPS.items():
        rows = []
        for entrant in data.entrants:
            cells = {name: entrant.cell(data.results, (name, 2, 0)) for name in names}
            row = {name: cell.hits(paper.THRESHOLDS[name]).text() for name, cell in cells.items()}
            if set(row.values()) != {GAP}:
                rows.append({"method": str(entrant)} | row)
        if rows:
            tables[group] = pd.DataFrame(rows)
    if not tables:
        raise NoRuns
    return tables
