"""Lets `python runners/x.py` run from a checkout. It needs only the standard library."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CORE = ("numpy", "numba", "scipy", "pandas", "pyarrow", "joblib", "tqdm", "matplotlib")


def enter_project() -> None:
    """Put the project on the import path, and move to `.venv` if this Python lacks libraries."""
    sys.path[0] = str(ROOT)
    missing = [name for name in CORE if find_spec(name) is None]
    environment = ROOT / ".venv"
    python = environment / "bin" / "python"
    if missing and python.exists() and Path(sys.prefix).resolve() != environment.resolve():
        os.execv(python, [str(python), *sys.argv])
    if missing and not {"-h", "--help"} & set(sys.argv):
        sys.exit(f"error: {', '.join(missing)} not installed. Run `make setup` in {ROOT} first.")


def launch(command: str) -> None:
    enter_project()
    from runners.cli import main

    sys.exit(main([command, *sys.argv[1:]]))
