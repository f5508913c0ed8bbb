"""The lowest values that random search finds, beside the paper's thresholds."""

if __name__ == "__main__":
    from _script import launch

    launch("random-search")

from argparse import Namespace

from runners import commands, studies, summaries
from runners.results import Results
from runners.text import plain


def main(args: Namespace) -> int:
    campaign = commands.campaign_from(args)
    tasks, seeds = commands.problems_from(args), commands.seeds_from(args)
    runs = campaign.complete(studies.random_search(tasks, seeds, args.budget))
    if not args.dry_run:
        settings = dict.fromkeys(run.setting for run in runs)
        print(plain(summaries.random_search(Results.of(runs, args.out), settings, args.budget)))
        print("\nMeans over the runs, ± their standard errors.")
    return commands.exit_status(campaign)
