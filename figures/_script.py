"""Lets `python figures/x.py` run from a checkout."""

import sys
from pathlib import Path


def launch(script: str) -> None:
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    from runners._script import enter_project

    enter_project()
    from figures.cli import main

    sys.exit(main([*sys.argv[1:], "--only", Path(script).stem]))
