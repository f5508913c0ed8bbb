"""The command that writes a method's runs on BBOB for COCO."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from objectives import suites
from runners.analysis.boards import main_batch_size
from runners.analysis.pooling import explained
from runners.analysis.results import Results
from runners.cli.terminal import say
from runners.store import coco
from runners.store.folders import FRESH, REFERENCE


def export(args: Namespace) -> int:
    for folder in args.results:
        if not folder.exists():
            raise ValueError(f"there is no results folder {folder}")
    if args.out.exists() and (not args.out.is_dir() or any(args.out.iterdir())):
        raise ValueError(
            f"{args.out} is not an empty folder, and cocopp would read all that is in it"
        )
    fresh, committed = (args.results, []) if args.results else ([FRESH], [REFERENCE])
    results = Results.read(fresh, committed, suites.members("bbob"))
    method = _stored_name(args.method, {setting.method for setting in results.by_setting})
    settings = [setting for setting in results.by_setting if setting.method == method]
    sizes = Counter(setting.batch_size for setting in settings)
    p = args.p or main_batch_size(method, sizes)
    if p not in sizes:
        raise ValueError(f"{method} has no runs on BBOB at p = {p}, only at {sorted(sizes)}")
    runs = [run for each in settings if each.batch_size == p for run in results.at(each).runs(1)]
    coco.write(runs, method, args.out)
    for note in explained(results.left_out):
        say(note)
    if failed := sum(count for each, count in results.failed.items() if each.method == method):
        say(f"Left out: {failed} runs that failed.")
    if len(sizes) > 1 and not args.p:
        say(f"It has runs at p = {', '.join(map(str, sorted(sizes)))}. Choose others with --p.")
    print(f"Wrote {len(runs)} runs of {method} at p = {p} to {args.out}, for `python -m cocopp`.")
    return 0


def _stored_name(given: str, stored: set[str]) -> str:
    """A user's `path/to/file.py:name` is stored as `file:name`."""
    path, _, attribute = given.rpartition(":")
    for name in (given, f"{Path(path).stem}:{attribute}"):
        if name in stored:
            return name
    others = f"These have: {', '.join(sorted(stored))}" if stored else "Nor has any other method"
    raise ValueError(f"{given} has no runs on BBOB without noise. {others}.")
