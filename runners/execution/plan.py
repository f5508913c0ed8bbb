"""Which of a study's runs are stored, which are missing, and what those will cost."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from runners.execution.costs import CLOCKS, Estimator
from runners.protocol.run import Run, distinct
from runners.store.data_files import changed_since
from runners.store.reading import current, scan
from runners.store.records import Record, key_of


class Plan:
    def __init__(
        self, runs: Iterable[Run], folders: Sequence[Path], timed: Mapping[str, float] | None = None
    ) -> None:
        """`timed` has the seconds per call of objectives that were timed elsewhere."""
        self.runs = distinct(runs)
        methods = list({run.method.label for run in self.runs})
        columns = ["best", "optimizer_seconds", "objective_seconds", *CLOCKS]
        rows = current(scan(folders, columns, methods)).drop_columns("finished").to_pylist()
        stored = {key_of(row): row for row in rows}
        self.estimator = Estimator(rows)
        self.estimator.seconds_per_call = {**(timed or {}), **self.estimator.seconds_per_call}
        missing = [run for run in self.runs if not covers(stored.get((run.setting, run.seed)), run)]
        self.missing = sorted(missing, key=self.estimator.seconds, reverse=True)
        outdated = (stored.get((run.setting, run.seed), {}) for run in missing)
        self.changed_files = sorted({path for row in outdated for path in changed_since(row)})

    def core_hours(self) -> float:
        return sum(map(self.estimator.seconds, self.missing)) / 3600

    def overview(self) -> pd.DataFrame:
        rows = {
            run.method.label: {"stored": 0, "missing": 0, "core-hours": 0.0} for run in self.runs
        }
        for run in self.runs:
            rows[run.method.label]["stored"] += 1
        for run in self.missing:
            row = rows[run.method.label]
            row["stored"] -= 1
            row["missing"] += 1
            row["core-hours"] += self.estimator.seconds(run) / 3600
        frame = pd.DataFrame([{"method": method, **row} for method, row in rows.items()])
        frame.loc[len(frame)] = ["total", *(frame[name].sum() for name in frame.columns[1:])]
        unknown = {method for method in rows if not self.estimator.knows(method)}
        frame["core-hours"] = [
            f"{hours:.3f}" + " (a guess until it has run)" * (method in unknown)
            for method, hours in zip(frame["method"], frame["core-hours"], strict=True)
        ]
        return frame


def covers(stored: Record | None, run: Run) -> bool:
    if stored is None or stored["fingerprint"] != run.fingerprint or changed_since(stored):
        return False
    reached = run.target is not None and stored["best"] <= run.target
    # Whether a run was asked to go on must not depend on its luck, or tables would be biased.
    long_enough = stored["budget"] >= run.budget and stored["limit"] >= run.limit
    ended = stored["evaluations"] >= run.limit or reached
    return bool(long_enough and ended and (run.thin or not stored["thin"]))
