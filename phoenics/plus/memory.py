"""What a move has learned, as plain data for a pickle."""

from typing import Any

from phoenics.plus.improvement import Posterior
from phoenics.plus.process import Process
from phoenics.plus.valley import Valley


def plain_state(part: object) -> dict[str, Any]:
    state = dict(vars(part))
    for name, value in state.items():
        if isinstance(value, Process | Valley):
            state[name] = plain_state(value)
        elif isinstance(value, Posterior):
            state[name] = tuple(value)
    return state


def restore_state(part: object, state: dict[str, Any]) -> None:
    for name, value in state.items():
        if isinstance(value, dict):
            restore_state(getattr(part, name), value)
        else:
            setattr(part, name, Posterior(*value) if isinstance(value, tuple) else value)
