"""The committed reference results: which runs they hold, and adding to them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from runners.execution.costs import CLOCKS
from runners.execution.plan import covers
from runners.protocol import paper, profiles, studies
from runners.protocol.problems import OREGONATOR
from runners.protocol.run import Key, Run
from runners.reference import verification
from runners.reference.replay import can_be_replayed, problem_of, replay_length
from runners.store.folders import ABLATION, FIDELITY
from runners.store.reading import current, scan
from runners.store.records import Record, key_of, method_of, thinned
from runners.store.schema import SCHEMA, to_records, to_table
from runners.store.writing import write_table

MAIN = "."
COMPRESSION_LEVEL = 19


def planned(profile: str, names: Sequence[str] = ()) -> dict[str, list[Run]]:
    """A profile's runs, by the part of a results folder that they go to."""
    parts = {MAIN: profiles.runs_of(profile, names)}
    if profile != "quick" and (not names or "phoenics" in names):
        parts[FIDELITY] = studies.nuts_chains() + studies.engine_runs()
    if profile != "quick" and (not names or "phoenics-plus" in names):
        parts[ABLATION] = studies.ablation(range(studies.ABLATION_SEEDS))
    return parts


def split(runs: Iterable[Run], folder: Path) -> tuple[list[Run], list[Run]]:
    """The runs that `folder` holds, and those it lacks.

    Fingerprints are not compared: they also change with edits that leave behaviour alone, and
    `verify` checks behaviour itself.
    """
    stored = {key_of(row): row for row in current(scan([folder], ["best"])).to_pylist()}
    held: list[Run] = []
    lacking: list[Run] = []
    for run in runs:
        row = stored.get((run.setting, run.seed))
        row = row and row | {"fingerprint": run.fingerprint}
        (held if covers(row, replace(run, thin=True)) else lacking).append(run)
    return held, lacking


def add(runs: Iterable[Run], fresh: Path, reference: Path) -> int:
    """Copy those of the runs that are finished into one file per method. Returns how many."""
    finished = _records(fresh)
    by_file: dict[Path, dict[Key, Record]] = defaultdict(dict)
    for run in runs:
        key = run.setting, run.seed
        if covers(finished.get(key), run):
            record = finished[key] if _is_drawn_whole(run) else _slimmed(finished[key])
            by_file[reference / f"{run.method.name.partition(':')[0]}.parquet"][key] = record
    for path, added in by_file.items():
        _write(path, _carried_over(path) | added)
    return sum(map(len, by_file.values()))


def carry_over(path: Path) -> bool:
    """Give a file's runs today's fingerprints. Says whether any had another."""
    before, after = _records(path), _carried_over(path)
    changed = any(before[key]["fingerprint"] != run["fingerprint"] for key, run in after.items())
    if changed:
        _write(path, after)
    return changed


def _carried_over(path: Path) -> dict[Key, Record]:
    """Only if their values hold and a sample replays, so that a file never mixes two versions."""
    records = _records(path)
    stale = [run for run in records.values() if run["fingerprint"] != _todays_fingerprint(run)]
    if faults := verification.check(stale).faults:
        raise ValueError(
            f"{path} is from code that behaved differently ({faults[0]}): "
            "delete it, and publish its method again"
        )
    return {key: run | {"fingerprint": _todays_fingerprint(run)} for key, run in records.items()}


def _todays_fingerprint(run: Record) -> str:
    """A run that cannot be replayed here keeps its own."""
    task = problem_of(run)
    if task is None or not can_be_replayed(run):
        return str(run["fingerprint"])
    return Run(method_of(run), task, run["batch_size"], run["seed"]).fingerprint


def _write(path: Path, records: dict[Key, Record]) -> None:
    write_table(path, to_table([records[key] for key in sorted(records)]), COMPRESSION_LEVEL)


def _records(path: Path) -> dict[Key, Record]:
    return {key_of(record): record for record in to_records(current(scan([path], SCHEMA.names)))}


def _slimmed(run: Record) -> Record:
    """The improvements, with only the points that replays and figures need.

    Points and times are most of a run's bytes, and do not compress.
    """
    run = thinned(run)
    kept = np.isin(run["evaluation"], [1, replay_length(run)])
    kept[np.argmin(np.nan_to_num(run["value"], nan=np.inf))] = True
    mantissas, exponents = np.frexp(run["seconds"])
    seconds = np.ldexp(np.round(mantissas * 256) / 256, exponents)
    return (
        run
        | {"x": np.where(kept[:, None], run["x"], np.nan), "seconds": seconds}
        | dict.fromkeys(CLOCKS)
    )


def _is_drawn_whole(run: Run) -> bool:
    """Whether a figure needs all of the run's points, and not only its improvements."""
    sampled = run.problem.name == "michalewicz" and run.setting.first_points == 2
    if run.method.label in ("phoenics", *paper.STAND_INS.values()):
        return run.seed == 0 and (sampled or run.problem.name == OREGONATOR)
    return run.method.name.startswith("chain:")
