import copy
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT, bowl, drive
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist

from objectives.development import NOISELESS, PROBLEMS
from phoenics import PhoenicsPlus, minimize
from phoenics.plus import PARTS, covariance
from phoenics.plus.allocation import Allocation
from phoenics.plus.bowl import Bowl
from phoenics.plus.improvement import score_and_gradient, scores
from phoenics.plus.observations import Observations
from phoenics.plus.process import Process


@pytest.mark.parametrize("unordered", [0, 2])
def test_the_likelihood_gradient_matches_differences(unordered):
    rng = np.random.default_rng(0)
    points, values, log_hyper = rng.normal(size=(12, 3)), rng.normal(size=12), rng.normal(size=9)
    points[:, 3 - unordered :] = rng.integers(3, size=(12, unordered))
    columns = np.ascontiguousarray(points.T)

    def full(hyper):
        return covariance.between(points, columns, hyper, unordered) + hyper[
            covariance.NOISE
        ] * np.eye(12)

    def likelihood(logs):
        matrix = full(np.exp(logs))
        return -0.5 * (values @ np.linalg.solve(matrix, values) + np.linalg.slogdet(matrix)[1])

    hyper = np.exp(log_hyper)
    inverse, triangles = (
        np.linalg.inv(full(hyper)),
        covariance.lower_triangle(points, columns, hyper, unordered),
    )
    gradient = covariance.hyper_gradient(
        columns, hyper, *triangles, inverse, inverse @ values, unordered
    )
    np.testing.assert_allclose(gradient, approx_fprime(log_hyper, likelihood, 1e-7), atol=1e-4)


def test_the_improvement_gradient_matches_differences():
    rng = np.random.default_rng(0)
    points, process = rng.normal(size=(15, 3)), Process(3, frozenset())
    process.fit(points, rng.random(15))
    posterior = process.expect(rng.normal(size=(2, 3)))
    for x in rng.normal(size=(5, 3)):
        score, gradient = score_and_gradient(x, posterior)
        assert score == pytest.approx(scores(x[None], posterior)[0])
        expected = approx_fprime(x, lambda z: scores(z[None], posterior)[0], 1e-6)
        np.testing.assert_allclose(gradient, expected, rtol=1e-2, atol=1e-3)


def test_a_move_that_pays_gets_more_points():
    def share_of_valley(winner):
        allocation, moves = Allocation(2, frozenset()), []
        for _ in range(100):
            moves.append(allocation.next_move(False, 0.0))
            allocation.credit(
                moves[-1:], np.array([-1.0 if moves[-1] == winner else 1]), np.zeros(4)
            )
        return moves.count("valley") / 100

    assert share_of_valley("valley") > 0.5 > 0.2 > share_of_valley("axis")


@pytest.mark.parametrize(
    ("name", "regret"),
    [
        ("ill_conditioned_2", 1e-4),
        ("ill_conditioned_8", 0.1),
        ("face_6", 1e-2),
        ("terraces_3", 0.5),
        ("noisy_bowl_2", 0.5),
    ],
)
def test_awkward_problems_are_solved(name, regret):
    f = PROBLEMS[name]
    found = [minimize(f, f.bounds, 150, 1, seed, "phoenics-plus").x for seed in range(3)]
    assert np.median(NOISELESS[name](found)) < regret


def test_the_bowl_alone_finds_the_trend_under_ripples():
    f, move, rng = PROBLEMS["ackley_12"], Bowl(), np.random.default_rng(0)
    low, high = np.array(f.bounds).T
    points = rng.random((4, 12))
    for _ in range(150):
        seen = Observations(points, f(low + (high - low) * points))
        points = np.vstack([points, move.propose(seen, rng)])
    assert f(low + (high - low) * seen.best) < 8  # uniform points stay above 15


def test_a_process_knows_how_much_it_cannot_predict():
    rng = np.random.default_rng(0)
    points, smooth, rough = (
        rng.normal(size=(40, 3)),
        Process(3, frozenset()),
        Process(3, frozenset()),
    )
    smooth.fit(points, (points**2).sum(axis=1) / 20)
    rough.fit(points, rng.random(40))
    assert smooth.unexplained() < 0.05
    assert rough.unexplained() > 0.7


