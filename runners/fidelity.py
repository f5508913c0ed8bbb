"""The fidelity study: does the fast engine stand for the paper's NUTS?"""

if __name__ == "__main__":
    from _script import launch

    launch("fidelity")

from argparse import Namespace

from runners import agreement, commands, studies
from runners.folders import FIDELITY
from runners.results import Results
from runners.text import plain


def main(args: Namespace) -> int:
    nuts = studies.method("phoenics", engine="nuts")
    if nuts.missing and not args.dry_run:
        raise ModuleNotFoundError(nuts.install_hint)
    runs = studies.nuts_chains() if args.only != "runs" else []
    runs += studies.engine_runs() if args.only != "kernels" else []
    campaign, folder = commands.campaign_from(args), args.out / FIDELITY
    campaign.complete(runs, folder)
    if not args.dry_run:
        results = Results.read([folder])
        for table in agreement.tables(results).values():
            print(plain(table), end="\n\n")
    return commands.exit_status(campaign)
