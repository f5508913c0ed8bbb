"""PHOENICS against the stand-ins for GP and RF.

Mean regret in 2-D. As in the paper, the marks compare means and are not tests: * where PHOENICS at
p = 4 ends lower than both stand-ins, and † where it ends lower than at every fixed λ. Each
comparison uses the common seeds. The table has the ratios that the verdicts test: of PHOENICS'
regret to the other's, as a geometric mean with its 95% interval.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import pandas as pd
from matplotlib.figure import Figure

import objectives
from figures.drawing.data import Data
from figures.drawing.traces import BY_LAMBDA, THREE, Line, fifteen_panels
from runners.analysis.cells import Results
from runners.analysis.claims.statements import by_function
from runners.analysis.significance import paired_finals

PARTS = ("ratios",)
MARKS = {"*": list(map(Line.of, THREE[1:])), "†": BY_LAMBDA}


def make(data: Data) -> dict[str, Figure | pd.DataFrame]:
    figure = fifteen_panels(data.results, list(map(Line.of, THREE)))
    for axes, name in zip(figure.axes, objectives.NAMES, strict=True):
        axes.set_title(f"{name} {marks(data.results, name)}".strip())
    ratios = {
        line.label: [contrast.ratio_text() for contrast in by_function(data.results, line.method)]
        for lines in MARKS.values()
        for line in lines
    }
    return {"": figure, "ratios": pd.DataFrame({"function": objectives.NAMES, **ratios})}


def marks(results: Results, name: str) -> str:
    ours = results.cell("phoenics", name).regrets()

    def is_lower(rival: Line) -> bool:
        first, second = paired_finals(ours, results.cell(rival.method, name, rival.p).regrets())
        return bool(first.sum() < second.sum())

    return "".join(mark for mark, rivals in MARKS.items() if all(map(is_lower, rivals)))
