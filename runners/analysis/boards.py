"""Which methods are ranked, and on which problems."""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from objectives import suites
from runners.analysis.pooling import FRESH
from runners.analysis.results import Results, RunGroup
from runners.protocol import paper, profiles, studies
from runners.protocol.problems import NOISE
from runners.protocol.readings import CLOSER, READINGS
from runners.protocol.run import BUDGET

Task = tuple[str, int, int]  # objective, dimension, instance
BUDGETS = (50, 100, 200)
TIE = 1e-8  # regrets below this are equal, as in COCO


class RankedMethod(NamedTuple):
    method: str
    p: int

    def __str__(self) -> str:
        return self.method if self.p == 1 else f"{self.method} (p = {self.p})"

    def group(self, results: Results, task: Task) -> RunGroup:
        return results.group(self.method, task[0], self.p, *task[1:])


class Board(NamedTuple):
    title: str
    tasks: tuple[Task, ...]
    evaluations: int = BUDGET
    to_threshold: bool = False  # whether all values at or below the paper's threshold tie


FIFTEEN = tuple((name, 2, 0) for name in paper.FIFTEEN)
SHIFTED = tuple((name, 2, profiles.SHIFTED) for name in paper.CENTRED)


def standard_boards() -> list[Board]:
    boards = [Board("2-D", FIFTEEN, n) for n in BUDGETS]
    boards += [Board("2-D, tied at the threshold", FIFTEEN, n, True) for n in BUDGETS]
    boards += [Board("2-D shifted", SHIFTED, n) for n in BUDGETS]
    scans = ("", paper.FOUR, 0), (" shifted", paper.CENTRED_OF_FOUR, profiles.SHIFTED)
    for suffix, names, instance in scans:
        for dim in profiles.SOME_DIMS:
            boards.append(Board(f"{dim}-D{suffix}", tuple((name, dim, instance) for name in names)))
    return boards


def suite_board(suite: str) -> Board:
    """The problems that are reported, and never those for development."""
    names = suites.members(suite)
    tasks = tuple((name, suites.usual_dim(name), 0) for name in names)
    if suite == "bbob":
        tasks = tuple(product(names, profiles.BBOB_DIMS, profiles.BBOB_INSTANCES))
    return Board(suites.SUITES[suite].title, tasks)


def headline_boards() -> list[Board]:
    return [
        Board("the paper's 15", FIFTEEN),
        Board("the paper's 15, to the threshold", FIFTEEN, to_threshold=True),
        *map(suite_board, suites.SUITES),
    ]


def floor_of(group: RunGroup, board: Board) -> float:
    """The regret below which runs tie."""
    if group.minimum is None:
        return -np.inf
    threshold = paper.THRESHOLDS[group.setting.objective] if board.to_threshold else -np.inf
    return max(threshold - group.minimum, TIE)


def ranked_methods(results: Results) -> list[RankedMethod]:
    """Each method once, at its main batch size."""
    settings = product((*READINGS, CLOSER), studies.LAMBDAS, studies.EXPONENTS)
    variants = {reading.label(*options) for reading, *options in settings} - {"phoenics"}
    variants |= {paper.PACKAGE, "hebo"} - _with_fresh_runs(results)  # too few runs to rank
    sizes: dict[str, Counter[int]] = defaultdict(Counter)
    for setting, records in results.by_setting.items():
        if setting.method not in variants and setting.batch_size != studies.RANDOM_BATCH:
            sizes[setting.method][setting.batch_size] += len(records)
    known = list(profiles.REFERENCE)
    order = sorted(sizes, key=lambda name: ((*known, name).index(name), name))
    return [RankedMethod(method, main_batch_size(method, sizes[method])) for method in order]


def main_batch_size(method: str, counts: Counter[int]) -> int:
    """The method's usual one, or else the one that it has most runs at."""
    usual = studies.usual_batch(method)
    return usual if usual in counts else counts.most_common(1)[0][0]


def _with_fresh_runs(results: Results) -> set[str]:
    groups = results.by_setting.items()
    return {setting.method for setting, runs in groups if runs[0]["source"] == FRESH}


def is_own(objective: str) -> bool:
    """From a user's file, or with noise added."""
    return ":" in objective or NOISE in objective


def own_boards(results: Results) -> list[Board]:
    """For users' objectives, and for users' methods that lack runs for the first standard board."""
    tasks: dict[RankedMethod, dict[Task, int]] = defaultdict(dict)
    for setting in results.by_setting:
        task = setting.objective, setting.dim, setting.instance
        tasks[RankedMethod(setting.method, setting.batch_size)][task] = results.at(setting).budget
    boards: dict[tuple[Task, ...], Board] = {}
    for ranked in ranked_methods(results):
        budgets = tasks[ranked]
        groups: list[tuple[Task, ...]] = [(task,) for task in budgets if is_own(task[0])]
        listed = all(budgets.get(task, 0) >= BUDGETS[0] for task in FIFTEEN)
        if ranked.method not in profiles.REFERENCE and not listed:
            groups.append(tuple(sorted(task for task in budgets if not is_own(task[0]))))
        for group in filter(None, groups):
            title = group[0][0] if is_own(group[0][0]) else f"the problems of {ranked.method}"
            longest = boards[group].evaluations if group in boards else BUDGET
            boards[group] = Board(title, group, min(longest, *(budgets[task] for task in group)))
    return list(boards.values())
