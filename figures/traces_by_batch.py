"""PHOENICS by batch size.

Mean regret in 2-D. A batch of p points counts as p evaluations. At p = 1, λ is 0.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

from matplotlib.figure import Figure

from figures.drawing import style
from figures.drawing.data import Data, NoRuns
from figures.drawing.traces import by_batch_size, draw
from runners.protocol import paper


def make(data: Data) -> Figure:
    (figure, grid), legend = style.panels(2, 2, 2.6, sharex=True), style.Legend()
    for axes, name in zip(grid.flat, paper.FOUR, strict=True):
        draw(axes, data.results, name, by_batch_size("phoenics"), legend)
    if not legend:
        raise NoRuns("batch --p 1 2 4 8")
    style.label_axes(grid, "evaluations", "mean regret")
    return legend.draw(figure, 3)
