"""The batch study: any methods on any objectives, at one or several batch sizes."""

if __name__ == "__main__":
    from _script import launch

    launch("batch")

from argparse import Namespace

from runners import commands, studies


def main(args: Namespace) -> int:
    methods, tasks = commands.methods_from(args), commands.problems_from(args)
    runs = studies.batch(methods, tasks, args.p, commands.seeds_from(args), args.budget)
    return commands.run_and_print(args, runs)
