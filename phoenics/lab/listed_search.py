"""Choosing the next experiment from a list: the user's candidates, or a small grid."""

from collections.abc import Callable

import numpy as np

from phoenics.checks import Array
from phoenics.lab.named_space import NamedSpace, keys_of
from phoenics.plus.thinning import Indices
from phoenics.rounding import SAME_EXPERIMENT

Score = Callable[[Array], Array]  # of rows on the unit scale; higher is better

ALL_SCORED = 4e8  # rows times results squared, up to which every row is scored
MOST_SCORED = 20_000
SAMPLE = 2000
CENTRES = 4
NEIGHBOURS = 150
ROUNDS = 2


class ListedSearch:
    greedy_turns: tuple[bool, ...] = (True, True, False)

    def __init__(self, space: NamedSpace, codes: Array, allows: Callable[[Array], bool] | None):
        self._space = space
        places = {key: place for place, key in enumerate(keys_of(codes))}
        self._codes = codes[list(places.values())]  # each row once
        self._places = dict(zip(places, range(len(places)), strict=True))
        self._unit = np.asfortranarray(space.to_unit(self._codes))
        self._allowed = np.ones(len(self._codes), bool)
        if allows:
            self._allowed[:] = [allows(row) for row in self._codes]

    def identify(self, codes: Array) -> Array:
        """Rows that are listed ones but for rounding become those."""
        known = [key in self._places for key in keys_of(codes)]
        found = np.where(np.array(known, bool)[:, None], codes, self._space.tidy(codes))
        strangers = [i for i, key in enumerate(keys_of(found)) if key not in self._places]
        if strangers and self._space.continuous.any():
            rows, axis = found[strangers], np.argmax(self._space.continuous)
            errors = np.minimum(self._space.rounding_error(rows), SAME_EXPERIMENT)
            tolerances = errors * self._space.continuous + 1e-12
            for i, point, within in zip(
                strangers, self._space.to_unit(rows), tolerances, strict=True
            ):
                near = np.flatnonzero(np.abs(self._unit[:, axis] - point[axis]) <= within[axis])
                gaps = np.abs(self._unit[near] - point)
                gaps = np.where(gaps <= within, gaps, np.inf).max(axis=1)
                if np.isfinite(gaps).any():
                    found[i] = self._codes[near[np.argmin(gaps)]]
        return found

    def draw(self, count: int, taken: Array, rng: np.random.Generator) -> Array:
        """Up to `count` rows that are allowed and not taken."""
        free = self._free(taken)
        return self._codes[rng.choice(free, min(count, len(free)), replace=False)]

    def highest(
        self, score: Score, leaders: Array, taken: Array, rng: np.random.Generator
    ) -> Array | None:
        free = self._free(taken)
        if len(free) == 0:
            return None
        if len(free) <= max(min(ALL_SCORED / len(taken) ** 2, MOST_SCORED), 2 * SAMPLE):
            found = score(self._unit[free])
            # Untried categories tie, and the list's order should not decide among them.
            return self._codes[rng.choice(free[found >= found.max() - 1e-9])]
        return self._codes[free[self._climb(score, leaders, free, rng)]]

    def _climb(self, score: Score, leaders: Array, free: Indices, rng: np.random.Generator) -> int:
        """Scores a sample and the best results' neighbours, then the neighbours of the highest."""
        unit, found = np.asfortranarray(self._unit[free]), np.full(len(free), -np.inf)
        chosen = rng.choice(len(free), SAMPLE, replace=False)
        found[chosen] = score(unit[chosen])
        centres = self._space.to_unit(leaders[:CENTRES])
        for _ in range(ROUNDS + 1):
            distances = (self._space.squared_distances(unit, centre) for centre in centres)
            near = np.unique([np.argpartition(each, NEIGHBOURS)[:NEIGHBOURS] for each in distances])
            new = near[np.isneginf(found[near])]
            if len(new):
                found[new] = score(unit[new])
            centres = unit[np.argpartition(-found, CENTRES)[:CENTRES]]
        return int(np.argmax(found))

    def _free(self, taken: Array) -> Indices:
        free = self._allowed.copy()
        free[[self._places[key] for key in keys_of(taken) if key in self._places]] = False
        return np.flatnonzero(free)
