"""Points sampled on Michalewicz.

One run of each method from the same two points (squares). Later points are more opaque. PHOENICS
proposes three points a batch, for λ = 1, 0 and -1.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import numpy as np
from matplotlib.figure import Figure

import objectives
from figures.contours import surface
from figures.drawing import style
from figures.drawing.data import Data, NoRuns
from figures.drawing.traces import THREE
from runners.protocol import studies
from runners.protocol.run import BUDGET, Setting

NAME = "michalewicz"


def make(data: Data) -> Figure:
    (figure, grid), legend = (
        style.panels(2, 3, 2.9, height_ratios=(3, 2), sharey="row"),
        style.Legend(),
    )
    for (above, below), (method, _) in zip(grid.T, THREE, strict=True):
        above.contourf(*surface(objectives.get(NAME)), 12, cmap="Greys_r", alpha=0.45)
        above.set(title=method, xlabel="x₁", ylabel="x₂")
        below.set(xlabel="evaluation", ylabel="value")
        p = studies.SAMPLES_BATCH if method == "phoenics" else 1
        runs = data.results.at(Setting(method, NAME, 2, 0, p, 2)).runs()
        for run in [run for run in runs if run["seed"] == 0 and not run["thin"]]:
            points, values = run["x"][:BUDGET], run["value"][:BUDGET]
            chosen = np.arange(2, BUDGET)
            for place, (label, name) in enumerate(_kinds(method)):
                rows = chosen[place::p]
                look = style.look(name) | {"linestyle": ""}
                dots = {"c": look["color"], "marker": look["marker"], "s": 13, "linewidths": 0}
                above.scatter(
                    *points[rows].T, alpha=0.25 + 0.75 * rows / BUDGET, clip_on=False, **dots
                )
                below.scatter(rows + 1, values[rows], **dots)
                legend.add(label, look, 1)
            above.plot(*points[:2].T, "s", color="black", markersize=7)
    if not legend:
        raise NoRuns
    return legend.draw(figure, 5)


def _kinds(method: str) -> list[tuple[str, str]]:
    if method != "phoenics":
        return [(method, method)]
    return [(f"λ = {lam}", studies.lambda_label(lam)) for lam in reversed(studies.LAMBDAS)]
