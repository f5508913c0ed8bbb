"""Each shortcut gives SMAC's own result, to the last bit."""

import numpy as np
import pytest
from ConfigSpace import Configuration, ConfigurationSpace
from helpers import bowl
from smac import HyperparameterOptimizationFacade, Scenario
from smac.acquisition.maximizer import LocalSearch, RandomSearch
from smac.main.config_selector import ConfigSelector
from smac.utils.configspace import get_one_exchange_neighbourhood

import baselines
from baselines import smac_rf
from baselines.adapters import smac_parts, smac_search


def steps(points):
    return np.floor(4 * bowl(points))


def cube(dim):
    return ConfigurationSpace({f"x{i}": (0.0, 1.0) for i in range(dim)})


@pytest.mark.parametrize("objective", [bowl, steps])
def test_the_forest(objective):
    scenario = Scenario(cube(2), seed=3)
    X, probes = np.random.default_rng(0).random((2, 80, 2))
    forests = (
        smac_parts.DirectForest.like_default(scenario),
        HyperparameterOptimizationFacade.get_model(scenario),
    )
    logs = np.log1p(objective(X))[:, None]
    np.testing.assert_array_equal(*(forest.train(X, logs).predict(probes) for forest in forests))


@pytest.mark.parametrize("point", [[0.5], [0.0, 1.0], [0.1, 0.5, 0.99, 0.7, 0.0]])
@pytest.mark.parametrize("width", [0.005, 0.4, 2.0])  # at the last, the first draws are too few
def test_the_neighbours(point, width):
    start = Configuration(cube(len(point)), vector=np.array(point))
    for seed in range(5):
        ours = smac_search._neighbours(start.get_array(), width, np.random.RandomState(seed))
        theirs = get_one_exchange_neighbourhood(start, seed=seed, stdev=width)
        np.testing.assert_array_equal(ours, [each.get_array() for each in theirs])


@pytest.mark.parametrize(("objective", "dim", "batch_size"), [(bowl, 3, 1), (steps, 2, 3)])
def test_a_whole_run(monkeypatch, objective, dim, batch_size):
    def proposals():
        options = {"challengers": 503, "local_searches": 3}
        optimizer = baselines.create("smac-rf", [(0, 1)] * dim, batch_size, 2, **options)
        for _ in range(12):
            points = optimizer.ask()
            optimizer.tell(points, objective(points))
            yield from points

    ours = list(proposals())
    monkeypatch.setattr(smac_rf, "DirectSelector", ConfigSelector)
    monkeypatch.setattr(smac_search.DirectLocalSearch, "_search", LocalSearch._search)
    monkeypatch.setattr(
        smac_search,
        "DirectRandomSearch",
        lambda scenario, _: RandomSearch(scenario.configspace, seed=scenario.seed),
    )
    np.testing.assert_array_equal(ours, list(proposals()))
