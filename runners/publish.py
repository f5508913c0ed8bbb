"""Compute the reference runs that are missing, and add them to results/reference."""

if __name__ == "__main__":
    from _script import launch

    launch("publish")

from argparse import Namespace

from runners import commands, committed
from runners.campaign import say
from runners.folders import IN_CHECKOUT, REFERENCE


def main(args: Namespace) -> int:
    if not IN_CHECKOUT:
        raise ValueError("publish changes results/reference, so it needs a checkout")
    campaign = commands.campaign_from(args)
    for part, runs in committed.planned("reference", args.method).items():
        _, lacking = committed.split(runs, REFERENCE / part)
        if not args.stored_only:
            campaign.complete(lacking, args.out / part)
        if not args.dry_run:
            added = committed.add(lacking, args.out / part, REFERENCE / part)
            say(f"{REFERENCE / part}: {added} runs added, {len(lacking) - added} still missing")
    return commands.exit_status(campaign)
