"""Catch stale or edited results: re-evaluate every stored point, and replay the start of runs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import baselines
from runners.protocol import studies
from runners.protocol.run import without_options
from runners.reference.replay import can_be_replayed, problem_of, replay_sample
from runners.store.folders import ABLATION, FIDELITY
from runners.store.reading import current, scan
from runners.store.records import Record, key_of
from runners.store.schema import SCHEMA, to_records

VALUE_TOLERANCE = 1e-6


@dataclass
class Findings:
    evaluated: int = 0  # runs
    replayed: int = 0
    faults: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def verify(folder: Path, methods: Sequence[str] = ()) -> Findings:
    tables = [current(scan([folder / part], SCHEMA.names)) for part in (".", FIDELITY, ABLATION)]
    records = [record for table in tables for record in to_records(table)]
    records = [run for run in records if not methods or _name(run) in methods]
    if not records:
        raise ValueError(f"there are no stored runs to verify in {folder}")
    return check(records)


def check(records: list[Record]) -> Findings:
    known = [run for run in records if problem_of(run)]
    found = Findings(evaluated=len(known))
    found.faults += [_named(run, fault) for run in known if (fault := wrong_values(run))]
    if others := len(records) - len(known):
        found.remarks.append(f"Not checked: {others} runs on users' objectives, or that need ioh")
    replays = [each for runs in _replayable(known, found) for each in replay_sample(runs)]
    found.replayed = len(replays)
    for run, step, by_rounding in replays:
        if by_rounding:
            remark = f"parts at evaluation {step}, which rounding can explain"
            found.remarks.append(_named(run, remark))
        elif step:
            found.faults.append(_named(run, f"today's code differs from evaluation {step} on"))
    return found


def wrong_values(record: Record) -> str | None:
    stored, evaluations = record["value"], record["evaluation"]
    task = problem_of(record)
    assert task
    objective = task.load()
    low, high = np.transpose(objective.bounds)
    has_point = ~np.isnan(record["x"]).any(axis=1)
    points = record["x"][has_point]
    if not has_point[np.argmin(np.nan_to_num(stored, nan=np.inf))]:
        return "its best point is missing"
    if not ((low <= points) & (points <= high)).all():
        return "a point is outside the bounds"
    values = stored.copy()
    errors = task.errors(record["seed"], record["evaluations"])[evaluations[has_point] - 1]
    values[has_point] = objective(points) + errors
    agree = np.isclose(values, stored, VALUE_TOLERANCE, 1e-12, equal_nan=True)
    if not agree.all():
        i = np.argmin(agree)
        return f"evaluation {evaluations[i]} is stored as {stored[i]:.9g}, but is {values[i]:.9g}"
    if not np.array_equal(record["best"], np.fmin.reduce(stored), equal_nan=True):
        return "its best value is not the lowest of its values"
    if (np.diff(evaluations) <= 0).any() or evaluations[-1] != record["evaluations"]:
        return "its evaluations are out of order or miscounted"
    return None


def _replayable(records: list[Record], found: Findings) -> Iterator[list[Record]]:
    """The runs of each method that can be replayed here."""
    by_method = defaultdict(list)
    for record in records:
        by_method[record["method"]].append(record)
    for runs in by_method.values():
        name = _name(runs[0])
        if can_be_replayed(runs[0]):
            yield runs
        elif name in baselines.names() and (method := studies.method(name)).missing:
            found.remarks.append(f"Not replayed: {method.install_hint}")


def _name(record: Record) -> str:
    return without_options(record["method"])


def _named(record: Record, fault: str) -> str:
    setting, seed = key_of(record)
    return f"{setting}, seed {seed}: {fault}"
