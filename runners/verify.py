"""Catch stale or edited results: re-evaluate every stored point, and replay the start of runs."""

if __name__ == "__main__":
    from _script import launch

    launch("verify")

import json
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

import baselines
from objectives import wider
from runners import studies
from runners.campaign import say
from runners.folders import ABLATION, FIDELITY
from runners.loop import execute
from runners.planning import key_of
from runners.problems import Problem, problem
from runners.reading import current, scan
from runners.records import Record, improvements
from runners.run import Run, without_options
from runners.schema import SCHEMA, to_records

REPLAYED = 3  # runs of each method
FIRST_CHOICES = 11  # every library uses its model from this evaluation on
LONGEST_REPLAY = 30
# Of the range. Another processor rounds differently, and an optimizer magnifies that.
POINT_TOLERANCE = 1e-3
VALUE_TOLERANCE = 1e-6
SHOWN = 20


def main(args: Namespace) -> int:
    folders = [args.results / part for part in (".", FIDELITY, ABLATION)]
    tables = [current(scan([folder], SCHEMA.names)) for folder in folders]
    records = [record for table in tables for record in to_records(table)]
    records = [run for run in records if not args.method or _name(run) in args.method]
    if not records:
        raise ValueError(f"there are no stored runs to verify in {args.results}")
    known = [run for run in records if _problem(run["objective"], run["dim"], run["instance"])]
    faults = [_named(run, fault) for run in known if (fault := wrong_values(run))]
    print(f"Re-evaluated the points of {len(known)} runs.")
    if len(known) < len(records):
        say(f"Not checked: {len(records) - len(known)} runs on objectives from users' files")
    sample = list(_sample(known))
    faults += [_named(run, fault) for run in sample if (fault := wrong_start(run))]
    print(f"Replayed the start of {len(sample)} runs.")
    print(*faults[:SHOWN], f"{len(faults)} faults." if faults else "All agree.", sep="\n")
    return int(bool(faults))


def wrong_values(record: Record) -> str | None:
    stored, evaluations = record["value"], record["evaluation"]
    task = _problem(record["objective"], record["dim"], record["instance"])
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


def wrong_start(record: Record) -> str | None:
    """A thin run is compared at the evaluations that it kept, which must be the improvements."""
    task = _problem(record["objective"], record["dim"], record["instance"])
    assert task
    length = _replay_length(record)
    method = studies.method(_name(record), **json.loads(record["options"]))
    run = Run(
        method, task, record["batch_size"], record["seed"], length, starts=record["first_points"]
    )
    replay, kept = execute(run), record["evaluation"] <= length
    rows = record["evaluation"][kept] - 1
    apart = np.abs(replay["x"][rows] - record["x"][kept]) / np.ptp(task.load().bounds, axis=1)
    wrong = [*rows[apart.max(axis=1) > POINT_TOLERANCE]]
    wrong += [*np.setdiff1d(np.flatnonzero(improvements(replay["value"])), rows)]
    return f"today's code differs from evaluation {min(wrong) + 1} on" if wrong else None


def _replay_length(record: Record) -> int:
    """To the first stored point that a model chose."""
    chosen = record["evaluation"][record["evaluation"] >= FIRST_CHOICES + record["first_points"]]
    return int(min(chosen[0] if len(chosen) else record["evaluations"], LONGEST_REPLAY))


def _sample(records: list[Record]) -> Iterator[Record]:
    by_method = defaultdict(list)
    for record in records:
        by_method[record["method"]].append(record)
    for label, runs in by_method.items():
        name = _name(runs[0])
        if name not in baselines.names() or "engine=nuts" in label:
            continue
        if (method := studies.method(name)).missing:
            say(f"Not replayed: {method.install_hint}")
            continue
        # Runs with a stored point early on say the most, and are the quickest.
        telling = [run for run in runs if _replay_length(run) < LONGEST_REPLAY] or runs
        for i in np.random.default_rng(0).permutation(len(telling))[:REPLAYED]:
            yield telling[i]


@cache
def _problem(name: str, dim: int, instance: int) -> Problem | None:
    if name.removeprefix("wider:") in wider.WIDER:
        return problem(f"{wider.__file__}:{name.removeprefix('wider:')}")
    return None if ":" in name else problem(name, dim, instance)


def _name(record: Record) -> str:
    return without_options(record["method"])


def _named(record: Record, fault: str) -> str:
    setting, seed = key_of(record)
    return f"{setting}, seed {seed}: {fault}"
