"""BoTorch with log expected improvement. Stands in for the paper's GP (Spearmint)."""

import torch
from botorch.acquisition import LogExpectedImprovement, qLogExpectedImprovement
from botorch.models import SingleTaskGP
from botorch.optim import optimize_acqf

from baselines._botorch import BotorchAdapter


class BotorchGp(BotorchAdapter):
    def _maximize(self, model: SingleTaskGP, pending: torch.Tensor | None) -> torch.Tensor:
        if self.batch_size == 1 and pending is None:
            acquisition = LogExpectedImprovement(model, best_f=0.0)
        else:
            acquisition = qLogExpectedImprovement(model, best_f=0.0, X_pending=pending)
        return optimize_acqf(acquisition, q=self.batch_size, **self._search)[0]
