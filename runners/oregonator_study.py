"""The Oregonator case study."""

if __name__ == "__main__":
    from _script import launch

    launch("oregonator")

from argparse import Namespace

from runners import commands, studies, summaries
from runners.problems import OREGONATOR, problem
from runners.results import Results
from runners.text import plain


def main(args: Namespace) -> int:
    methods, seeds = commands.methods_from(args), commands.seeds_from(args)
    runs = studies.batch(methods, [problem(OREGONATOR)], args.p, seeds, args.budget)
    commands.check_methods(runs)
    campaign = commands.campaign_from(args)
    runs = campaign.complete(runs)
    if runs and not args.dry_run:
        readings = [*(n for n in studies.OREGONATOR_READINGS if n < args.budget), args.budget]
        settings = dict.fromkeys(run.setting for run in runs)
        print(plain(summaries.oregonator(Results.of(runs, args.out), settings, readings)))
        commands.print_stand_in_note(runs)
    return commands.exit_status(campaign)
