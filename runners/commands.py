"""What the study commands share: arguments into runs, and results into a printed table."""

import sys
from argparse import Namespace
from itertools import product
from typing import Any

import objectives
from baselines._registry import Method
from objectives.catalogue import CATALOGUE
from runners import paper, studies, summaries, thresholds
from runners.campaign import Campaign, say
from runners.folders import THRESHOLDS
from runners.problems import Problem, problem
from runners.results import Results
from runners.run import Run
from runners.text import plain


def campaign_from(args: Namespace) -> Campaign:
    return Campaign(args.out, args.jobs, args.scheduler, args.timeout, args.dry_run)


def seeds_from(args: Namespace) -> range:
    return range(args.first_seed, args.first_seed + args.seeds)


def options_from(args: Namespace, name: str = "phoenics") -> dict[str, Any]:
    engine = {"engine": args.engine} if args.engine and name == "phoenics" else {}
    return dict(args.option) | engine


def methods_from(args: Namespace) -> list[Method]:
    if args.engine and "phoenics" not in args.method:
        raise ValueError("--engine is an option of the method phoenics, which is not in --method")
    return [studies.method(name, **options_from(args, name)) for name in args.method]


def problems_from(args: Namespace, default: tuple[str, ...] = objectives.NAMES) -> list[Problem]:
    """A function that the user names must fit --dim and --instance. Others are passed over."""
    found = []
    for name, dim, instance in product(args.objective or default, args.dim, args.instance):
        if args.objective or _exists(name, dim or 2, instance):
            found.append(problem(name, dim, instance))
        else:
            say(f"Left out: {name} is not defined for dim {dim or 2}, instance {instance}")
    return list(dict.fromkeys(found))


def check_methods(runs: list[Run]) -> None:
    """A slip in a user's file or options is one clear error, and not a failure of every run."""
    for run in {(run.method, run.batch_size): run for run in runs}.values():
        method = run.method
        if method.missing:
            continue
        if not isinstance(method.target, str):
            method.check_options()
        elif method.options:
            method.create([(0.0, 1.0)] * run.problem.dim, run.batch_size, 0)


def run_and_print(
    args: Namespace, runs: list[Run], published: summaries.Lookup = summaries.in_table_one
) -> int:
    check_methods(runs)
    campaign = campaign_from(args)
    runs = campaign.complete(runs)
    tasks = list(dict.fromkeys(run.problem for run in runs))
    searches = thresholds.searches_for(tasks) if args.threshold is None else []
    if searches:
        say("Random search sets the thresholds that the paper lacks (--threshold skips it).")
        campaign.complete(searches, args.out / THRESHOLDS)
    if runs and not args.dry_run:
        searched = Results.of(searches, args.out / THRESHOLDS)
        ordered = sorted(runs, key=lambda run: tasks.index(run.problem))
        table = summaries.summary(
            Results.of(runs, args.out),
            {run.setting: run.budget for run in ordered},
            lambda setting: (
                thresholds.threshold(setting, searched)
                if args.threshold is None
                else args.threshold
            ),
            published if args.threshold is None else lambda _: None,
        )
        print(plain(table), summaries.LEGEND, sep="\n\n")
        print_stand_in_note(runs)
    return exit_status(campaign)


def print_stand_in_note(runs: list[Run]) -> None:
    if {run.method.name for run in runs} & set(paper.STAND_INS.values()):
        print(paper.STAND_IN_NOTE)


def exit_status(campaign: Campaign) -> int:
    """Not 0 if a run failed, or if a method that the user asked for could not run."""
    sys.stdout.flush()
    return campaign.finish() or int(bool(campaign.skipped))


def _exists(name: str, dim: int, instance: int) -> bool:
    fewest, most = CATALOGUE[name].dims
    return fewest <= dim <= most and (instance == 0 or name in objectives.CENTRED)
