"""BoTorch with predictive entropy search, the acquisition that the paper names for its GP."""

import torch
from botorch.acquisition import AcquisitionFunction
from botorch.acquisition.predictive_entropy_search import qPredictiveEntropySearch
from botorch.acquisition.utils import get_optimal_samples
from botorch.exceptions.errors import OptimizationGradientError
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf

from baselines.adapters.botorch_process import BotorchAdapter

SAMPLED_OPTIMA = 12
STEP = 1e-5


class BotorchPes(BotorchAdapter):
    def _maximize(self, model: SingleTaskGP, pending: torch.Tensor | None) -> torch.Tensor:
        optima, _ = get_optimal_samples(model, self._search["bounds"], SAMPLED_OPTIMA)
        acquisition = qPredictiveEntropySearch(model, optima, X_pending=pending)
        try:
            return optimize_acqf(acquisition, q=self.batch_size, **self._search)[0]
        except OptimizationGradientError:
            self.diagnostics["nan_gradients"] = self.diagnostics.get("nan_gradients", 0) + 1
            return optimize_acqf(Differenced(acquisition), q=self.batch_size, **self._search)[0]


class Differenced(AcquisitionFunction):
    """Gradients from central differences in one call. `with_grad=False` makes one for each."""

    def __init__(self, acquisition: AcquisitionFunction) -> None:
        super().__init__(acquisition.model)
        self._acquisition = acquisition

    def forward(self, X: torch.Tensor) -> torch.Tensor:
        if not X.requires_grad:
            return self._acquisition(X)
        fixed = X.detach()
        steps = STEP * torch.eye(X[0].numel(), dtype=X.dtype).view(-1, 1, *X.shape[1:])
        with torch.no_grad():
            values = self._acquisition(torch.cat([fixed[None], fixed + steps, fixed - steps]))
        above, below = values[1:].chunk(2)
        return values[0] + ((X - fixed).flatten(1) * (above - below).T / (2 * STEP)).sum(dim=1)
