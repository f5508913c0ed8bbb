"""How often each method beats each other one.

The percentage of pairs of runs in which the row's method has a lower regret than the column's,
with ties as halves, on the problems and seeds that the two have in common. A number is in
brackets if its 95% interval includes 50. The tables have the intervals.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from figures.drawing import style
from figures.drawing.data import Data, NoRuns
from runners.analysis import boards
from runners.analysis.ranking import Ranking, on_every_function

BUDGETS = (25, 50, 100, 200)
BOARDS = [board for board in boards.headline_boards() if not board.to_threshold]
NAMES = dict(zip(("paper", "BBOB", "CEC 2022", "CEC 2011"), BOARDS, strict=True))
PARTS = (*NAMES, *(f"{name} intervals" for name in NAMES))


def make(data: Data) -> dict[str, Figure | pd.DataFrame]:
    parts: dict[str, Figure | pd.DataFrame] = {}
    for name, board in NAMES.items():
        field = on_every_function(data.results, board, data.ranked_methods)
        if len(field) < 2:
            continue
        rankings = {n: Ranking(data.results, board._replace(evaluations=n), field) for n in BUDGETS}
        order = list(rankings[BUDGETS[-1]].ranks)
        figure, grid = style.panels(2, 2, 0.8 + 0.24 * len(order), sharex=True, sharey=True)
        for axes, (budget, ranking) in zip(grid.flat, rankings.items(), strict=True):
            _matrix(axes, ranking, order)
            axes.set_title(f"{board.title}, {budget} evaluations")
        parts[name] = figure
        parts[f"{name} intervals"] = pd.DataFrame(
            {"evaluations": budget, "method": str(first), "against": str(second)}
            | {
                key: f"{100 * x:.0f}"
                for key, x in zip(("won, %", "from", "to"), comparison.interval(), strict=True)
            }
            | {"pairs": round(comparison.pairs)}
            for budget, ranking in rankings.items()
            for (first, second), comparison in ranking.comparisons.items()
            if comparison.pairs and order.index(first) < order.index(second)
        )
    if not parts:
        raise NoRuns
    return parts


def _matrix(axes: Axes, ranking: Ranking, order: list[boards.RankedMethod]) -> None:
    shares = np.full((len(order), len(order)), np.nan)
    labels = {}
    for (first, second), comparison in ranking.comparisons.items():
        if comparison.pairs:
            row, column = order.index(first), order.index(second)
            shares[row, column], text = comparison.share, f"{100 * comparison.share:.0f}"
            labels[column, row] = text if comparison.is_decided() else f"({text})"
    style.cell_labels(axes, labels)
    axes.imshow(shares, cmap="RdBu", vmin=-0.4, vmax=1.4, aspect="auto")
    axes.set_xticks(range(len(order)), list(map(style.literal, order)), rotation=40, ha="right")
    style.rows_named(axes, order)
