"""The search for the acquisition's minimum, away from points that are already taken."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from phoenics.base.checks import Array
from phoenics.base.compiling import compiled
from phoenics.paper.acquisition import Mixture, acquisition, shares, value_and_gradient

SEARCHES = ("default", "paper")
UNIFORM_PER_AXIS = 2000
PAPER_STEPS = 20
LOCAL_CENTRES = 32
LOCAL_STARTS = 256
REFINED = 8
DESCENT_STEPS = 60

LEAST_DISTANCE = 0.5  # times 1/n, from a measured point
PENDING_FACTOR = 2  # on that distance, from a point that was asked and not yet told


class Taken(NamedTuple):
    """Balls that a proposal must stay out of."""

    centres: Array
    radii: Array

    @classmethod
    def around(cls, measured: Array, pending: Array, least_distance: float) -> "Taken":
        gaps = least_distance * np.repeat([1, PENDING_FACTOR], [len(measured), len(pending)])
        return cls(np.concatenate([measured, pending]), gaps / len(gaps))


class Starts(NamedTuple):
    """Where a search begins, and the acquisition's two `shares` there, which serve every λ."""

    points: Array
    known: Array
    unknown: Array

    @classmethod
    def draw(cls, mixture: Mixture, rng: np.random.Generator, search: str = "default") -> "Starts":
        dim = mixture.centres.shape[1]
        points = rng.random((UNIFORM_PER_AXIS * dim, dim))
        if search == "default":
            points = np.concatenate([points, _local_starts(mixture, rng)])
        return cls(points, *shares(mixture, points))


def propose(
    mixture: Mixture,
    lambdas: Array,
    measured: Array,
    pending: Array,
    rng: np.random.Generator,
    search: str = "default",
    least_distance: float = LEAST_DISTANCE,
) -> Array:
    """One point for each λ: the lowest found that keeps its distance from all the others."""
    starts = Starts.draw(mixture, rng, search)
    for sampling in lambdas:
        taken = Taken.around(measured, pending, least_distance)
        if search == "paper":
            point = _paper_search(mixture, sampling, starts.points, taken)
        else:
            point = descend(mixture, sampling, starts, taken)
        pending = np.concatenate([pending, point[None]])
    return pending[-len(lambdas) :]


def descend(mixture: Mixture, sampling: float, starts: Starts, taken: Taken) -> Array:
    """The default search: gradient descent from the lowest starts that are free."""
    scores = starts.known + sampling * starts.unknown
    lowest = starts.points[_lowest_free(starts.points, scores, taken, REFINED)]
    return _refine(lowest, mixture, sampling, taken)


def _local_starts(mixture: Mixture, rng: np.random.Generator) -> Array:
    """Starts a few widths from the best kernels: above d = 3, α is flat at every uniform start."""
    dim = mixture.centres.shape[1]
    ranked = np.argsort(mixture.values, kind="stable")[:LOCAL_CENTRES]
    chosen = ranked[(len(ranked) * rng.random(LOCAL_STARTS) ** 3).astype(int)]
    widths = np.exp(rng.uniform(math.log(0.7), math.log(7.0), (LOCAL_STARTS, 1)))
    steps = widths * rng.standard_normal((LOCAL_STARTS, dim))
    starts = mixture.centres[chosen] + steps / np.sqrt(dim * mixture.precisions[chosen])
    return np.clip(starts, 0.0, 1.0)


def _paper_search(mixture: Mixture, sampling: float, starts: Array, taken: Taken) -> Array:
    """L-BFGS for at most 20 steps from half of the uniform points."""
    from scipy.optimize import minimize  # slow to import, and only needed here

    candidates = starts.copy()
    for point in candidates[: len(candidates) // 2]:
        point[:] = minimize(
            value_and_gradient,
            point,
            args=(mixture, sampling),
            jac=True,
            method="L-BFGS-B",
            bounds=[(0.0, 1.0)] * len(point),
            options={"maxiter": PAPER_STEPS},
        ).x
        _push_out(point, taken)
    scores = acquisition(mixture, candidates, sampling)
    return candidates[_lowest_free(candidates, scores, taken, 1)[0]]


def _lowest_free(points: Array, scores: Array, taken: Taken, count: int) -> NDArray[np.int64]:
    # On one axis the balls can cover everything; they then shrink until there is room.
    while not len(chosen := _select(points, scores, taken, count)):
        taken.radii[:] /= 2
    return chosen


@compiled(nogil=True)
def _select(points: Array, scores: Array, taken: Taken, count: int) -> NDArray[np.int64]:
    """Indices of the lowest scores outside the balls. Ties go to the earlier point."""
    chosen, found = np.empty(count, np.int64), 0
    for i in range(len(scores)):
        if found == count and scores[i] >= scores[chosen[-1]]:
            continue
        if _covering_ball(points[i], taken)[0] >= 0:
            continue
        found = min(found + 1, count)
        place = found - 1
        while place > 0 and scores[chosen[place - 1]] > scores[i]:
            chosen[place] = chosen[place - 1]
            place -= 1
        chosen[place] = i
    return chosen[:found]


@compiled(nogil=True)
def _refine(starts: Array, mixture: Mixture, sampling: float, taken: Taken) -> Array:
    """The lowest point that projected gradient descent reaches from any start.

    Steps are measured in kernel widths, since the gradient's size spans hundreds of decades.
    """
    width = 1.0 / math.sqrt(mixture.precisions[0, 0])
    best, best_value = starts[0].copy(), math.inf
    for start in starts:
        point, step = start.copy(), width
        value, gradient = value_and_gradient(point, mixture, sampling)
        for _ in range(DESCENT_STEPS):
            steepest = 0.0
            for axis in range(len(point)):
                if point[axis] == (0.0 if gradient[axis] > 0 else 1.0):
                    gradient[axis] = 0.0  # it points out of the cube
                steepest = max(steepest, abs(gradient[axis]))
            if steepest == 0.0 or step < 1e-3 * width:
                break
            trial = point.copy()
            for axis in range(len(point)):
                trial[axis] = min(max(point[axis] - step * (gradient[axis] / steepest), 0.0), 1.0)
            step *= 0.5
            if _push_out(trial, taken):
                trial_value, trial_gradient = value_and_gradient(trial, mixture, sampling)
                if trial_value < value:
                    point, value, gradient = trial, trial_value, trial_gradient
                    step = min(3.0 * step, 1.0)
        if value < best_value:
            best, best_value = point, value
    return best


@compiled(nogil=True)
def _push_out(point: Array, taken: Taken) -> bool:
    """Move the point, in place, to the surface of any ball it is in. Says whether it is free."""
    for _ in range(4):
        ball, distance = _covering_ball(point, taken)
        if ball < 0:
            return True
        if distance == 0.0:
            break
        stretch = 1.000001 * taken.radii[ball] / distance
        for axis in range(len(point)):
            centre = taken.centres[ball, axis]
            point[axis] = min(max(centre + stretch * (point[axis] - centre), 0.0), 1.0)
    return False


@compiled(nogil=True, no_cpython_wrapper=True)
def _covering_ball(point: Array, taken: Taken) -> tuple[int, float]:
    """A ball that holds the point, or -1, and the distance to its centre."""
    centres, radii = taken
    for ball in range(len(radii)):
        squared = 0.0
        for axis in range(len(point)):
            squared += (point[axis] - centres[ball, axis]) ** 2
            if squared >= radii[ball] ** 2:
                break
        if squared < radii[ball] ** 2:
            return ball, math.sqrt(squared)
    return -1, 0.0
