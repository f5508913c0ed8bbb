"""`phoenics-bench`: one subcommand per runner."""

import argparse
import importlib
import os
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from runners import arguments as flags
from runners.folders import REFERENCE

Flags = Callable[[argparse.ArgumentParser], Any]
INTERRUPTED = 130


class Command(NamedTuple):
    module: str
    help: str
    flags: Sequence[Flags]


_STUDY = (flags.problems, flags.sizes, flags.threshold, flags.options, flags.execution)
COMMANDS = {
    "batch": Command(
        "batch",
        "run any methods on any objectives, at one or several batch sizes",
        (
            partial(flags.batch_sizes, default=[4]),
            lambda parser: flags.methods(parser, "phoenics"),
            *_STUDY,
        ),
    ),
    "fixed-lambda": Command("fixed_lambda", "PHOENICS at p = 1 with λ = -1, 0 and 1", _STUDY),
    "precision": Command(
        "precision", "the precision schedules n, n² and n³", (flags.batch_sizes, *_STUDY)
    ),
    "random-search": Command(
        "random_search",
        "the random searches behind the paper's thresholds",
        (flags.problems, partial(flags.sizes, seeds=100, budget=10_000), flags.execution),
    ),
    "oregonator": Command(
        "oregonator_study",
        "the Oregonator case study",
        (
            flags.batch_sizes,
            lambda parser: flags.methods(parser, "phoenics", "phoenics-plus", "random"),
            partial(flags.sizes, seeds=50, budget=600),
            flags.options,
            flags.execution,
        ),
    ),
    "fidelity": Command(
        "fidelity",
        "compare the fast engine with NUTS (takes core-hours)",
        (
            lambda parser: parser.add_argument("--only", choices=("kernels", "runs")),
            flags.execution,
        ),
    ),
    "ablation": Command(
        "ablation",
        "phoenics-plus without each of its parts, on a wider set of problems",
        (partial(flags.sizes, seeds=3), flags.execution),
    ),
    "speed": Command(
        "speed",
        "time the methods beside each other, on one thread",
        (
            lambda parser: parser.add_argument(
                "--only", nargs="+", choices=flags.BENCHMARKS, default=flags.BENCHMARKS
            ),
            flags.methods,
            flags.out,
        ),
    ),
    "reproduce": Command(
        "reproduce",
        "run a profile's studies, then write the tables, figures and report",
        (flags.profile, flags.methods, flags.execution),
    ),
    "verify": Command(
        "verify",
        "re-evaluate stored points and replay the start of a sample of runs",
        (
            lambda parser: parser.add_argument(
                "results", nargs="?", type=Path, default=REFERENCE, help="default: the reference"
            ),
            flags.methods,
        ),
    ),
    "publish": Command(
        "publish",
        "compute missing reference runs and add them to the checkout's results/reference",
        (
            flags.methods,
            lambda parser: parser.add_argument(
                "--stored-only", action="store_true", help="add finished runs and start none"
            ),
            flags.execution,
        ),
    ),
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="phoenics-bench", description="Benchmarks and reproduction of PHOENICS."
    )
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=command.help, description=command.help)
        for add in command.flags:
            add(subparser)
    args = parser.parse_args(argv)
    module = f"runners.{COMMANDS[args.command].module}"
    return guarded(lambda: importlib.import_module(module).main(args))


def guarded(work: Callable[[], int]) -> int:
    """Faults that the user can mend end in one line, and not in a traceback."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as job schedulers send
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        return work()
    except KeyboardInterrupt:
        print(
            "\nStopped. Finished runs are stored: run the same command to go on.", file=sys.stderr
        )
        # Workers are ended and runs are stored by now. A normal exit, with joblib's threads still
        # in mid-campaign, was seen to hang.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, ModuleNotFoundError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
