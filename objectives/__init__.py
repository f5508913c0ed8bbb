"""The paper's 15 benchmark functions and their shifted instances."""

from objectives.catalogue import CENTRED, NAMES, get
from objectives.objective import Objective

__all__ = ["CENTRED", "NAMES", "Objective", "get"]
