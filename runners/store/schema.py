"""The store's file format: Parquet, with one row per run."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from runners.store.records import PER_EVALUATION, Record

FORMAT_KEY = b"phoenics_bench_format"
FORMAT_VERSION = 1

# Older files lack these, and older releases pass over them, so the version stays.
ADDED = {
    "optimizer_clock": pa.float32(),
    "objective_clock": pa.float32(),
    "data_files": pa.string(),
    "reported": pa.large_list(pa.float64()),
}
SCHEMA = pa.schema(
    {
        "method": pa.string(),
        "objective": pa.string(),
        "dim": pa.int32(),
        "instance": pa.int64(),
        "batch_size": pa.int32(),
        "first_points": pa.int32(),
        "seed": pa.int64(),
        "options": pa.string(),
        "budget": pa.int32(),
        "limit": pa.int32(),
        "thin": pa.bool_(),
        "fingerprint": pa.string(),
        "error": pa.string(),
        "evaluations": pa.int32(),
        "best": pa.float64(),
        "minimum": pa.float64(),
        "optimizer_seconds": pa.float64(),
        "objective_seconds": pa.float64(),
        "diagnostics": pa.string(),
        "versions": pa.string(),
        "machine": pa.string(),
        "finished": pa.timestamp("us", tz="UTC"),
        "evaluation": pa.large_list(pa.int32()),
        "x": pa.large_list(pa.large_list(pa.float64())),
        "value": pa.large_list(pa.float64()),
        "seconds": pa.large_list(pa.float32()),
        **ADDED,
    },
    metadata={FORMAT_KEY: str(FORMAT_VERSION)},
)


def completed(table: pa.Table) -> pa.Table:
    """A file's table in today's schema."""
    for name in ADDED.keys() - set(table.column_names):
        table = table.append_column(name, pa.nulls(len(table), ADDED[name]))
    return table.select(SCHEMA.names).cast(SCHEMA)


def to_table(records: Sequence[Record]) -> pa.Table:
    columns: Record = {name: [record.get(name) for record in records] for name in SCHEMA.names}
    lengths = [len(points) for points in columns["x"]]
    widths = np.repeat(columns["dim"], lengths)
    numbers = np.concatenate([points.ravel() for points in columns["x"]])
    points = _nested(_nested(pa.array(numbers), widths), lengths)
    return pa.Table.from_pydict({**columns, "x": points}, SCHEMA)


def to_records(table: pa.Table) -> list[Record]:
    """The rows of a table that may lack columns, with NumPy arrays for the lists."""
    lists = [name for name in PER_EVALUATION if name in table.column_names]
    records: list[Record] = table.drop_columns(lists).to_pylist()
    for name in lists:
        column = table[name].combine_chunks()
        lengths, flat = column.value_lengths().fill_null(0).to_numpy(), column.flatten()
        if name == "x":
            lengths, flat = lengths * table["dim"].to_numpy(), flat.flatten()
        numbers = flat.to_numpy()
        for record, end, length in zip(records, np.cumsum(lengths), lengths, strict=True):
            part = numbers[end - length : end]
            record[name] = part.reshape(-1, record["dim"]) if name == "x" else part
    return records


def _nested(items: pa.Array, lengths: Sequence[int] | np.ndarray) -> pa.Array:
    return pa.LargeListArray.from_arrays(np.append(0, np.cumsum(lengths, dtype=int)), items)
