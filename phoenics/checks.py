"""Checks of arguments, and the limits on sizes."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MAX_DIM = 100
MAX_BATCH_SIZE = 1000
MAX_BUDGET = 100_000


def whole_number(name: str, value: Any, low: int, high: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    number = int(value)
    if number < low or (high is not None and number > high):
        allowed = f"at least {low}" if high is None else f"from {low} to {high}"
        raise ValueError(f"{name} must be {allowed}, got {number}")
    return number


def one_of(kind: str, value: Any, valid: Iterable[Any]) -> None:
    choices = list(valid)
    if value not in choices:
        raise ValueError(f"unknown {kind} {value!r}; valid: {', '.join(map(str, choices))}")


def real_array(name: str, value: Any) -> Array:
    """A float copy. Text and complex numbers are refused, though NumPy would convert them."""
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"got {array.dtype.name}")
        return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be real numbers in a regular shape: {error}") from None


def one_number(name: str, value: Any) -> float:
    array = real_array(name, value)
    if value is None or array.size != 1:
        raise ValueError(f"{name} must be one number, got {value!r}")
    return float(array.item())
