"""Stored runs as one pandas frame, with a row per evaluation."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from runners.store.data_files import mixed_objectives, superseded
from runners.store.reading import current, every_version, scan
from runners.store.records import IDENTITY


def evaluations(
    folders: Sequence[str | PathLike[str]], points: bool, history: bool
) -> pd.DataFrame:
    paths = [Path(folder).expanduser() for folder in folders]
    if not paths:
        raise ValueError("give at least one results folder")
    for path in paths:
        if not path.exists():
            raise FileNotFoundError(f"there is no results folder {path}")
    table = scan(paths, ["evaluation", "value", "seconds", "reported", *["x"] * points])
    table = every_version(table) if history else current(table)
    if not history:
        _warn_of_mixing(table)

    lengths = pc.list_value_length(table["value"]).to_numpy()
    columns = {}
    for name in IDENTITY + ["fingerprint", "finished"] * history:
        per_run = table[name].to_pandas()
        columns[name] = per_run.array.repeat(lengths)
    for name in ("evaluation", "value", "seconds"):
        columns[name] = pc.list_flatten(table[name]).to_numpy()
    best = np.empty(lengths.sum())
    for end, length in zip(np.cumsum(lengths), lengths, strict=True):
        np.fmin.accumulate(columns["value"][end - length : end], out=best[end - length : end])
    columns["best"] = best
    if len(reported := pc.list_flatten(table["reported"])):
        noisy = pc.list_value_length(table["reported"]).fill_null(0).to_numpy() > 0
        columns["reported"] = best.copy()
        columns["reported"][noisy.repeat(lengths)] = reported.to_numpy()
    if points:
        numbers = pc.list_flatten(table["x"], recursive=True).to_numpy()
        dims = np.asarray(columns["dim"], dtype=np.int64)
        starts = np.cumsum(dims) - dims
        for axis in range(dims.max(initial=0)):
            coordinates = numbers.take(starts + axis, mode="clip")
            columns[f"x{axis + 1}"] = np.where(axis < dims, coordinates, np.nan)
    return pd.DataFrame(columns, copy=False)


def _warn_of_mixing(table: pa.Table) -> None:
    columns = ["method", "objective", "fingerprint", "data_files"]
    runs = table.select([*columns, "finished"]).sort_by([("finished", "descending")])
    records = runs.select(columns).to_pylist()
    changed = sorted(set(filter(None, superseded(records))))
    notes = [f"Some of these runs read {path} before it changed." for path in changed]
    for note in notes + mixed_objectives(records):
        warnings.warn(note, stacklevel=4)
