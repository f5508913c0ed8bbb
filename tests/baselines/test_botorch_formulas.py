"""The closed forms have BoTorch's own values and gradients."""

import numpy as np
import pytest
import torch
from botorch.acquisition import LogExpectedImprovement
from botorch.optim.closures import get_loss_closure_with_grads
from botorch.optim.utils import get_parameters
from gpytorch.mlls import ExactMarginalLogLikelihood

import baselines
from baselines.adapters.botorch_formulas import DirectLogImprovement, loss_and_gradients
from baselines.botorch_gp import BotorchGp

CASES = [(1, 12, 0.0), (3, 25, 0.0), (3, 40, 0.5), (10, 60, 0.0)]


def told(dim, count, noise):
    rng = np.random.default_rng(0)
    optimizer = baselines.create("botorch-gp", [(0, 1)] * dim, seed=0)
    seen = rng.random((count, dim))
    optimizer.tell(seen, np.sin(5 * seen).sum(axis=1) + noise * rng.standard_normal(count))
    return optimizer


@pytest.mark.parametrize("case", CASES)
def test_the_loss(case):
    model = told(*case)._fit()
    likelihood = ExactMarginalLogLikelihood(model.likelihood, model).train()
    parameters = get_parameters(likelihood, requires_grad=True)
    for parameter in parameters.values():
        parameter.data *= 0.7  # away from the optimum, where every gradient is zero
    value, gradients = get_loss_closure_with_grads(likelihood, parameters)()
    ours, our_gradients = loss_and_gradients(model)
    torch.testing.assert_close(ours, value)
    torch.testing.assert_close(
        torch.hstack(our_gradients), torch.cat([g.ravel() for g in gradients])
    )


@pytest.mark.parametrize("case", CASES)
def test_the_improvement(case):
    model = told(*case)._fit()
    anywhere = torch.from_numpy(np.random.default_rng(1).random((30, case[0])))
    # Beside a told point the improvement is thousands of deviations out in the tail.
    points = torch.cat([anywhere, model.train_inputs[0] + 1e-4])[:, None].requires_grad_()
    theirs, ours = LogExpectedImprovement(model, 0.0)(points), DirectLogImprovement(model)(points)
    torch.testing.assert_close(ours, theirs, rtol=1e-6, atol=1e-6)
    gradients = (torch.autograd.grad(f.sum(), points) for f in (ours, theirs))
    torch.testing.assert_close(*gradients, rtol=1e-3, atol=1e-3)


def test_the_proposal_is_that_of_the_library_alone(monkeypatch):
    ours = told(3, 25, 0.0).ask()
    monkeypatch.setattr(BotorchGp, "_loss", lambda *_: None)
    monkeypatch.setattr(
        "baselines.botorch_gp.DirectLogImprovement",
        lambda model: LogExpectedImprovement(model, 0.0),
    )
    np.testing.assert_allclose(ours, told(3, 25, 0.0).ask(), atol=1e-4)
