"""On a box of real numbers with no steps and no rule, the planner is phoenics-plus."""

from phoenics.checks import Array
from phoenics.plus import PhoenicsPlus


class _WithPending(PhoenicsPlus):
    def expect(self, points: Array) -> None:
        self._pending = points


def next_in_cube(points: Array, losses: Array, pending: Array, seed: int) -> Array:
    """From a new optimizer, so that the point depends on the table alone."""
    optimizer = _WithPending([(0, 1)] * points.shape[1], 1, seed)
    optimizer.tell(points, losses)
    optimizer.expect(pending)
    return optimizer.ask()
