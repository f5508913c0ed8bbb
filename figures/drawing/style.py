"""One look for every figure."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, IdentityTransform

from phoenics.base.checks import Array
from runners.analysis.boards import TIE
from runners.analysis.measures import mean_and_error

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.linewidth": 1.4,
        "lines.markersize": 4.5,
        "pdf.fonttype": 42,
    }
)
WIDTH = 11.0  # inches

# Colours of Okabe and Ito, and of Paul Tol, with dashes and markers that differ as well.
LOOKS = {
    "phoenics": ("#D55E00", "-", "o"),
    "phoenics-plus": ("#000000", "-", "*"),
    "phoenics[lambdas=-1]": ("#E69F00", "--", "v"),
    "phoenics[lambdas=1]": ("#882255", "-.", "^"),
    "botorch-gp": ("#0072B2", "-", "s"),
    "smac-rf": ("#009E73", "-", "D"),
    "smac-2018": ("#117733", "--", "d"),
    "smac-2018[defaults=True]": ("#44AA99", ":", "x"),
    "optuna-gp": ("#56B4E9", "--", "P"),
    "optuna-tpe": ("#CC79A7", "--", "X"),
    "cma-es": ("#E69F00", "-.", "p"),
    "cobyqa": ("#882255", "--", "^"),
    "bads": ("#332288", "-", "v"),
    "lq-cma-es": ("#999933", "-.", "h"),
    "slsqp": ("#AA4499", ":", "<"),
    "ngopt": ("#DDCC77", "-", "H"),
    "turbo": ("#0072B2", ":", ">"),
    "random": ("#999999", ":", "."),
    "botorch-pes": ("#6699CC", "-.", "<"),
    "skopt-gp": ("#88CCEE", ":", ">"),
    "skopt-rf": ("#661100", ":", "8"),
}
OTHER_COLOURS = ("#AA4499", "#DDCC77", "#44AA99", "#661100", "#CC6677")
BY_BATCH_SIZE = {1: ":", 2: "-.", 4: "-", 8: "--"}
GUIDE: dict[str, Any] = {"color": "#555555", "linestyle": (0, (5, 3)), "linewidth": 0.8}


def look(method: str) -> dict[str, Any]:
    code = zlib.crc32(method.encode())
    other = (OTHER_COLOURS[code % 5], (0, (4 + code % 3, 1, 1, 1, 1, 1)), "hH8"[code % 3])
    return dict(zip(("color", "linestyle", "marker"), LOOKS.get(method, other), strict=True))


def line(method: str) -> dict[str, Any]:
    return look(method) | {"marker": ""}


def literal(text: object) -> str:
    """Matplotlib would read dollar signs in a user's name as mathematics."""
    return str(text).replace("$", r"\$")


def panels(rows: int, columns: int, height: float = 2.4, **shared: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(WIDTH, rows * height + 0.6), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared)


def band(axes: Axes, x: Any, runs: Array, style: dict[str, Any], log: bool) -> None:
    """The mean over the rows of `runs`, with one and two bootstrap standard errors."""
    finite = np.isfinite(runs).all(axis=0)
    errors(axes, np.asarray(x)[finite], *mean_and_error(runs[:, finite]), style, log)


def errors(
    axes: Axes, x: Any, mean: Array, error: Array, style: dict[str, Any], log: bool = False
) -> None:
    """For a log axis the errors are those of the mean's logarithm, which cannot pass zero."""
    mean = np.maximum(mean, TIE) if log else mean
    axes.plot(x, mean, **style)
    for reach in np.multiply.outer([[-1, 1], [-2, 2]], error):
        edges = mean * np.exp(reach / mean) if log else mean + reach
        axes.fill_between(x, *edges, color=style["color"], linewidth=0, alpha=0.13)


def logarithmic(axes: Axes) -> None:
    """The range follows the lines, and not their bands."""
    heights = np.concatenate([[], *(np.asarray(each.get_ydata(), float) for each in axes.lines)])
    if len(heights):
        axes.set_ylim(heights.min() / 2, heights.max() * 2)
        axes.set_yscale("log")


class Legend:
    """One legend under a figure, which also gives the number of runs behind each line."""

    def __init__(self) -> None:
        self._entries: dict[str, tuple[dict[str, Any], set[int]]] = {}

    def __bool__(self) -> bool:
        return any(counts for _, counts in self._entries.values())

    def add(self, label: object, style: dict[str, Any], runs: int | None = None) -> None:
        counts = self._entries.setdefault(str(label), (style, set()))[1]
        counts.update([runs] if runs else [])

    def draw(self, figure: Figure, columns: int = 4) -> Figure:
        entries = sorted(self._entries.items(), key=lambda entry: not entry[1][1])
        handles = [Line2D([], [], **style) for _, (style, _) in entries]
        labels = [literal(label) + _runs(counts) for label, (_, counts) in entries]
        figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=3)
        return figure


def label_axes(grid: Any, x: str, y: str) -> None:
    for axes in grid[-1]:
        axes.set_xlabel(x)
    for axes in grid[:, 0]:
        axes.set_ylabel(y)


def rows_named(axes: Axes, names: Sequence[object]) -> None:
    axes.set_yticks(range(len(names)), list(map(literal, names)))
    axes.set_ylim(len(names) - 0.5, -0.5)


def cell_labels(axes: Axes, labels: Mapping[tuple[int, int], str]) -> None:
    """Centred on each (x, y). As outlines, hundreds draw many times faster than as texts."""
    outlines = PathCollection(
        list(map(_outline, labels.values())),
        sizes=[1],
        offsets=list(labels) or None,
        offset_transform=axes.transData,
        transform=IdentityTransform(),
        color="black",
        linewidth=0,
    )
    axes.add_collection(outlines, autolim=False)


@cache
def _outline(text: str, size: float = 8) -> Path:
    path = TextPath((0, 0), text, size=size)
    middle = (path.vertices[:, 0].min() + path.vertices[:, 0].max()) / 2
    return path.transformed(Affine2D().translate(-middle, -0.36 * size))  # half a digit's height


def _runs(counts: Iterable[int]) -> str:
    if not (sizes := sorted(counts)):
        return ""
    span = str(sizes[0]) if len(sizes) == 1 else f"{sizes[0]}–{sizes[-1]}"
    return f", {span} run" + "s" * (span != "1")
