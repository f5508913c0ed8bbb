"""Catch stale or edited results: re-evaluate every stored point, and replay the start of runs."""

if __name__ == "__main__":
    from _script import launch

    launch("verify")

from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

import baselines
from runners import studies
from runners.campaign import say
from runners.folders import ABLATION, FIDELITY
from runners.planning import key_of
from runners.reading import current, scan
from runners.records import Record
from runners.replay import problem_of, replay_sample
from runners.run import without_options
from runners.schema import SCHEMA, to_records

VALUE_TOLERANCE = 1e-6
SHOWN = 20


def main(args: Namespace) -> int:
    folders = [args.results / part for part in (".", FIDELITY, ABLATION)]
    tables = [current(scan([folder], SCHEMA.names)) for folder in folders]
    records = [record for table in tables for record in to_records(table)]
    records = [run for run in records if not args.method or _name(run) in args.method]
    if not records:
        raise ValueError(f"there are no stored runs to verify in {args.results}")
    known = [run for run in records if problem_of(run)]
    faults = [_named(run, fault) for run in known if (fault := wrong_values(run))]
    print(f"Re-evaluated the points of {len(known)} runs.")
    if len(known) < len(records):
        say(f"Not checked: {len(records) - len(known)} runs on objectives from users' files")
    replays = [replay for runs in _replayable(known) for replay in replay_sample(runs)]
    print(f"Replayed the start of {len(replays)} runs.")
    for run, parted_at, by_rounding in replays:
        if by_rounding:
            say(_named(run, f"parts at evaluation {parted_at}, which rounding can explain"))
        elif parted_at:
            faults.append(_named(run, f"today's code differs from evaluation {parted_at} on"))
    print(*faults[:SHOWN], f"{len(faults)} faults." if faults else "No faults.", sep="\n")
    return int(bool(faults))


def wrong_values(record: Record) -> str | None:
    stored, evaluations = record["value"], record["evaluation"]
    task = problem_of(record)
    assert task
    objective = task.load()
    low, high = np.transpose(objective.bounds)
    if not ((low <= record["x"]) & (record["x"] <= high)).all():
        return "a point is outside the bounds"
    values = objective(record["x"])
    agree = np.isclose(values, stored, VALUE_TOLERANCE, 1e-12, equal_nan=True)
    if not agree.all():
        i = np.argmin(agree)
        return f"evaluation {evaluations[i]} is stored as {stored[i]:.9g}, but is {values[i]:.9g}"
    if not np.array_equal(record["best"], np.fmin.reduce(stored), equal_nan=True):
        return "its best value is not the lowest of its values"
    if (np.diff(evaluations) <= 0).any() or evaluations[-1] != record["evaluations"]:
        return "its evaluations are out of order or miscounted"
    return None


def _replayable(records: list[Record]) -> Iterator[list[Record]]:
    """The runs of each method that can be replayed here."""
    by_method = defaultdict(list)
    for record in records:
        by_method[record["method"]].append(record)
    for label, runs in by_method.items():
        name = _name(runs[0])
        if name not in baselines.names() or "engine=nuts" in label:
            continue
        if (method := studies.method(name)).missing:
            say(f"Not replayed: {method.install_hint}")
        else:
            yield runs


def _name(record: Record) -> str:
    return without_options(record["method"])


def _named(record: Record, fault: str) -> str:
    setting, seed = key_of(record)
    return f"{setting}, seed {seed}: {fault}"
