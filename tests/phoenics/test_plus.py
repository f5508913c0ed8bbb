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
