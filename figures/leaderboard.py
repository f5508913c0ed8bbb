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
from runners.analysis import boards
from runners.analysis.formatting import GAP
from runners.analysis.ranking import Ranking, standings

PARTS = ("ranks",)


def make(data: Data) -> dict[str, Figure | pd.DataFrame]:
    shown = {
        f"{board.title}, {board.evaluations} evaluations": (board, found)
        for board in boards.standard_boards()
        if len(found := standings(data.results, board, data.ranked_methods)) > 1
    }
    if not shown:
        raise NoRuns
    order = list(dict.fromkeys(ranked for _, found in shown.values() for ranked in found))
    figure, grid = style.panels(math.ceil(len(shown) / 3), 3, 0.8 + 0.19 * len(order), sharey=True)
    for axes, (title, (_, found)) in zip(grid.flat, shown.items(), strict=False):
        for ranked, (rank, runs) in found.items():
            row, look = order.index(ranked), style.look(ranked.method)
            axes.plot([rank.low, rank.high], [row, row], color=look["color"])
            axes.plot(rank.value, row, **look, markersize=7)
            axes.text(1, row, f"{runs} runs", transform=axes.get_yaxis_transform(), **_NOTE)
        axes.set(title=title, xlim=(0.7, 1.25 * len(found) + 0.5), xlabel="mean rank")
        axes.set_xticks(range(1, len(found) + 1, math.ceil(len(found) / 8)))
        style.rows_named(axes, order)
    for axes in grid.flat[len(shown) :]:
        axes.set_visible(False)
    rows = []
    for title, (board, found) in shown.items():
        texts = Ranking(data.results, board, list(found)).texts()
        rows.append({"board": title} | {str(each): texts.get(each, GAP) for each in order})
    return {"": figure, "ranks": pd.DataFrame(rows)}


_NOTE: dict = {"ha": "right", "va": "center", "fontsize": 7, "color": "#555555"}
