"""What tests of several packages share."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent


def bowl(X, centre=0.3):
    return ((np.atleast_2d(X) - centre) ** 2).sum(axis=1)


def drive(optimizer, f, batches):
    """Every point asked for, and its value."""
    points, values = [], []
    for _ in range(batches):
        points.append(optimizer.ask())
        values.append(f(points[-1]))
        optimizer.tell(points[-1], values[-1])
    return np.concatenate(points), np.concatenate(values)


def start(script, *arguments, cwd, **popen):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    return subprocess.Popen(
        [sys.executable, ROOT / script, *map(str, arguments)],
        cwd=cwd,
        env=environment,
        text=True,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        **popen,
    )


def finish(process, timeout=240):
    try:
        stdout, stderr = process.communicate(timeout=timeout)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def command(script, *arguments, cwd, status=0, **popen):
    """Run a script of the checkout as a user would."""
    done = finish(start(script, *arguments, cwd=cwd, **popen))
    assert done.returncode == status, done.stdout + done.stderr
    return done


def wait_until(condition, timeout=90):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
