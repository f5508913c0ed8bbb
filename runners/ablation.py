"""What each part of phoenics-plus is worth."""

if __name__ == "__main__":
    from _script import launch

    launch("ablation")

from argparse import Namespace

from runners import commands, studies, worth
from runners.folders import ABLATION
from runners.results import Results
from runners.text import plain


def main(args: Namespace) -> int:
    campaign, folder = commands.campaign_from(args), args.out / ABLATION
    campaign.complete(studies.ablation(commands.seeds_from(args), args.budget), folder)
    if not args.dry_run:
        print(plain(worth.table(Results.read([folder]), args.budget)), worth.LEGEND, sep="\n\n")
    return commands.exit_status(campaign)
