"""BoTorch with log expected improvement. Stands in for the paper's GP (Spearmint)."""

import torch
from botorch.acquisition import LogExpectedImprovement, qLogExpectedImprovement
from botorch.models import SingleTaskGP
from botorch.models.utils.gpytorch_modules import get_covar_module_with_dim_scaled_prior
from botorch.optim import optimize_acqf
from gpytorch.constraints import GreaterThan
from gpytorch.likelihoods import GaussianLikelihood
from linear_operator.utils.cholesky import psd_safe_cholesky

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

    def _maximize(self, model: SingleTaskGP, pending: torch.Tensor | None) -> torch.Tensor:
        if self.batch_size == 1 and pending is None:
            acquisition = DirectLogImprovement(model)
        else:
            acquisition = qLogExpectedImprovement(model, best_f=0.0, X_pending=pending)
        options = self._options | {"factr": None}  # BoTorch takes one tolerance or the other
        return optimize_acqf(acquisition, q=self.batch_size, options=options, **self._search)[0]


class DirectLogImprovement(LogExpectedImprovement):
    """The library's values, without the lazy operators that take most of `model.posterior`."""

    def __init__(self, model: SingleTaskGP) -> None:
        super().__init__(model, best_f=0.0)
        model.requires_grad_(False)
        self._points, self._mean = model.train_inputs[0], model.mean_module.constant
        noise = model.likelihood.noise * torch.eye(len(self._points))
        self._factor = psd_safe_cholesky(model.covar_module(self._points).to_dense() + noise)
        self._whitened_values = self._whiten(model.train_targets[:, None] - self._mean)

    def _whiten(self, columns: torch.Tensor) -> torch.Tensor:
        return torch.linalg.solve_triangular(self._factor, columns, upper=False)

    def _mean_and_sigma(
        self, X: torch.Tensor, compute_sigma: bool = True, min_var: float = 1e-12
    ) -> tuple[torch.Tensor, torch.Tensor]:
        whitened = self._whiten(self.model.covar_module.forward(self._points, X[:, 0])).T
        mean = self._mean + whitened @ self._whitened_values
        variance = 1 - whitened.square().sum(dim=1, keepdim=True)  # the kernel has no scale
        mean, variance = self.model.outcome_transform.untransform(mean, variance)
        return mean, variance.clamp_min(min_var).sqrt()
