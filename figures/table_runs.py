"""Which runs came from where.

Where a run is both fresh and committed, the fresh one counts, if it is long enough. Failed fits
are counted by the adapters; the library then goes on with its last or its default parameters.
Filler points are the random ones with which SMAC fills up a large batch.
"""

if __name__ == "__main__":
    from _script import launch

    launch(__file__)

import json
from collections import defaultdict

import pandas as pd

from figures.drawing.data import Data, NoRuns
from runners.store.records import Record

PARTS = ("failed runs",)


def make(data: Data) -> dict[str, pd.DataFrame]:
    groups: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for setting, records in data.results.by_setting.items():
        for record in records:
            groups[setting.method, record["source"]].append(record)
    tables = {"": pd.DataFrame([_row(*key, runs) for key, runs in sorted(groups.items())])}
    if failed := [(str(setting), count) for setting, count in data.results.failed.items()]:
        tables["failed runs"] = pd.DataFrame(failed, columns=["setting", "failed runs"])
    if not groups and not failed:
        raise NoRuns
    return {name: table for name, table in tables.items() if not table.empty}


def _row(method: str, source: str, runs: list[Record]) -> Record:
    diagnostics = [json.loads(run["diagnostics"]) for run in runs]

    def total(name: str) -> int:
        counts = (each.get(name) for each in diagnostics if isinstance(each, dict))
        return sum(count for count in counts if isinstance(count, int))

    versions = {
        pair for text in {run["versions"] for run in runs} for pair in json.loads(text).items()
    }
    return {
        "method": method,
        "source": source,
        "runs": len(runs),
        "evaluations": sum(run["evaluations"] for run in runs),
        "CPU minutes": f"{sum(run['optimizer_seconds'] for run in runs) / 60:.1f}",
        "failed fits": total("failed_fits"),
        "filler points": total("filler_points"),
        "machine": "; ".join(sorted({run["machine"] for run in runs})),
        "versions": ", ".join(f"{name} {version}" for name, version in sorted(versions)),
    }
