"""BoTorch's default Gaussian process behind ask and tell; subclasses choose the acquisition."""

import warnings
from abc import abstractmethod
from typing import Any

import torch
from botorch.exceptions import ModelFittingError
from botorch.fit import fit_gpytorch_mll
from botorch.models import SingleTaskGP
from gpytorch.mlls import ExactMarginalLogLikelihood

from baselines._adapter import Adapter
from phoenics.asktell import unit_values
from phoenics.checks import Array


class BotorchAdapter(Adapter):
    def __init__(
        self,
        bounds: Any,
        batch_size: int = 1,
        seed: int | None = None,
        *,
        num_restarts: int = 10,
        raw_samples: int = 512,
    ) -> None:
        super().__init__(bounds, batch_size, seed)
        self._search = {
            "bounds": torch.tensor([[0.0] * self._dim, [1.0] * self._dim], dtype=torch.float64),
            "num_restarts": num_restarts,
            "raw_samples": raw_samples,
        }
        self._hyperparameters: dict[str, torch.Tensor] = {}

    @abstractmethod
    def _maximize(self, model: SingleTaskGP, pending: torch.Tensor | None) -> torch.Tensor:
        """The batch that maximizes the acquisition. The model's best observation is 0."""

    def _suggest(self) -> Array:
        pending = torch.from_numpy(self._pending) if len(self._pending) else None
        # BoTorch draws from torch's global generator, and warns of each retry that it makes.
        with torch.random.fork_rng(devices=[]), warnings.catch_warnings(record=True):
            torch.manual_seed(self._library_seed())
            return self._maximize(self._fit(), pending).detach().numpy()

    def _fit(self) -> SingleTaskGP:
        rewards = -unit_values(self._values)  # BoTorch maximizes
        model = SingleTaskGP(torch.from_numpy(self._points), torch.from_numpy(rewards[:, None]))
        try:
            fit_gpytorch_mll(ExactMarginalLogLikelihood(model.likelihood, model))
        except ModelFittingError:
            self.diagnostics["failed_fits"] += 1
            for name, value in self._hyperparameters.items():  # those of the last good fit
                model.get_parameter(name).data.copy_(value)
        self._hyperparameters = {name: value.detach() for name, value in model.named_parameters()}
        return model.eval()
