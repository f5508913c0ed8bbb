"""Methods and objectives as a user might write them, faults and all."""

import os
import signal
import time
from pathlib import Path

import numpy as np


class Uniform:
    def __init__(self, bounds, batch_size, seed):
        self.low, self.high = np.transpose(bounds)
        self.batch_size, self.seed, self.rng = batch_size, seed, np.random.default_rng(seed)

    def ask(self):
        return self.rng.uniform(self.low, self.high, (self.batch_size, len(self.low)))

    def tell(self, X, y):
        pass


class Slow(Uniform):
    """Leaves a file with its number of threads in the folder `starts`, if there is one."""

    def __init__(self, bounds, batch_size, seed):
        super().__init__(bounds, batch_size, seed)
        if Path("starts").is_dir():
            Path("starts", f"{seed}-{os.getpid()}").write_text(os.environ["OMP_NUM_THREADS"])
        time.sleep(0.4)


class Faulty(Uniform):
    """Each seed up to 6 has its own fault, until a file `mended` exists."""

    def ask(self):
        points = super().ask()
        match None if Path("mended").exists() else self.seed:
            case 0:
                raise RuntimeError("out of ideas")
            case 1:
                os.kill(os.getpid(), signal.SIGKILL)
            case 2:
                time.sleep(600)
            case 3:
                return points[0]
            case 4:
                return points * np.nan
            case 5:
                return points + 1e6
            case 6:
                input("continue? ")
        return points
