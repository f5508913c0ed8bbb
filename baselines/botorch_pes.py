"""BoTorch with predictive entropy search, the acquisition that the paper names for its GP."""

import torch
from botorch.acquisition.predictive_entropy_search import qPredictiveEntropySearch
from botorch.acquisition.utils import get_optimal_samples
from botorch.exceptions.errors import OptimizationGradientError
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf

from baselines._botorch import BotorchAdapter

SAMPLED_OPTIMA = 12


class BotorchPes(BotorchAdapter):
    def _maximize(self, model: SingleTaskGP, pending: torch.Tensor | None) -> torch.Tensor:
        optima, _ = get_optimal_samples(model, self._search["bounds"], SAMPLED_OPTIMA)
        acquisition = qPredictiveEntropySearch(model, optima, X_pending=pending)
        try:
            return optimize_acqf(acquisition, q=self.batch_size, **self._search)[0]
        except OptimizationGradientError:
            self.diagnostics["nan_gradients"] = self.diagnostics.get("nan_gradients", 0) + 1
            finite_differences = {"with_grad": False}
            return optimize_acqf(
                acquisition, q=self.batch_size, options=finite_differences, **self._search
            )[0]
