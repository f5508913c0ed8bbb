"""Finds a Python that has the suite's libraries. It needs only the standard library."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

from runners.store.folders import ROOT

CORE = (
    *("numpy", "numba", "scipy", "pandas", "pyarrow"),
    *("joblib", "tqdm", "matplotlib", "jinja2", "psutil"),
)


def enter_environment() -> None:
    """Move to the checkout's `.venv` if this Python lacks libraries."""
    missing = [name for name in CORE if find_spec(name) is None]
    environment = ROOT / ".venv"
    python = environment / "bin" / "python"
    if missing and python.exists() and Path(sys.prefix).resolve() != environment.resolve():
        os.execv(python, [str(python), *sys.argv])
    if missing and not {"-h", "--help"} & set(sys.argv):
        sys.exit(f"error: {', '.join(missing)} not installed. Run `make setup` in {ROOT} first.")
