"""BoTorch with log expected improvement. Stands in for the paper's GP (Spearmint)."""

from collections.abc import Callable
from functools import partial

import torch
from botorch.acquisition import LogExpectedImprovement, qLogExpectedImprovement
from botorch.models import SingleTaskGP
from botorch.models.utils.gpytorch_modules import get_covar_module_with_dim_scaled_prior
from botorch.optim import optimize_acqf
from gpytorch.constraints import GreaterThan
from gpytorch.likelihoods import GaussianLikelihood

from baselines.adapters.botorch_formulas import DirectLogImprovement, loss_and_gradients
from baselines.adapters.botorch_process import BotorchAdapter

NOISE_FLOOR = 1e-6  # of the values' variance; the library's 1e-4 blurs the bottom of a basin


class BotorchGp(BotorchAdapter):
    def _model(self, points: torch.Tensor, rewards: torch.Tensor) -> SingleTaskGP:
        if self._default_model:
            return super()._model(points, rewards)
        return SingleTaskGP(
            points,
            rewards,
            covar_module=get_covar_module_with_dim_scaled_prior(self._dim, use_rbf_kernel=False),
            likelihood=GaussianLikelihood(noise_constraint=GreaterThan(NOISE_FLOOR)),
        )

    def _loss(self, model: SingleTaskGP) -> Callable[[], object] | None:
        return None if self._default_model else partial(loss_and_gradients, model)

    def _maximize(self, model: SingleTaskGP, pending: torch.Tensor | None) -> torch.Tensor:
        if self.batch_size > 1 or pending is not None:
            acquisition = qLogExpectedImprovement(model, best_f=0.0, X_pending=pending)
        elif self._default_model:
            acquisition = LogExpectedImprovement(model, best_f=0.0)
        else:
            acquisition = DirectLogImprovement(model)
        options = self._options | {"factr": None}  # BoTorch takes one tolerance or the other
        return optimize_acqf(acquisition, q=self.batch_size, options=options, **self._search)[0]
