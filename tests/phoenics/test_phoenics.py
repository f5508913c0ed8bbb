import pickle

import numpy as np
import pytest
from helpers import bowl, drive
from scipy.optimize import OptimizeResult

from phoenics import Phoenics, minimize

SQUARE = [(0, 1), (0, 1)]


def test_lambdas_run_from_exploiting_to_exploring():
    np.testing.assert_allclose(Phoenics(SQUARE, 4).lambdas, [1, 1 / 3, -1 / 3, -1])
    assert Phoenics(SQUARE, 1).lambdas.tolist() == [0]
    optimizer = Phoenics(SQUARE, seed=0, lambdas=[1, -1])
    drive(optimizer, bowl, 10)
    exploiting, exploring = np.linalg.norm(optimizer.ask() - optimizer.best[0], axis=1)
    assert exploiting < 0.06 < exploring


def test_the_surrogate_gives_the_root_of_the_rescaled_values():
    optimizer = Phoenics([(0, 10)], seed=0, precision_exponent=3)
    optimizer.tell([[1], [5], [9]], [10, 20, 50])
    np.testing.assert_allclose(optimizer.surrogate([[1], [5], [9]]), [0, 0.5, 1], atol=1e-4)


def test_the_surrogate_gives_standardised_values_on_request():
    optimizer = Phoenics([(0, 10)], seed=0, precision_exponent=3, scale="standard")
    optimizer.tell([[1], [5], [9]], values := np.array([10, 20, 50]))
    expected = (values - values.mean()) / values.std()
    np.testing.assert_allclose(optimizer.surrogate([[1], [5], [9]]), expected, atol=1e-4)


def test_the_factor_scales_the_precision():
    twins = [
        Phoenics([(0, 1)], seed=0, precision_exponent=e, precision_factor=f)
        for e, f in ((2, 1), (1, 4))
    ]
    for optimizer in twins:
        optimizer.tell([[0.1], [0.85], [0.9], [0.95]], [0, 1, 1, 1])
    assert twins[0].acquisition([0.3], 1) == pytest.approx(twins[1].acquisition([0.3], 1))


def test_a_batch_of_one_is_told_once_that_it_only_explores(recwarn):
    for options in ({"lambdas": 0}, {"scale": "standard"}, {"batch_size": 2}, {}):
        drive(Phoenics(SQUARE, seed=0, **options), bowl, 4)
        assert len(recwarn) == (options == {})
    assert "only explores" in str(recwarn[0].message)


def test_a_higher_exponent_narrows_the_kernels():
    nearby = []
    for exponent in (1, 2, 3):
        optimizer = Phoenics([(0, 1)], seed=0, precision_exponent=exponent)
        optimizer.tell([[0.1], [0.85], [0.9], [0.95]], [0, 1, 1, 1])
        nearby.append(optimizer.acquisition([0.3], 1)[0])
    assert nearby[0] < nearby[1] < nearby[2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"engine": "slow"}, "valid: fast, nuts"),
        ({"scale": "log"}, "valid: sqrt, standard"),
        ({"precision_factor": 0}, "between 0 and"),
        ({"search": "best"}, "valid: default, paper"),
        ({"precision_exponent": 4}, "valid: 1, 2, 3"),
        ({"engine_options": {"depth": 2}}, "valid: hidden, draws"),
        ({"lambdas": [1, 0], "batch_size": 3}, "one per point"),
        ({"lambdas": np.nan}, "finite"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        Phoenics(SQUARE, **options)


@pytest.mark.parametrize("method", ["phoenics", "phoenics-plus"])
@pytest.mark.parametrize("budget", [1, 4, 23])
def test_minimize_spends_exactly_the_budget(method, budget):
    values = []

    def f(x):
        values.append(bowl(x)[0])
        return values[-1]

    result = minimize(f, SQUARE, budget=budget, batch_size=4, seed=0, method=method)
    assert isinstance(result, OptimizeResult)
    assert result.nfev == len(values) == budget
    assert result.fun == min(values) == bowl(result.x)[0]


def test_minimize_says_when_everything_failed():
    result = minimize(lambda x: np.nan, SQUARE, budget=9, seed=0)
    assert not result.success
    assert np.isnan(result.fun)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "gp"}, "valid: phoenics, phoenics-plus"),
        ({"budget": 0}, "budget"),
        ({"f": lambda x: x}, "one number"),
        ({"f": lambda x: None}, "one number"),
    ],
)
def test_minimize_names_bad_input(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        minimize(**{"f": sum, "bounds": SQUARE} | arguments)


@pytest.mark.parametrize("least_distance", [0.5, 0.05])
def test_the_least_distance_also_spaces_a_batch(least_distance):
    optimizer = Phoenics(SQUARE, seed=0, lambdas=[1, 1], least_distance=least_distance)
    drive(optimizer, bowl, 10)
    first, second = optimizer.ask()
    assert 2 <= 21 * np.linalg.norm(first - second) / least_distance < 5


def test_the_least_distance_limits_the_precision():
    def closest(**options):
        optimizer = Phoenics([(0, 1)] * 2, 1, 0, lambdas=1, **options)
        points = drive(pickle.loads(pickle.dumps(optimizer)), bowl, 40)[0]
        return min(np.linalg.norm(points[:n] - points[n], axis=1).min() * n for n in range(2, 40))

    assert closest() >= 0.5 > closest(least_distance=0.05) >= 0.05
    with pytest.raises(ValueError, match="least_distance must be above 0"):
        Phoenics([(0, 1)], least_distance=0)
