"""`minimize` with SciPy's habits, and with evaluations that must not be lost."""

import pickle

import numpy as np
import pytest
from scipy.optimize import Bounds

from phoenics import minimize

BOX = [(-1, 1), (2, 3)]


def square(x, offset=0.0):
    return x @ x + offset


def run(f=square, bounds=BOX, budget=12, **keywords):
    return minimize(f, bounds, budget, seed=0, **keywords)


@pytest.mark.parametrize("fault", [RuntimeError, KeyboardInterrupt, SystemExit, StopIteration])
def test_evaluations_are_handed_back_and_the_search_goes_on(fault):
    seen = []

    def failing(x):
        if len(seen) == 37:
            raise fault
        seen.append(x)
        return square(x)

    with pytest.raises(fault) as caught:
        run(failing, budget=60)
    partial = pickle.loads(pickle.dumps(caught.value)).partial_result
    np.testing.assert_array_equal(partial.x_iters, seen)
    assert (partial.fun, partial.nfev, partial.success) == (min(map(square, seen)), 37, False)
    assert "37 evaluations" in caught.value.__notes__[0]

    whole = run(budget=23, x0=partial.x_iters, y0=partial.func_vals)
    assert (whole.nfev, len(np.unique(whole.x_iters, axis=0))) == (23, 60)
    assert whole.fun <= partial.fun


def test_it_goes_on_after_a_fault_in_the_first_evaluation():
    with pytest.raises(ZeroDivisionError) as caught:
        run(lambda x: 1 / 0)
    partial = caught.value.partial_result
    assert run(x0=partial.x_iters, y0=partial.func_vals).fun == run().fun


def test_bounds_objects():
    assert run(bounds=Bounds([-1, 2], [1, 3])).fun == run().fun
    assert run(bounds=Bounds(-1, 1), x0=[0, 0, 0]).x.tolist() == [0, 0, 0]


@pytest.mark.parametrize("args", [(10,), 10])
def test_args(args):
    assert run(args=args).fun == pytest.approx(run().fun + 10)


def test_x0_is_evaluated_first_unless_its_value_is_known():
    unknown, known = run(x0=[0, 2]), run(x0=[0, 2], y0=-7)
    assert (unknown.func_vals[0], len(unknown.func_vals), unknown.nfev) == (4, 12, 12)
    assert (known.fun, len(known.func_vals), known.nfev) == (-7, 13, 12)


def stop_at_eight(intermediate_result):
    if intermediate_result.nfev >= 8:
        raise StopIteration


@pytest.mark.parametrize(
    ("callback", "spent"), [(stop_at_eight, 8), (lambda x: x[1] >= 2, 4), ([].append, 12)]
)
def test_a_callback_can_stop_it(callback, spent):
    assert run(callback=callback).nfev == spent


def test_maximize_keeps_the_sign():
    highest, lowest = run(lambda x: -square(x), maximize=True), run()
    np.testing.assert_array_equal(highest.func_vals, -lowest.func_vals)
    assert highest.fun == -lowest.fun
    assert run(maximize=True, x0=[[0, 2], [1, 3]], y0=[99, np.inf]).fun == 99


@pytest.mark.parametrize("progress", [False, True])
def test_the_bar_is_optional(progress, capsys):
    run(progress=progress)
    assert ("12/12" in capsys.readouterr().err) == progress


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"maxiter": 3}, r"'maxiter'.*valid: .*budget.*callback.*lambdas"),
        ({"y0": 1}, "x0, which is missing"),
        ({"x0": [0, 9]}, "x0: point 0 is outside"),
        ({"x0": [[0, 2]] * 13}, "more than the budget"),
        ({"x0": [0, 2], "y0": [1, 2]}, "y0 must have shape"),
        ({"callback": 3}, "callback must be a function"),
    ],
)
def test_bad_keywords_are_named(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        run(**keywords)
