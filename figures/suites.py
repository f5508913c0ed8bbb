"""The leaderboard, suite by suite.

Mean rank by regret after 200 evaluations; lower is better. A rank is 1, plus the share of pairs of
runs lost to each rival, on the problems and seeds that the two have in common. ≈ marks a place that
is too close to the next better one to order. In the second column, values at or below the paper's
threshold tie, so further digits earn nothing. Columns with different methods cannot be compared.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import pandas as pd

from figures.drawing.data import Data, NoRuns
from runners.analysis import ranking
from runners.analysis.duels import League, on_every_function
from runners.analysis.formatting import GAP

OPEN = ("",)


def make(data: Data) -> pd.DataFrame:
    columns = {}
    for board in ranking.headline_boards():
        league = League(data.results, board, on_every_function(data.results, board, data.entrants))
        if len(league.ranks) > 1:
            columns[board.title] = league.texts()
    if not columns:
        raise NoRuns
    order = dict.fromkeys(entrant for column in columns.values() for entrant in column)
    return pd.DataFrame(
        {"method": str(entrant)}
        | {title: column.get(entrant, GAP) for title, column in columns.items()}
        for entrant in order
    )
