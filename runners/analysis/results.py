"""Stored runs arranged for the statistics: by setting, and then by seed."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phoenics.base.checks import Array
from runners.analysis.measures import Hits
from runners.analysis.pooling import COMMITTED, FRESH, LeftOut, pool
from runners.protocol.run import BUDGET, Run, Setting
from runners.protocol.studies import usual_batch
from runners.store import checked_versions
from runners.store.checked_versions import Change
from runners.store.data_files import mixed_objectives, superseded
from runners.store.folders import REFERENCE
from runners.store.reading import current, failures, scan
from runners.store.records import Record, key_of
from runners.store.schema import SCHEMA, to_records


class Curves(NamedTuple):
    seeds: NDArray[np.int64]
    best: Array  # (runs, evaluations); infinite until a run has a finite value

    @property
    def final(self) -> Array:
        return self.best[:, -1]


@dataclass
class RunGroup:
    """The runs of one setting. Where a seed has several, the first that is long enough counts."""

    setting: Setting
    records: list[Record]
    used: set[tuple[str, Setting, int]]
    left_out: set[LeftOut]
    checked: frozenset[Change] = frozenset()

    @property
    def minimum(self) -> float | None:
        return self.records[0]["minimum"] if self.records else None

    @property
    def budget(self) -> int:
        """The most common length of the runs, or the longest of several as common."""
        counts = Counter(record["budget"] for record in self.records)
        return max(counts, key=lambda length: (counts[length], length), default=BUDGET)

    def has(self, evaluations: int = BUDGET) -> bool:
        return any(record["budget"] >= evaluations for record in self.records)

    def runs(self, evaluations: int = BUDGET, promise: str = "budget") -> list[Record]:
        """Chosen by what runs were asked to do and never by how they did, which would bias."""
        long_enough = [record for record in self.records if record[promise] >= evaluations]
        by_seed: dict[int, Record] = {}
        pooled, left_out = pool(long_enough, evaluations, self.checked)
        for record in pooled:
            by_seed.setdefault(record["seed"], record)
        self.left_out.update(left_out)
        self.used.update((run["source"], self.setting, seed) for seed, run in by_seed.items())
        return [by_seed[seed] for seed in sorted(by_seed)]

    def curves(self, evaluations: int = BUDGET) -> Curves:
        runs = self.runs(evaluations)
        best = np.full((len(runs), evaluations), math.inf)
        steps = np.arange(1, evaluations + 1)
        for row, run in zip(best, runs, strict=True):
            latest = run["evaluation"].searchsorted(steps, "right") - 1
            np.copyto(row, _achieved(run)[latest], where=latest >= 0)
        return Curves(_seeds(runs), best)

    def regrets(self, evaluations: int = BUDGET) -> Curves:
        """Distances to the minimum. Rounding can take a value just below it."""
        seeds, best = self.curves(evaluations)
        return Curves(seeds, best if self.minimum is None else np.maximum(best - self.minimum, 0))

    def hits(self, threshold: float, evaluations: int = BUDGET) -> Hits:
        runs = self.runs(evaluations, promise="limit")
        first = np.array(
            [run["evaluation"][_achieved(run) <= threshold].min(initial=2**30) for run in runs]
        )
        spent = np.array([min(run["evaluations"], evaluations) for run in runs], dtype=float)
        return Hits(_seeds(runs), first <= spent, np.minimum(first, spent))


class Results:
    def __init__(self, records: Iterable[Record], failed: Iterable[Setting] = ()) -> None:
        """Earlier records are preferred. Each says in `source` where it came from."""
        self.by_setting: dict[Setting, list[Record]] = defaultdict(list)
        for record in records:
            self.by_setting[key_of(record)[0]].append(record)
        self.failed = Counter(failed)
        self.used: set[tuple[str, Setting, int]] = set()
        self.left_out: set[LeftOut] = set()
        self.warnings: list[str] = []
        self.checked: frozenset[Change] = frozenset()

    @classmethod
    def read(
        cls,
        fresh: Sequence[Path],
        committed: Sequence[Path] = (),
        objectives: Collection[str] | None = None,
    ) -> "Results":
        """All runs in the folders: the fresh before the committed, and newer before older."""
        records, failed = [], []
        for source, folders in ((FRESH, fresh), (COMMITTED, committed)):
            table = scan(folders, SCHEMA.names, objectives=objectives)
            failed += [key_of(row)[0] for row in failures(table).to_dict("records")]
            newest_first = current(table).sort_by([("finished", "descending")])
            records += [record | {"source": source} for record in to_records(newest_first)]
        stale = superseded(records)
        results = cls([run for run, path in zip(records, stale, strict=True) if not path], failed)
        results.left_out.update(
            LeftOut(*key_of(run), run["source"], f"{path} has changed since they read it")
            for run, path in zip(records, stale, strict=True)
            if path
        )
        results.checked = checked_versions.read(REFERENCE)
        results.warnings = mixed_objectives(run for run in records if run["source"] == FRESH)
        return results

    @classmethod
    def of(cls, runs: Collection[Run], folder: Path) -> "Results":
        """Exactly these runs, from their present code. Any that is absent counts as failed."""
        wanted = {(run.setting, run.seed): run.fingerprint for run in runs}
        methods = list({run.method.label for run in runs})
        table = current(
            scan(
                [folder],
                ["minimum", "evaluation", "value", "reported", "seconds", "diagnostics"],
                methods,
            )
        )
        records: list[Record] = [
            record | {"source": FRESH}
            for record in to_records(table.drop_columns("finished"))
            if wanted.get(key_of(record)) == record["fingerprint"]
        ]
        limits = {key_of(record): record["limit"] for record in records}
        absent = [run for run in runs if limits.get((run.setting, run.seed), 0) < run.limit]
        return cls(records, [run.setting for run in absent])

    def at(self, setting: Setting) -> RunGroup:
        records = self.by_setting.get(setting, [])
        return RunGroup(setting, records, self.used, self.left_out, self.checked)

    def group(
        self, method: str, objective: str, p: int | None = None, dim: int = 2, instance: int = 0
    ) -> RunGroup:
        p = p or usual_batch(method)
        return self.at(Setting(method, objective, dim, instance, p, max(2, p)))


def _achieved(run: Record) -> Array:
    """At each stored evaluation: the best value, or under noise the reported point's true one."""
    values = run["reported"] if len(run.get("reported", ())) else np.fmin.accumulate(run["value"])
    return np.fmin(values, math.inf)  # in place of NaN


def _seeds(runs: list[Record]) -> NDArray[np.int64]:
    return np.array([run["seed"] for run in runs], dtype=np.int64)
