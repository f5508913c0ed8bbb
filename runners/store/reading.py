"""Reading results: every file under some folders, and which of their runs are current."""

import os
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from runners.store.records import IDENTITY
from runners.store.schema import FORMAT_KEY, FORMAT_VERSION, SCHEMA, completed

STATE = ["fingerprint", "data_files", "error", "budget", "limit", "evaluations", "thin", "finished"]


class DamagedFileWarning(UserWarning):
    pass


def scan(
    folders: Iterable[Path],
    columns: Sequence[str] = (),
    methods: Collection[str] | None = None,
    objectives: Collection[str] | None = None,
) -> pa.Table:
    """Every stored row, with its identity, its state and `columns`. A folder may be absent."""
    wanted = list(dict.fromkeys([*IDENTITY, *STATE, *columns]))
    folders = list(folders)
    tables = [SCHEMA.empty_table().select(wanted)]
    seen: set[Path] = set()
    # Another command may merge files meanwhile: what vanishes is in a newer file by then.
    vanished = True
    while vanished:
        vanished = False
        for path in sorted({path for folder in folders for path in _files(folder)} - seen):
            seen.add(path)
            try:
                table = _read(path).select(wanted)
            except FileNotFoundError:
                vanished = True
                continue
            for column, names in (("method", methods), ("objective", objectives)):
                if names is not None:
                    table = table.filter(pc.is_in(table[column], pa.array(names, pa.string())))
            tables.append(table)
    return pa.concat_tables(tables)


def current(table: pa.Table) -> pa.Table:
    """One finished row per run: the longest, among those from the run's newest code."""
    runs = _finished(table)
    newest = runs.sort_values("finished").groupby(IDENTITY)["version"].transform("last")
    return _longest(table, runs[runs["version"] == newest.reindex(runs.index)], IDENTITY)


def every_version(table: pa.Table) -> pa.Table:
    return _longest(table, _finished(table), [*IDENTITY, "version"])


def failures(table: pa.Table) -> pd.DataFrame:
    """The runs whose last attempt failed."""
    runs = table.select(IDENTITY + STATE).to_pandas().sort_values("finished")
    last = runs.drop_duplicates(IDENTITY, keep="last")
    return last[last["error"].notna()]


def _finished(table: pa.Table) -> pd.DataFrame:
    runs = table.select(IDENTITY + STATE).to_pandas()
    runs["version"] = runs["fingerprint"] + runs["data_files"].fillna("")
    return runs[runs["error"].isna()]


def _longest(table: pa.Table, runs: pd.DataFrame, key: list[str]) -> pa.Table:
    # A run that is stored twice meets both requests, as the longer holds the shorter.
    promised = runs.groupby(key)[["budget", "limit"]].transform("max")
    ordered = runs.sort_values(["evaluations", "thin", "finished"], ascending=[False, True, False])
    rows = ordered.drop_duplicates(key).sort_values(key).index
    table = table.take(np.asarray(rows, dtype=np.int64))
    for name in promised:
        column = pa.array(promised.loc[rows, name], pa.int32())
        table = table.set_column(table.column_names.index(name), name, column)
    return table


def _files(folder: Path) -> Iterator[Path]:
    if folder.is_file():
        yield folder.resolve()
    for parent, subfolders, names in os.walk(folder.resolve(), onerror=_unlisted):
        subfolders[:] = [name for name in subfolders if name[0] not in "._"]
        yield from (Path(parent, name) for name in names if name[0] not in "._")


def _unlisted(error: OSError) -> None:
    if isinstance(error, PermissionError):
        warnings.warn(f"skipped {error.filename}: {error.strerror}", DamagedFileWarning, 2)


def _read(path: Path) -> pa.Table:
    """The whole file, so that a run only counts as stored if its checksums hold."""
    try:
        with path.open("rb") as stream:
            file = pq.ParquetFile(stream, page_checksum_verification=True)
            version = int((file.schema_arrow.metadata or {}).get(FORMAT_KEY, 0))
            if version == FORMAT_VERSION:
                return completed(file.read(use_threads=False))
        fault = "it is not a results file of this suite"
    except FileNotFoundError:
        raise
    except (pa.ArrowException, OSError, KeyError, ValueError) as error:
        version, fault = 0, f"it is damaged, or not a results file ({str(error).splitlines()[0]})"
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, which is newer than this release reads "
            f"({FORMAT_VERSION}): upgrade phoenics-bench"
        )
    warnings.warn(f"skipped {path}: {fault}", DamagedFileWarning, stacklevel=2)
    return SCHEMA.empty_table()
