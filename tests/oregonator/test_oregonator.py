from itertools import product

import numpy as np
import pytest

import oregonator
from oregonator import TARGET, lsoda
from oregonator.fit import distance
from oregonator.model import DURATION, PERIOD
from oregonator.simulation import crossings

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.xdist_group("oregonator")]


def scaled(index, factor):
    return np.array(TARGET) * np.where(np.arange(7) == index, factor, 1)


def test_the_target():
    assert oregonator.loss(TARGET) == 0
    lists = crossings(TARGET)
    assert [len(times) for times in lists] == [11, 11, 11, 12, 11, 12]
    assert np.diff(lists[0]) == pytest.approx(PERIOD, abs=0.01)


def test_orego_of_the_test_set_for_ivp_solvers():
    _, states = oregonator.traces([*TARGET[:4], 1, 2, 3], [360], tolerance=1e-10)
    reference = [1.000814870318523, 1228.178521549917, 132.0554942846706]
    np.testing.assert_allclose(states[0], reference, rtol=1e-6)


@pytest.mark.parametrize(
    ("index", "factor", "loss"),
    [
        (0, 1.005, 73.17),
        (0, 1.05, 730.08),
        (0, 1.2, 2611.28),
        (1, 1.1, 242.05),
        (3, 1.1, 163.64),
        (3, 4, 16457.56),
    ],
)
def test_losses_of_a_tight_scipy_solution(index, factor, loss):
    assert oregonator.loss(scaled(index, factor)) == pytest.approx(loss, abs=0.1)


def test_random_parameters_against_lsoda():
    f = oregonator.objective()
    points = np.random.default_rng(0).uniform(*np.transpose(f.bounds), (24, 7))
    losses = f(points)
    chosen = [*np.argsort(losses)[:4], *range(4)]  # most of the space does not oscillate
    expected = [lsoda.loss(oregonator.from_search(points[i]), 1e-9) for i in chosen]
    assert min(expected) < 10_000
    assert losses[chosen].tolist() == pytest.approx(expected, rel=0.005, abs=1.0)


def test_the_papers_integrator_finds_the_same_crossings():
    for paper, default in zip(crossings(TARGET, integrator="rk4"), crossings(TARGET), strict=True):
        np.testing.assert_allclose(paper, default, atol=0.01)


def test_every_corner_has_a_finite_loss():
    f = oregonator.objective()
    assert np.isfinite(f(list(product(*f.bounds)))).all()
    assert f(f.minimizer) == pytest.approx(0, abs=1e-3)


def test_extra_crossings_are_dropped_and_missing_ones_come_last():
    target = [np.array([10.0]), np.array([20.0, DURATION - 4])]
    assert distance([np.array([13.0, 99.0]), np.array([20.0])], target) == 5


def test_traces_start_at_the_initial_state():
    times, states = oregonator.traces(TARGET)
    assert states.shape == (len(times), 3)
    np.testing.assert_allclose(states[0], TARGET[4:])
    assert (states > 0).all()


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [(scaled(1, -1), "w must be"), (scaled(4, np.nan), "alpha0 must be"), ([1, 2], "7 numbers")],
)
def test_bad_parameters_are_named(parameters, cause):
    with pytest.raises(ValueError, match=cause):
        oregonator.loss(parameters)
