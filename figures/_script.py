"""Lets `python figures/x.py` run from a checkout."""

import sys
from pathlib import Path


def launch(script: str) -> None:
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    from figures.page.cli import main
    from runners.cli.environment import enter_environment

    enter_environment()
    sys.exit(main([*sys.argv[1:], "--only", Path(script).stem]))
