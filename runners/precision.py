"""PHOENICS with its precision growing as n, n² and n³."""

if __name__ == "__main__":
    from _script import launch

    launch("precision")

from argparse import Namespace

from runners import commands, paper, studies, summaries


def main(args: Namespace) -> int:
    options = commands.options_from(args)
    if "precision_exponent" in options:
        raise ValueError("this study sets precision_exponent itself; use `batch --option`")
    tasks = commands.problems_from(args, paper.FOUR)
    runs = studies.precision(tasks, args.p, commands.seeds_from(args), args.budget, **options)
    return commands.run_and_print(args, runs, summaries.in_precision_table)
