"""From flags to the methods, problems and seeds that they select."""

from argparse import Namespace
from contextlib import chdir
from itertools import product
from typing import Any

import objectives
from baselines.discovery.registry import Method
from objectives.catalogue import CATALOGUE
from runners.cli.campaign import Campaign
from runners.cli.terminal import say
from runners.protocol import studies
from runners.protocol.problems import Problem, problem
from runners.protocol.run import Run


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
            with chdir("."):  # a user's file may change the folder as it is imported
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
            with chdir("."):
                method.check_options()
        elif method.options:
            method.create([(0.0, 1.0)] * run.problem.dim, run.batch_size, 0)


def _exists(name: str, dim: int, instance: int) -> bool:
    fewest, most = CATALOGUE[name].dims
    return fewest <= dim <= most and (instance == 0 or name in objectives.CENTRED)
