"""Mean rank by regret.

Lower is better; intervals are 95%, and absent for a method with one seed.
Each pair of methods is compared on the seeds that both have.
A method appears on a board if it has runs on all of its problems: the 15 functions in 2-D, the
seven shifted ones, and Table I's four (or the three of them that can be shifted) in more
dimensions. Ranks on boards with different methods cannot be compared. In the table, ≈ marks a place
that is too close to the next better one to order.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import math

import pandas as pd
from matplotlib.figure import Figure

from figures.drawing import style
from figures.drawing.data import Data, NoRuns
from runners.analysis import ranking
from runners.analysis.duels import League
from runners.analysis.formatting import GAP

PARTS = ("ranks",)


def make(data: Data) -> dict[str, Figure | pd.DataFrame]:
    boards = {
        f"{board.title}, {board.evaluations} evaluations": (board, found)
        for board in ranking.standard_boards()
        if len(found := ranking.standings(data.results, board, data.entrants)) > 1
    }
    if not boards:
        raise NoRuns
    order = list(dict.fromkeys(entrant for _, found in boards.values() for entrant in found))
    figure, grid = style.panels(math.ceil(len(boards) / 3), 3, 0.8 + 0.19 * len(order), sharey=True)
    for axes, (title, (_, found)) in zip(grid.flat, boards.items(), strict=False):
        for entrant, (rank, runs) in found.items():
            row, look = order.index(entrant), style.look(entrant.method)
            axes.plot([rank.low, rank.high], [row, row], color=look["color"])
            axes.plot(rank.value, row, **look, markersize=7)
            axes.text(1, row, f"{runs} runs", transform=axes.get_yaxis_transform(), **_NOTE)
        axes.set(title=title, xlim=(0.7, 1.25 * len(found) + 0.5), xlabel="mean rank")
        axes.set_xticks(range(1, len(found) + 1))
        style.rows_named(axes, order)
    for axes in grid.flat[len(boards) :]:
        axes.set_visible(False)
    rows = []
    for title, (board, found) in boards.items():
        texts = League(data.results, board, list(found)).texts()
        rows.append({"board": title} | {str(each): texts.get(each, GAP) for each in order})
    return {"": figure, "ranks": pd.DataFrame(rows)}


_NOTE: dict = {"ha": "right", "va": "center", "fontsize": 7, "color": "#555555"}