def test_a_large_batch_is_distinct():
    points, _ = drive(PhoenicsPlus([(0, 1)] * 3, 120, 0), bowl, 3)
    assert pdist(points).min() > 0


def test_every_part_that_can_be_left_out_changes_a_run():
    def points(without):
        optimizers = [PhoenicsPlus([(0, 1)] * 3, 2, 0, without=without) for _ in range(2)]
        functions = [lambda X: bowl(X) ** 3, lambda X: np.floor(5 * np.sqrt(bowl(X)))]
        return np.array([drive(*pair, 12)[0] for pair in zip(optimizers, functions, strict=True)])

    whole = points(())
    assert [part for part in PARTS if np.array_equal(points(part), whole)] == []
    with pytest.raises(ValueError, match="valid: local, valley"):
        points("everything")


def test_the_library_stands_alone():
    heavy = "{'torch', 'pymc', 'pandas', 'objectives', 'runners', 'baselines'}"
    code = f"import sys, phoenics; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def test_an_optimizer_rebuilt_from_the_table_at_every_step_converges():
    def ripples(X):
        return bowl(X) + 0.1 * np.sin(12 * (X - 0.3)) ** 2 @ np.ones(4)

    def lowest(seed):
        points = np.random.default_rng(seed).random((2, 4))
        while len(points) < 50:
            optimizer = PhoenicsPlus([(0, 1)] * 4, 1, seed)
            optimizer.tell(points, ripples(points))
            points = np.vstack([points, optimizer.ask()])
        return ripples(points).min()

    kept = [drive(PhoenicsPlus([(0, 1)] * 4, 1, seed), ripples, 50)[1].min() for seed in range(3)]
    assert np.median([lowest(seed) for seed in range(3)]) < np.median(kept) + 0.03


def test_a_told_table_is_fitted_thoroughly_at_once():
    points = np.random.default_rng(0).random((40, 4))
    optimizer = PhoenicsPlus([(0, 1)] * 4, 4, 0)
    optimizer.tell(points, bowl(points))
    twin = copy.deepcopy(optimizer)
    asked = optimizer.ask()
    assert bowl(asked).min() < 1e-6
    np.testing.assert_array_equal(twin.ask(), asked)


def test_the_recommendation_sees_through_noise():
    def errors(seed):
        rng, optimizer = np.random.default_rng(seed), PhoenicsPlus([(0, 1)] * 2, 4, seed)
        drive(optimizer, lambda X: bowl(X) + rng.normal(0, 0.1, len(X)), 15)
        pairs = (optimizer.best, optimizer.recommend())
        return [(bowl(x)[0], abs(value - bowl(x)[0])) for x, value in pairs]

    luckiest, recommended = np.mean([errors(seed) for seed in range(6)], axis=0)
    assert (recommended < 0.5 * luckiest).all()


def test_recommending_leaves_the_run_alone_and_is_sharp_without_noise():
    asked, unasked = (PhoenicsPlus([(0, 1)] * 2, 4, 0) for _ in range(2))
    with pytest.raises(ValueError, match="no finite value"):
        asked.recommend()
    for _ in range(12):
        np.testing.assert_array_equal(drive(asked, bowl, 1)[0], drive(unasked, bowl, 1)[0])
        x, estimate = asked.recommend()
    assert (bowl(x)[0], estimate) == pytest.approx((0, 0), abs=1e-5)


def test_minimize_returns_the_recommendation_with_its_sign():
    rng = np.random.default_rng(0)

    def f(x):
        return np.nan if x[0] > 0.9 else 5 - bowl(x)[0] + rng.normal(0, 0.1)

    result = minimize(f, [(0, 1)] * 2, 60, 4, 0, "phoenics-plus", maximize=True, recommend=True)
    assert 4.9 < result.fun < np.nanmax(result.func_vals) - 0.05
    assert bowl(result.x)[0] < 0.05
    with pytest.raises(ValueError, match="needs method='phoenics-plus'"):
        minimize(f, [(0, 1)], recommend=True)
