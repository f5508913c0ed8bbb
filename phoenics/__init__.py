"""PHOENICS (Häse et al. 2018), and PhoenicsPlus, which goes beyond it."""

from phoenics.minimizer import minimize
from phoenics.optimizer import Phoenics
from phoenics.plus import PhoenicsPlus

__all__ = ["Phoenics", "PhoenicsPlus", "minimize"]
