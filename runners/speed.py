"""The speed benchmarks."""

if __name__ == "__main__":
    from _script import launch

    launch("speed")

from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

import baselines
from runners import benchmarks, studies
from runners.benchmarks import campaigns, integrators, optimizers
from runners.campaign import say
from runners.store import check_writable
from runners.text import plain, rounded


def main(args: Namespace) -> int:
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
    available: dict[str, Callable[[], benchmarks.Rows]] = {
        "methods": lambda: optimizers.methods(methods),
        "scaling": lambda: optimizers.scaling(methods),
        "search": optimizers.search,
        "oregonator": integrators.losses,
        "runner": campaigns.overheads,
    }
    for name in only:
        say(f"Timing: {name}")
        rows = available[name]()
        benchmarks.write(out, name, rows)
        print(plain(rounded(pd.DataFrame(rows))), end="\n\n", flush=True)
