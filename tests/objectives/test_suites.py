import ioh
import numpy as np
import pytest

import objectives
from objectives import suites


@pytest.mark.parametrize("name", suites.GROUP_OF)
def test_the_minimum_is_at_the_minimizer_and_nothing_is_lower(name):
    f = objectives.get(name, 10, 1)
    assert f(f.minimizer) == pytest.approx(f.minimum, abs=1e-6)
    assert f(np.random.default_rng(0).uniform(*np.transpose(f.bounds), (20, 10))).min() > f.minimum


def test_names_and_instances_are_iohs():
    assert [len(suites.members(name)) for name in suites.SUITES] == [24, 12]
    x = [0.5, -1.0, 2.0]
    assert objectives.get("bbob-8", 3, 104)(x) == ioh.get_problem("Rosenbrock", 104, 3)(x)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("cec2022-7", 2), "10 or 20 dimensions"),
        (("cec2022-1", 5), "2 or 10 or 20 dimensions"),
        (("cec2022-1", 10, 2), "only one instance"),
        (("bbob-1", 1), "2 to 100 dimensions"),
        (("bbob-25",), "bbob-1 to bbob-24"),
    ],
)
def test_what_does_not_exist_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        objectives.get(*arguments)
