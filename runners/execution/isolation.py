"""A process of its own for each run of a user's code, so that no state outlives a run."""

import atexit
import importlib
import os
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache

import psutil

# Elsewhere, forking is unsafe or absent, and the worker is replaced after each such run.
CAN_FORK = sys.platform == "linux"
# Slow to import, and safe to fork.
PRELOADED = ("numpy", "scipy", "pandas", "sklearn", "torch", "botorch", "gpytorch", "optuna")
DONE = 117  # not 0, with which a user's code may end the process


def preload(modules: Iterable[str]) -> None:
    for module in modules:
        if module.partition(".")[0] in PRELOADED:
            _try_import(module)


def in_a_copy(work: Callable[[], None]) -> None:
    """If the copy dies, this process dies in the same way, for its supervisor to report."""
    if not CAN_FORK:
        return work()
    if (copy := os.fork()) == 0:
        try:
            work()
            os._exit(DONE)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1])
    if status < 0:
        with suppress(OSError):  # SIGKILL has no handler
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    if status != DONE:
        os._exit(status)


def clean_up() -> None:
    """What Python does at its exit, and an end to the processes that are left."""
    atexit._run_exitfuncs()
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()


@cache
def _try_import(module: str) -> None:
    with suppress(ImportError):  # it may name a function, or be the user's to miss
        importlib.import_module(module)
