"""The paper's case study: find the Oregonator's parameters from its oscillations."""

from oregonator.fit import loss, objective
from oregonator.model import TARGET, from_search
from oregonator.simulation import traces

__all__ = ["TARGET", "from_search", "loss", "objective", "traces"]
