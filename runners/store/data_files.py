"""The files that a user's code read during a run, and whether they have changed since."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from runners.store.records import Record

LARGEST_HASHED = 50_000_000  # bytes; a larger file is known by its size and time


def signature(path: Path) -> str:
    status = path.stat()
    return _signature(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def read_by(record: Record) -> dict[str, str]:
    """Each file's signature at the time."""
    return dict(json.loads(record.get("data_files") or "{}"))


def changed_since(record: Record) -> list[str]:
    """A file that is not here may be on a cluster's worker, and counts as unchanged."""
    files = read_by(record).items()
    return [path for path, then in files if Path(path).is_file() and signature(Path(path)) != then]


def superseded(newest_first: Iterable[Record]) -> list[str | None]:
    """For each run, a file of which a later run has read another version."""
    latest: dict[str, str] = {}
    found = []
    for record in newest_first:
        older = [
            path for path, then in read_by(record).items() if latest.setdefault(path, then) != then
        ]
        found.append(older[0] if older else None)
    return found


def mixed_objectives(records: Iterable[Record]) -> list[str]:
    """A warning for each user's objective of which the runs saw different code."""
    methods: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for record in records:
        if ":" in record["objective"]:
            version = record["fingerprint"].rpartition("/")[2]
            methods[record["objective"]][version].add(record["method"])
    return [
        f"The runs on {objective} are from {len(versions)} versions of its code or libraries "
        f"({' against '.join(', '.join(sorted(names)) for names in versions.values())}). "
        "Run them all again before comparing them."
        for objective, versions in methods.items()
        if len(versions) > 1
    ]


@cache
def _signature(path: Path, size: int, modified: int, _changed: int) -> str:
    if size > LARGEST_HASHED:
        return f"{size}@{modified}"
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]
