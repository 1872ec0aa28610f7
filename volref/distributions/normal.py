"""The standard normal distribution."""

from dataclasses import dataclass
from math import gamma, log, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from volref.distributions.base import Distribution
from volref.inputs import Array, as_generator


@dataclass(frozen=True)
class Normal(Distribution):
    """``ln f(z) = -(ln 2 pi + z^2) / 2``"""

    label = "normal"

    def cdf(self, z: ArrayLike) -> Any:
        return special.ndtr(z)

    def ppf(self, probability: ArrayLike) -> Any:
        return special.ndtri(probability)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        return as_generator(rng).standard_normal(size)

    def partial_mean(self, q: float) -> float:
        return -float(self.pdf(q))

    def abs_moment(self, power: float) -> float:
        return 2 ** (power / 2) * gamma((power + 1) / 2) / sqrt(pi)

    def log_mgf(self, size: Array, sign: Array) -> Array:
        rises, falls = (b**2 / 2 + special.log_ndtr(b) for b in (size + sign, size - sign))
        return np.logaddexp(rises, falls)

    def log_density(self, z2: Array, eps: Array | float = 1.0) -> Array:
        return -0.5 * (log(2 * pi) + z2)

    def weight(self, z2: Array) -> float:
        """``-2 d log_density / d z2``: every observation counts in full."""
        return 1.0

    def slopes(self, z2: Array, eps: Array, variance: Array | float) -> tuple[Array, Array]:
        return 0.5 * z2 - 0.5, -eps / variance

    def information(self) -> Array:
        return np.array([[1.0, 0.0], [0.0, 0.5]])
