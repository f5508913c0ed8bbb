"""PHOENICS with one point per batch, at λ = -1, 0 and 1."""

if __name__ == "__main__":
    from _script import launch

    launch("fixed-lambda")

from argparse import Namespace

from runners import commands, studies


def main(args: Namespace) -> int:
    options = commands.options_from(args)
    if "lambdas" in options:
        raise ValueError("this study sets lambdas itself; use `batch --option lambdas=…`")
    tasks, seeds = commands.problems_from(args), commands.seeds_from(args)
    return commands.run_and_print(args, studies.fixed_lambda(tasks, seeds, args.budget, **options))
