"""The command that runs the speed benchmarks."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

import baselines
from runners.analysis.formatting import plain, rounded
from runners.benchmarks import campaigns, error_rates, integrators, optimizers
from runners.cli.terminal import say
from runners.protocol import studies
from runners.store import timings
from runners.store.writing import check_writable


def speed(args: Namespace) -> int:
    measure(args.out, args.only, args.method)
    return 0


def measure(out: Path, only: Sequence[str], names: Sequence[str] = ()) -> None:
    check_writable(out)
    methods = []
    for method in map(studies.method, names or baselines.names()):
        if method.missing:
            say(f"Skipped: {method.install_hint}")
        else:
            methods.append(method)
    available: dict[str, Callable[[], timings.Rows]] = {
        "methods": lambda: optimizers.methods(methods),
        "scaling": lambda: optimizers.scaling(methods),
        "search": optimizers.search,
        "oregonator": integrators.losses,
        "runner": campaigns.overheads,
        "error-rates": error_rates.rates,
    }
    for name in only:
        say(f"Measuring: {name}")
        rows = available[name]()
        timings.write(out, name, rows)
        print(plain(rounded(pd.DataFrame(rows))), end="\n\n", flush=True)
