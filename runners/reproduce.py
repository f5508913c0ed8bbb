"""Run a profile's studies, then write the tables, the figures and the report."""

if __name__ == "__main__":
    from _script import launch

    launch("reproduce")

import subprocess
import sys
from argparse import Namespace

from runners import benchmarks, commands, committed, speed
from runners.arguments import BENCHMARKS
from runners.campaign import say
from runners.folders import PACKAGE, REFERENCE
from runners.store import check_writable


def main(args: Namespace) -> int:
    campaign = commands.campaign_from(args)
    if not args.dry_run:
        check_writable(args.report)
    for part, runs in committed.planned(args.profile, args.method).items():
        if args.profile == "reference":
            runs, _ = committed.split(runs, REFERENCE / part)
        commands.check_methods(runs)
        campaign.complete(runs, args.out / part)
    if args.dry_run:
        print(f"In all: {campaign.planned_hours:.1f} core-hours, if no run ends at its threshold.")
        return 0
    if args.profile != "quick" and not args.method:
        timed = benchmarks.read(args.out)
        speed.measure(args.out, [name for name in BENCHMARKS if name not in timed])
    # A process of its own, since the figures import the runners and never the other way round.
    start = f"import sys; sys.path.insert(0, {str(PACKAGE.parent)!r}); import figures.cli as cli"
    report = [f"{start}; sys.exit(cli.main())", str(args.out), "--out", str(args.report)]
    drawn = subprocess.run([sys.executable, "-P", "-c", *report], check=False).returncode
    if campaign.skipped:
        say(f"Not run, for lack of their libraries: {', '.join(sorted(campaign.skipped))}")
    return campaign.finish() or drawn
