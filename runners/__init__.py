"""Studies, their execution, the results store and the statistics."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from os import PathLike

    import pandas as pd

__all__ = ["load"]


def load(
    *folders: str | PathLike[str], points: bool = False, history: bool = False
) -> pd.DataFrame:
    """The finished runs in one or more results folders, with one row per stored evaluation.

    Args:
        points: add each evaluated point, as columns x1, x2, ….
        history: also give runs that were replaced after their method or objective changed.
    """
    from runners.store.evaluation_frame import (
        evaluations,  # not above: `--help` must not wait for pandas
    )

    return evaluations(folders, points, history)
