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
from phoenics.gp import kernel
from phoenics.gp.acquisition import Limits, ascend, confine, log_ei
from phoenics.gp.hyperparameters import Prior
from phoenics.gp.regression import WORSE_HALF, GaussianProcess, _Evidence
from phoenics.gp.warping import Targets
from phoenics.plus import PARTS
from phoenics.plus.observations import Observations
from phoenics.plus.subsets import open_basin
from phoenics.plus.trust_region import LearnedMetric


@pytest.mark.parametrize(("unordered", "described"), [(0, 0), (2, 0), (2, 2)])
def test_the_likelihood_gradient_matches_differences(unordered, described):
    rng, likeness = np.random.default_rng(0), np.full((unordered, described, described), 0.6)
    points, values, log_hyper = rng.normal(size=(12, 3)), rng.normal(size=12), rng.normal(size=11)
    points[:, 3 - unordered :] = rng.integers(3, size=(12, unordered))
    columns = np.ascontiguousarray(points.T)

    def full(hyper):
        return kernel.between(points, columns, hyper, likeness)[0] + hyper[kernel.NOISE] * np.eye(
            12
        )

    def likelihood(logs):
        matrix = full(np.exp(logs))
        return -0.5 * (values @ np.linalg.solve(matrix, values) + np.linalg.slogdet(matrix)[1])

    hyper = np.exp(log_hyper)
    inverse, triangles = (
        np.linalg.inv(full(hyper)),
        kernel.lower_triangle(points, columns, hyper, likeness),
    )
    gradient = kernel.log_marginal_likelihood_gradient(
        columns, hyper, *triangles, np.outer(*[inverse @ values] * 2) - inverse, likeness
    )
    np.testing.assert_allclose(gradient, approx_fprime(log_hyper, likelihood, 1e-7), atol=1e-4)


def test_the_improvement_gradient_matches_differences():
    rng = np.random.default_rng(0)
    points, process = rng.normal(size=(15, 3)), GaussianProcess(Prior.for_a_function(3, 1.0))
    process.fit(points, rng.random(15))
    posterior = process.posterior.believing(rng.normal(size=(2, 3)))
    for x in rng.normal(size=(5, 3)):
        _, score, gradient = ascend(x, Limits(x, 1.0, np.eye(3), x - 1, x + 1), posterior, steps=0)
        assert score == pytest.approx(log_ei(x[None], posterior)[0])
        expected = approx_fprime(x, lambda z: log_ei(z[None], posterior)[0], 1e-6)
        np.testing.assert_allclose(gradient, expected, rtol=1e-2, atol=1e-3)


def test_every_move_gets_turns_in_any_stretch_unless_it_is_left_out():
    def moves(first, on_plateaus, *without):
        allocation = PhoenicsPlus([(0, 1)] * 2, without=without)
        return {allocation._move_after(first + count, on_plateaus, 1.0) for count in range(13)}

    for first in (0, 7, 1000):
        assert moves(first, False) == {"local", "axis", "density"}
        assert moves(first, False, "local", "axis") == {"density"}
        assert "plateau" in moves(first, True) - moves(first, True, "plateau")


def test_confined_points_keep_to_the_ball_and_to_slanted_faces():
    rng = np.random.default_rng(0)
    normals = np.eye(3) + 0.3 * rng.normal(size=(3, 3))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    before = rng.normal(size=(200, 3))
    after = before.copy()
    confine(after, Limits(np.zeros(3), 1.2, normals, np.full(3, -0.5), np.full(3, 1.0)))
    assert np.abs(after @ normals.T - 0.25).max() < 0.76
    assert np.linalg.norm(after, axis=1).max() < 1.2 + 1e-9
    inside = (np.abs(before @ normals.T - 0.25).max(axis=1) < 0.75) & ((before**2).sum(axis=1) < 1)
    assert inside.any()
    np.testing.assert_array_equal(after[inside], before[inside])


def turned(hessian, points, turns):
    valley = LearnedMetric(len(hessian))
    for _ in range(turns):
        valley.update(points, points @ valley.axes @ hessian @ valley.axes, trust=1)
    return valley.axes


def test_the_valleys_frame_makes_a_rotated_quadratic_round():
    rng = np.random.default_rng(0)
    rotation = np.linalg.qr(rng.normal(size=(4, 4)))[0]
    hessian = rotation * np.logspace(0, 4, 4) @ rotation.T
    axes = turned(hessian, rng.normal(size=(30, 4)), 30)
    assert np.linalg.cond(axes @ hessian @ axes) < 3


def test_the_valleys_frame_does_not_hang_on_how_equal_curvatures_round():
    rng, hessian = np.random.default_rng(0), np.diag([1.0, 1, 1, 9])
    points = np.vstack([np.eye(4), -np.eye(4)])
    frames = [turned(hessian + 1e-15 * rng.normal(size=(4, 4)), points, 5) for _ in range(2)]
    np.testing.assert_allclose(*frames, atol=1e-10)


