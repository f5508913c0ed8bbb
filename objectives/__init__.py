"""The paper's 15 benchmark functions, their shifted instances, and the field's suites."""

from objectives.catalogue import CENTRED, NAMES
from objectives.lookup import get
from objectives.objective import Objective

__all__ = ["CENTRED", "NAMES", "Objective", "get"]
