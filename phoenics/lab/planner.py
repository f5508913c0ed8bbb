"""Plans experiments with named parameters, from the table of those that were done."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from phoenics.checks import MAX_BATCH_SIZE, Array, one_value_each, whole_number
from phoenics.lab.listed_search import ListedSearch
from phoenics.lab.model import FEWEST_RESULTS, Forecast, Guide, is_informative
from phoenics.lab.named_space import NamedSpace, Row, keys_of
from phoenics.lab.open_search import MOST_DRAWS, OpenSearch
from phoenics.lab.parameters import Categorical, Integer, Parameter, Real
from phoenics.lab.plain_box import next_in_cube
from phoenics.rounding import SAME_EXPERIMENT, closest_pairs
from phoenics.space import SEARCH_STREAM, random_stream

PICKLE_FORMAT = 1
KINDS = {"real": Real, "integer": Integer, "categorical": Categorical}
LARGEST_LISTED_GRID = 50_000
FIRST_DRAWS = 16  # the farthest of them is taken; of many more, it would always be a corner


class Planner:
    """Proposes experiments. They depend only on the seed and the told and pending rows.

    Args:
        parameters: each name with its `Real`, `Integer` or `Categorical`.
        maximize: look for the highest value. All values keep their sign.
        seed: None draws one, which is kept in `seed`.
        candidates: a DataFrame or a list of dicts. Only these rows are proposed.
        allowed: a function of one row. Only rows for which it is true are proposed.
    """

    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        maximize: bool = False,
        seed: int | None = None,
        candidates: Any = None,
        allowed: Callable[[Row], Any] | None = None,
    ) -> None:
        self._space = NamedSpace(parameters)
        if not isinstance(maximize, bool | np.bool_):
            raise ValueError(f"maximize must be True or False, got {maximize!r}")
        if allowed is not None and not callable(allowed):
            raise ValueError(f"allowed must be a function of one row, got {allowed!r}")
        if seed is None:
            seed = int(np.random.default_rng().integers(2**63))
        self.seed = whole_number("seed", seed, 0)
        self._sign, self._allowed = -1.0 if maximize else 1.0, allowed
        self._candidates = None if candidates is None else self._read_candidates(candidates)
        self._search = self._choose_search()
        self._told = np.empty((0, self._space.dim))  # as the user gave them
        self._done = self._told  # the same rows, with the user's rounding undone
        self._losses = np.empty(0)  # NaN where the experiment failed
        self._pending = self._told
        # Both are fitted to the told rows when they are first needed.
        self._guides: dict[bool, Guide] = {}
        self._forecast: Forecast | None = None

    def ask(self, count: int = 1) -> list[Row]:
        """The next experiments, which are pending until they are told.

        If fewer than `count` are left, it warns and gives those.
        """
        count, pending = whole_number("count", count, 1, MAX_BATCH_SIZE), self._pending
        rows: list[Row] = []
        while len(rows) < count and (codes := self._next(pending)) is not None:
            rows.append(self._space.row(codes))
            pending = np.vstack([pending, codes])
        if len(rows) < count:
            reason = "every other allowed setting is measured or pending"
            if isinstance(self._search, OpenSearch):
                reason = f"none of {MOST_DRAWS:,} random settings was both allowed and new"
            warnings.warn(
                f"nothing is left to propose after {len(rows)} of the {count} asked for: {reason}",
                stacklevel=2,
            )
        self._pending = pending
        return rows

    def tell(self, rows: Any, values: Any) -> None:
        """Record results, asked for or not. NaN or ±inf marks a failed experiment.

        Args:
            rows: a DataFrame, a list of dicts or one dict. Other columns are ignored.
            values: one number for each row.
        """
        told = self._space.read(rows)
        losses = self._sign * one_value_each("values", values, len(told))
        losses[~np.isfinite(losses)] = np.nan
        done = self._search.identify(told)
        self._pending = self._still_pending(done)
        self._told, self._done = np.vstack([self._told, told]), np.vstack([self._done, done])
        self._losses = np.append(self._losses, losses)
        self._guides, self._forecast = {}, None

    def add_pending(self, rows: Any) -> None:
        """Mark rows as running, as `ask` does with its own. A row is pending once at most."""
        joined = np.vstack([self._pending, self._search.identify(self._space.read(rows))])
        self._pending = joined[list({key: i for i, key in enumerate(keys_of(joined))}.values())]

    @property
    def best(self) -> tuple[Row, float]:
        """The row with the best value that was told, and that value."""
        if np.isnan(self._losses).all():
            raise ValueError("there is no best row yet: no finite value has been told")
        index = np.nanargmin(self._losses)
        return self._space.row(self._told[index]), float(self._sign * self._losses[index])

    def recommend(self) -> tuple[Row, float]:
        """The measured row that is best by the model, and the model's estimate of its value.

        Rows within today's ranges and rule come first. With too few results for a model, the
        estimate is the mean of the row's own values.
        """
        succeeded = ~np.isnan(self._losses)
        if not succeeded.any():
            raise ValueError("there is no row to recommend yet: no finite value has been told")
        told, done, losses = self._told[succeeded], self._done[succeeded], self._losses[succeeded]
        if is_informative(losses):
            estimates = self._predicted(told)[0]
        else:
            estimates = np.array([losses[(done == row).all(axis=1)].mean() for row in done])
        order = np.argsort(estimates, kind="stable")
        inside = order[self._space.holds(done[order]).all(axis=1)]
        index = next((i for i in inside if self._allows(done[i])), order[0])
        return self._space.row(told[index]), float(self._sign * estimates[index])

    def predict(self, rows: Any) -> tuple[Array, Array]:
        """The mean and the standard deviation of a new measurement at each row, if it succeeds."""
        codes = self._space.read(rows)
        losses = self._losses[~np.isnan(self._losses)]
        if not is_informative(losses):
            raise ValueError(
                f"too little data to predict from: it takes {FEWEST_RESULTS} successful results "
                f"that are not all equal, and has {len(losses)}, with {len(set(losses))} distinct"
            )
        means, deviations = self._predicted(codes)
        return self._sign * means, deviations

    def __getstate__(self) -> dict[str, Any]:
        """Only built-in types and arrays, and the user's own `allowed`."""
        parameters = [
            (name, kind, asdict(parameter))
            for name, parameter in self._space.parameters.items()
            for kind in KINDS
            if isinstance(parameter, KINDS[kind])
        ]
        ours = vars(Planner({"any": Integer(0, 0)}, seed=0))
        return {
            "format": PICKLE_FORMAT,
            "parameters": parameters,
            "arguments": {"maximize": self._sign < 0, "seed": self.seed},
            "candidates": self._candidates,
            "allowed": self._allowed,
            "told": self._told,
            "losses": self._losses,
            "pending": self._pending,
            "user's attributes": {k: v for k, v in vars(self).items() if k not in ours},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > PICKLE_FORMAT:
            raise ValueError(
                f"this planner was pickled in format {state['format']}, which is newer than "
                f"this release reads ({PICKLE_FORMAT}): upgrade phoenics-bench"
            )
        parameters = {name: KINDS[kind](**fields) for name, kind, fields in state["parameters"]}
        Planner.__init__(self, parameters, **state["arguments"])
        vars(self).update(state["user's attributes"])
        self._candidates, self._allowed = state["candidates"], state["allowed"]
        self._search = self._choose_search()
        self._told, self._losses, self._pending = state["told"], state["losses"], state["pending"]
        self._done = self._search.identify(self._told)

    def _read_candidates(self, candidates: Any) -> Array:
        codes = self._space.read(candidates, "candidate")
        if len(codes) == 0:
            raise ValueError("candidates has no rows; leave it out to search all settings")
        for index, axis in np.argwhere(~self._space.holds(codes))[:1]:
            name, value = list(self._space.row(codes[index]).items())[axis]
            parameter = self._space.parameters[name]
            raise ValueError(f"candidate {index}: {name!r} is {value!r}, outside {parameter}")
        return codes

    def _choose_search(self) -> ListedSearch | OpenSearch:
        allows = None if self._allowed is None else self._allows
        if self._candidates is not None:
            return ListedSearch(self._space, self._candidates, allows)
        if self._space.size <= LARGEST_LISTED_GRID:
            return ListedSearch(self._space, self._space.grid(), allows)
        return OpenSearch(self._space, allows)

    def _allows(self, codes: Array) -> bool:
        return self._allowed is None or bool(self._allowed(self._space.row(codes)))

    def _next(self, pending: Array) -> Array | None:
        space, taken = self._space, np.vstack([self._done, pending])
        rng = random_stream(self.seed, SEARCH_STREAM, len(self._done), len(pending))
        if not is_informative(self._losses):
            return self._far_from(taken, rng)
        unrestricted = self._candidates is None and self._allowed is None
        if unrestricted and space.continuous.all() and space.holds(self._done).all():
            points, waiting = (space.to_unit(rows).clip(0, 1) for rows in (self._done, pending))
            codes = space.nearest(next_in_cube(points, self._losses, waiting, self.seed))[0]
            if not (taken == codes).all(axis=1).any():  # floats are coarse far from zero
                return codes
        turns = self._search.greedy_turns
        greedy = turns[len(taken) % len(turns)]
        if greedy not in self._guides:
            self._guides[greedy] = Guide(space, self._done, self._losses, greedy)
        guide = self._guides[greedy]
        return self._search.highest(guide.scorer(pending), guide.leaders, taken, rng)

    def _far_from(self, taken: Array, rng: np.random.Generator) -> Array | None:
        drawn = self._search.draw(FIRST_DRAWS, taken, rng)
        if len(drawn) == 0:
            return None
        others = self._space.to_unit(taken)
        distances = (self._space.squared_distances(others, x) for x in self._space.to_unit(drawn))
        return drawn[np.argmin([np.sum(1 / (each + 1e-12)) for each in distances])]

    def _predicted(self, codes: Array) -> tuple[Array, Array]:
        succeeded = ~np.isnan(self._losses)
        self._forecast = self._forecast or Forecast(
            self._space, self._done[succeeded], self._losses[succeeded]
        )
        return self._forecast.at(codes)

    def _still_pending(self, done: Array) -> Array:
        """A row that comes back rounded settles the pending one that is closest to it."""
        space, told, asked = self._space, keys_of(done), keys_of(self._pending)
        exact = set(told) & set(asked)
        pending = self._pending[[key not in exact for key in asked]]
        changed = done[[key not in exact for key in told]]
        if len(pending) == 0 or len(changed) == 0 or self._candidates is not None:
            return pending
        unit = space.to_unit(changed)
        inexact = space.continuous | (space.nearest(unit) != changed)
        tolerances = np.maximum(space.rounding_error(changed), SAME_EXPERIMENT) * inexact
        pairs = closest_pairs(unit, space.to_unit(pending), tolerances)
        return np.delete(pending, list(pairs.values()), axis=0)