def two_wells(X):
    """The wide one is the shallower."""
    return np.minimum(bowl(X, 0.25), 8 * bowl(X, 0.85) - 0.1)


def test_a_basin_is_left_once_its_best_values_agree():
    rng = np.random.default_rng(0)
    far = np.vstack([0.45 + 0.2 * rng.random((20, 2)), [0.95, 0.95], [0.99, 0.9], [0.9, 0.99]])
    far = np.vstack([far, 0.97 + 0.03 * rng.random((3, 2))])
    for width, spent in ((1e-2, 0), (1e-7, 1)):
        points = np.vstack([far, 0.25 + width * rng.normal(size=(8, 2))])
        left, count = open_basin(Observations(points, two_wells(points)))
        assert (count, left.best.min() > 0.8) == (spent, bool(spent))


def test_restarts_refine_a_second_basin():
    def solved(without):
        runs = (PhoenicsPlus([(0, 1)] * 3, 1, seed, without=without) for seed in range(6))
        return sum(drive(each, two_wells, 150)[1].min() < -0.0999 for each in runs)

    assert solved(["axis"]) > solved(["axis", "restart"])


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


def test_a_process_knows_how_much_it_cannot_predict():
    rng = np.random.default_rng(0)
    points, prior = rng.normal(size=(40, 3)), Prior.for_a_function(3, 1.0)
    smooth, rough = GaussianProcess(prior), GaussianProcess(prior)
    smooth.fit(points, (points**2).sum(axis=1) / 20)
    rough.fit(points, rng.random(40))
    assert smooth.unexplained_shares()[0] < 0.05
    assert rough.unexplained_shares()[0] > 0.7


def test_a_large_batch_is_distinct():
    points, _ = drive(PhoenicsPlus([(0, 1)] * 3, 120, 0), bowl, 3)
    assert pdist(points).min() > 0


def test_every_part_that_can_be_left_out_changes_a_run():
    def points(without):
        optimizers = [PhoenicsPlus([(0, 1)] * 3, 2, 0, without=without) for _ in range(3)]
        functions = [lambda X: bowl(X) ** 3, lambda X: np.floor(5 * np.sqrt(bowl(X))), bowl]
        return np.array([drive(*pair, 25)[0] for pair in zip(optimizers, functions, strict=True)])

    whole = points(())
    assert [part for part in PARTS if np.array_equal(points(part), whole)] == []
    np.testing.assert_array_equal(points("allocation"), whole)
    with pytest.raises(ValueError, match="valid: local, axis"):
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

    luckiest, recommended = np.mean([errors(seed) for seed in range(20)], axis=0)
    assert (recommended < [0.5, 0.25] * luckiest).all()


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


def test_rounding_errors_do_not_add_up_over_a_run():
    f = PROBLEMS["ackley_12"]
    exact, nudged = (
        drive(PhoenicsPlus(f.bounds, 1, 0), lambda X, by=by: f(X) * by, 25)[0]
        for by in (1, 1 + 1e-13)
    )
    np.testing.assert_array_equal(exact, nudged)


def test_a_focused_fit_climbs_its_own_likelihood():
    rng = np.random.default_rng(0)
    points, values = rng.normal(size=(14, 3)), np.sort(rng.random(14))[::-1]
    weights, theta = np.repeat([WORSE_HALF, 1.0], 7), rng.normal(size=11)
    targets = Targets.of(values, weights, (points**2).sum(axis=1), 3, 0.0, warped=False)

    def evidence(theta):
        return _Evidence(points, points.T.copy(), targets, theta, kernel.NO_CATEGORIES)

    expected = approx_fprime(theta, lambda theta: evidence(theta).log_marginal_likelihood(), 1e-7)
    np.testing.assert_allclose(evidence(theta).gradient(), expected, atol=1e-4)


@pytest.mark.parametrize("height", [1e3, 1e10, 1e250])
@pytest.mark.parametrize("steep", [False, True], ids=["flat", "steep"])
def test_a_penalty_of_any_height_does_not_hide_a_small_negative_basin(height, steep):
    def f(X):
        excess = np.maximum(X[:, 0] + X[:, 1] - 0.9, 0)
        return 0.01 * bowl(X) - 0.02 + height * (excess if steep else excess > 0)

    lowest = [drive(PhoenicsPlus([(0, 1)] * 4, 1, seed), f, 60)[1].min() for seed in range(3)]
    assert np.median(lowest) < -0.02 + 1e-6


@pytest.mark.parametrize("corner", [0, 1])
def test_the_margin_does_not_keep_it_from_a_corner(corner):
    def f(X):
        return np.abs(X - corner) @ np.arange(1, 6)

    assert drive(PhoenicsPlus([(0, 1)] * 5, 1, 0), f, 35)[1].min() < 1e-3
