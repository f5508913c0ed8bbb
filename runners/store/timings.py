"""The speed benchmarks' rows, in one JSON file of a results folder."""

import json
from pathlib import Path
from typing import Any

from runners.store.folders import SPEED
from runners.store.records import machine, versions
from runners.store.writing import write_atomically

Rows = list[dict[str, Any]]
FORMAT_VERSION = 1


def read(folder: Path) -> dict[str, Any]:
    """Each stored benchmark by name, with its `rows`, `machine` and `versions`."""
    path = folder / SPEED
    if not path.is_file():
        return {}
    try:
        stored = json.loads(path.read_bytes())
        version, benchmarks = int(stored["format"]), dict(stored["benchmarks"])
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is damaged ({error}): delete it and measure again") from None
    if version > FORMAT_VERSION:
        raise ValueError(f"{path} has the newer format version {version}: upgrade phoenics-bench")
    return benchmarks


def write(folder: Path, name: str, rows: Rows) -> None:
    measured = {"machine": machine(), "versions": versions("numba", "scipy"), "rows": rows}
    stored = {"format": FORMAT_VERSION, "benchmarks": read(folder) | {name: measured}}
    write_atomically(folder / SPEED, (json.dumps(stored, indent=1) + "\n").encode())
