"""Standardised residuals, standing in for a distribution under which a mean is infinite."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from volref.distributions.base import Distribution
from volref.inputs import Array


@dataclass(frozen=True, eq=False)
class Residuals:
    """`log_mgf` is an average over the residuals ``z``. All else is as the ``model`` has it."""

    z: Array
    model: Distribution

    def abs_mean(self) -> float:
        """The model's ``E|z|``, since that constant is part of the fitted equation."""
        return self.model.abs_mean()

    def abs_moment(self, power: float) -> float:
        return self.model.abs_moment(power)

    def fall_share(self, power: float = 2.0) -> float:
        return self.model.fall_share(power)

    def quadrature(self) -> tuple[Array, Array]:
        return self.model.quadrature()

    def log_mgf(self, size: Array, sign: Array) -> Array:
        # The residuals are adjusted to a mean of zero and the model's E|z|. Otherwise the sampling
        # error of a mean would be multiplied by 1 / (1 - beta) in a long forecast.
        z = self.z
        if self.model.symmetric or not z.min() < 0 < z.max():
            z = np.concatenate([z, -z])
        sides = np.array([z.clip(min=0), -z.clip(max=0)])
        rises, falls = sides * self.abs_mean() / (2 * sides.mean(axis=1, keepdims=True))
        pairs = zip(size + sign, size - sign, strict=True)
        return np.log([np.mean(np.exp(up * rises + down * falls)) for up, down in pairs])


Innovations: TypeAlias = Distribution | Residuals
