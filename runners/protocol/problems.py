"""The look-up of objectives: built in, the Oregonator, or a function in a user's file."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

import objectives
import oregonator
from baselines.discovery.fingerprints import Code, definition_digest, short_hash, versions_digest
from baselines.discovery.user_files import UserFile, is_user_file
from objectives.catalogue import CATALOGUE
from phoenics.checks import Array, one_number, one_of
from phoenics.space import Space

OREGONATOR = "oregonator"
STEPPED = ("funnel", "double-well", "discrete-", "wider:steps", "wider:terraces")


@dataclass(frozen=True)
class Problem:
    """An objective, in a form that can be sent to a worker."""

    name: str
    dim: int
    instance: int
    fingerprint: str
    source: UserFile | None = None

    def load(self) -> objectives.Objective:
        if self.source:
            return _user_objective(self.source)
        if self.name == OREGONATOR:
            return oregonator.objective()
        return objectives.get(self.name, self.dim, self.instance)


def problem(name: str, dim: int | None = None, instance: int = 0) -> Problem:
    """Without `dim`, the benchmark functions are 2-D and the others have their own."""
    if is_user_file(name):
        source, code = UserFile.read(name)
        fingerprint = short_hash(code.digest(), versions_digest(code.versions()))
        found = Problem(source.label, _user_objective(source).dim, 0, fingerprint, source)
    elif name == OREGONATOR:
        found = Problem(name, oregonator.objective().dim, 0, _fingerprint(name))
    else:
        one_of("objective", name, (*objectives.NAMES, OREGONATOR))
        dim = objectives.get(name, 2 if dim is None else dim, instance).dim
        return Problem(name, dim, instance, _fingerprint(name))
    if dim not in (None, found.dim):
        raise ValueError(f"{found.name} has {found.dim} parameters, so it cannot run in dim {dim}")
    if instance:
        raise ValueError(f"{found.name} has no shifted instances")
    return found


def is_stepped(objective: str) -> bool:
    return any(word in objective for word in STEPPED)


@cache
def _fingerprint(name: str) -> str:
    """Of this objective alone, so that adding or editing one leaves the others' runs alone."""
    if name == OREGONATOR:
        return Code().add_module("oregonator").digest()
    function, domain, minimizer, _ = CATALOGUE[name]
    return short_hash(
        repr((domain, minimizer)),
        definition_digest(function.__module__, function.__name__),
        definition_digest("objectives.catalogue", "get", skipped=["CATALOGUE"]),
        definition_digest("objectives.objective", "Objective"),
    )


def _user_objective(source: UserFile) -> objectives.Objective:
    function = source.load()
    if not callable(function) or isinstance(function, type):
        raise ValueError(f"{source.label} must be a function of one point, or a callable object")
    bounds, minimum = _declared(source, "bounds"), _declared(source, "minimum")
    if bounds is None:
        raise ValueError(
            f"{source.label} has no bounds: add `{source.attribute}.bounds = [(low, high), ...]` "
            f"to {source.path.name}"
        )
    try:
        space = Space(bounds)
        if minimum is not None and not math.isfinite(minimum := one_number("minimum", minimum)):
            raise ValueError(f"minimum must be finite, got {minimum}")
    except ValueError as error:
        raise ValueError(f"{source.label}: {error}") from None
    box = list(zip(space.low.tolist(), space.high.tolist(), strict=True))
    return objectives.Objective(source.label, partial(_row_by_row, function), box, minimum)


def _declared(source: UserFile, name: str) -> Any:
    """From the function's attributes, or else from its file's variables."""
    places = ((source.load(), name), (source.module(), name), (source.module(), name.upper()))
    found = (getattr(owner, attribute, None) for owner, attribute in places)
    return next((value for value in found if value is not None and not callable(value)), None)


def _row_by_row(function: Any, points: Array) -> Array:
    return np.array([one_number("the objective's value", function(row.copy())) for row in points])
