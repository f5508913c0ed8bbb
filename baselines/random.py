"""Uniform random search: the floor."""

from phoenics.asktell import AskTell
from phoenics.checks import Array


class RandomSearch(AskTell):
    def _propose(self) -> Array:
        return self._rng.random((self.batch_size, self._dim))
