"""Time by the clock, and CPU time with that of child processes."""

import os
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass
class Stopwatch:
    cpu: float = 0.0
    clock: float = 0.0

    def __enter__(self) -> None:
        self._started = _cpu_seconds(), time.perf_counter()

    def __exit__(self, *_: object) -> None:
        self.clock += time.perf_counter() - self._started[1]
        self.cpu += max(_cpu_seconds() - self._started[0], 0.0)


def _cpu_seconds() -> float:
    times = os.times()
    seconds = time.process_time() + times.children_user + times.children_system
    if _has_children():  # those that still run, such as a pool
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                seconds += sum(child.cpu_times()[:4])
    return seconds


def _has_children() -> bool:
    """Listing them takes a thousand times as long."""
    if not hasattr(os, "waitid"):
        return False
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True
