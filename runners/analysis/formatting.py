"""Numbers and tables as text."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

GAP = "-"


def number(value: float | np.floating | None, digits: int = 3) -> str:
    if value is None or math.isnan(value):
        return GAP
    if 10 ** (digits - 1) <= abs(float(value)) < 1e6:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def count(value: float) -> str:
    """A number of evaluations."""
    return GAP if math.isnan(value) else f"{value if value < 1e7 else math.inf:.0f}"


def duration(seconds: float) -> str:
    unit, size = ("h", 3600) if seconds >= 3600 else ("min", 60) if seconds >= 60 else ("s", 1)
    return f"{number(seconds / size, 2)} {unit}"


def rounded(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.map(lambda cell: number(cell) if isinstance(cell, float) else cell)


def plain(frame: pd.DataFrame) -> str:
    rows = [list(map(str, frame.columns)), *frame.astype(str).to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def listed(items: Iterable[str]) -> str:
    *others, last = list(items) or [""]
    return f"{', '.join(others)} and {last}" if others else last
