"""Replay the start of stored runs, and tell changed behaviour from another processor's rounding."""

import warnings
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

import baselines
from objectives import suites, wider
from objectives.public_tables import SOURCES
from runners.execution.loop import execute
from runners.execution.warming import warm_up
from runners.protocol import profiles, studies
from runners.protocol.problems import Problem, problem, without_noise
from runners.protocol.run import Run, without_options
from runners.store.records import Record, improvements, is_from_todays_code, method_of

REPLAYED = 3  # runs of each method
DECISIVE_LEAD = 3  # in the vote between runs that agree and runs that part
WIDE_SAMPLE, MOST_PARTING = 40, 0.2
SENSITIVE_FROM = 4  # dimensions
FIRST_CHOICES = 11  # every library uses its model from this evaluation on
LONGEST_REPLAY = 30
POINT_TOLERANCE = 1e-3  # of the range


class Replay(NamedTuple):
    run: Record
    parted_at: int | None  # the first evaluation that differs
    by_rounding: bool


def replay_sample(runs: list[Record]) -> Iterator[Replay]:
    """Some of one method's runs.

    A model can magnify a last digit into another point within a few steps. That is no excuse for
    the first point, which follows from the seed, and it needs more proof once the code has changed.
    """
    # Runs with a stored point early on say the most, and are the quickest.
    telling = [run for run in runs if replay_length(run) < LONGEST_REPLAY] or runs
    shuffled = [telling[i] for i in np.random.default_rng(0).permutation(len(telling))]
    most_agree = cache(lambda: _most_plain_runs_agree(shuffled))
    nearly_all_agree = cache(lambda: _nearly_all_agree(shuffled[:WIDE_SAMPLE]))
    for run in shuffled[:REPLAYED]:
        parted_at = _parted_at(run)
        by_rounding = parted_at not in (None, 1) and (
            is_from_todays_code(run) or (run["dim"] >= SENSITIVE_FROM and nearly_all_agree())
        )
        yield Replay(run, parted_at, by_rounding and most_agree())


def can_be_replayed(run: Record) -> bool:
    """NUTS takes minutes a step, and a user's file is not at hand."""
    return _can_be_replayed(run["method"])


@cache
def _can_be_replayed(label: str) -> bool:
    name = without_options(label)
    known = name in baselines.names() and "engine=nuts" not in label
    return known and not studies.method(name).missing


def problem_of(run: Record) -> Problem | None:
    """None for an objective from a user's file or a table, or whose library is not installed."""
    return _problem(run["objective"], run["dim"], run["instance"])


def _most_plain_runs_agree(runs: list[Record]) -> bool:
    """In the fewest dimensions and the smallest batches, rounding parts few runs this early."""
    plainest, lead = min((run["dim"], run["batch_size"]) for run in runs), 0
    for run in sorted(runs, key=replay_length):  # the longer the replay, the further it drifts
        if (run["dim"], run["batch_size"]) == plainest and abs(lead) < DECISIVE_LEAD:
            lead += -1 if _parted_at(run) else 1
    return lead > 0


def _nearly_all_agree(runs: list[Record]) -> bool:
    return sum(bool(_parted_at(run)) for run in runs) <= MOST_PARTING * len(runs)


def _parted_at(run: Record) -> int | None:
    """A thin run is compared at the evaluations that it kept, which must be the improvements."""
    task, length = problem_of(run), replay_length(run)
    assert task
    warm_up(without_options(run["method"]))
    with warnings.catch_warnings(record=True):  # advice to whoever chose the method
        replay = execute(
            Run(
                method_of(run),
                task,
                run["batch_size"],
                run["seed"],
                length,
                starts=run["first_points"],
            )
        )
    kept = run["evaluation"] <= length
    rows = run["evaluation"][kept] - 1
    apart = np.abs(replay["x"][rows] - run["x"][kept]) / np.ptp(task.load().bounds, axis=1)
    wrong = [*rows[apart.max(axis=1) > POINT_TOLERANCE]]  # never true of a point left out
    wrong += [*np.setdiff1d(np.flatnonzero(improvements(replay["value"])), rows)]
    return int(min(wrong)) + 1 if wrong else None


def replay_length(run: Record) -> int:
    """To the first stored point that a model chose."""
    chosen = run["evaluation"][run["evaluation"] >= FIRST_CHOICES + run["first_points"]]
    return int(min(chosen[0] if len(chosen) else run["evaluations"], LONGEST_REPLAY))


@cache
def _problem(name: str, dim: int, instance: int) -> Problem | None:
    if name.removeprefix("wider:") in wider.PROBLEMS:
        return problem(f"{wider.__file__}:{name.removeprefix('wider:')}")
    if without_noise(name) in suites.GROUP_OF and not profiles.HAS_SUITES:
        return None
    return None if ":" in name or without_noise(name) in SOURCES else problem(name, dim, instance)
