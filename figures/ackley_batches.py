"""Ackley by batch size.

Mean regret in 2-D, against evaluations (left) and against batches (right).
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

from matplotlib.figure import Figure

from figures.drawing import style
from figures.drawing.data import Data, NoRuns
from figures.drawing.traces import THREE, by_batch_size, draw


def make(data: Data) -> Figure:
    (figure, grid), legend = style.panels(3, 2, 2.3, sharex="col"), style.Legend()
    for row, (method, _) in zip(grid, THREE, strict=True):
        for axes, per_batch in zip(row, (False, True), strict=True):
            draw(axes, data.results, "ackley", by_batch_size(method), legend, per_batch)
            axes.set_title(method)
        row[1].set_xlim(0, 50)
    if not legend:
        raise NoRuns("batch --p 1 2 4 8")
    style.label_axes(grid, "evaluations", "mean regret")
    grid[-1, 1].set_xlabel("batches")
    return legend.draw(figure)
