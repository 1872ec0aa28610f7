"""Student's t, whose tails fall like a power of z."""

from dataclasses import dataclass
from math import exp, gamma, lgamma, log, pi, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from volref.distributions.base import Distribution
from volref.inputs import Array, as_between, as_generator
from volref.numerics.constraints import Constraint


@dataclass(frozen=True)
class StudentT(Distribution):
    """Student's t scaled to unit variance (lesson 07)::

        ln f(z) = ln G((nu+1)/2) - ln G(nu/2) - ln(pi (nu-2)) / 2 - (nu+1)/2 ln(1 + z^2/(nu-2))

    ``StudentT()`` leaves ``nu`` to be estimated, and ``StudentT(nu=5)`` fixes it.
    """

    nu: float | None = None
    label = "Student t"

    def __post_init__(self) -> None:
        if self.nu is None:
            object.__setattr__(self, "names", ("nu",))
        else:
            as_between(self.nu, "nu (the variance is infinite unless it exceeds 2)", 2)

    @property
    def _nu(self) -> float:
        if self.nu is None:
            raise ValueError("This needs the degrees of freedom: write StudentT(nu=...).")
        return self.nu

    @property
    def _scale(self) -> float:
        return sqrt((self._nu - 2) / self._nu)

    def cdf(self, z: ArrayLike) -> Any:
        return special.stdtr(self._nu, np.divide(z, self._scale))

    def ppf(self, probability: ArrayLike) -> Any:
        return self._scale * special.stdtrit(self._nu, probability)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        return self._scale * as_generator(rng).standard_t(self._nu, size)

    @property
    def shape(self) -> tuple[float, ...]:
        return (self._nu,)

    def abs_moment(self, power: float) -> float:
        nu = self._nu
        if power >= nu:
            return np.inf
        ratio = exp(lgamma((nu - power) / 2) - lgamma(nu / 2))
        return (nu - 2) ** (power / 2) * gamma((power + 1) / 2) / sqrt(pi) * ratio

    def partial_mean(self, q: float) -> float:
        return -float(self.pdf(q)) * (self._nu - 2 + q**2) / (self._nu - 1)

    @property
    def has_mgf(self) -> bool:
        return False

    def log_density(self, z2: Array, eps: Array | float = 1.0) -> Array:
        nu = self._nu
        constant = lgamma((nu + 1) / 2) - lgamma(nu / 2) - 0.5 * log(pi * (nu - 2))
        return constant - (nu + 1) / 2 * np.log(1 + z2 / (nu - 2))

    def weight(self, z2: Array) -> Array:
        """``-2 d log_density / d z2``: how much an observation of this size counts."""
        return (self._nu + 1) / (self._nu - 2 + z2)

    def slopes(self, z2: Array, eps: Array, variance: Array | float) -> tuple[Array, Array]:
        weight = self.weight(z2)
        return 0.5 * weight * z2 - 0.5, -weight * eps / variance

    def information(self) -> Array:
        nu = self._nu
        location = nu * (nu + 1) / ((nu - 2) * (nu + 3))
        spread = nu / (2 * (nu + 3))
        cross = 3 / ((nu + 1) * (nu - 2) * (nu + 3))
        trigamma = special.zeta(2, nu / 2) - special.zeta(2, (nu + 1) / 2)
        shape = trigamma / 4 - (nu + 4) * (nu - 3) / (2 * (nu - 2) ** 2 * (nu + 1) * (nu + 3))
        return np.array([[location, 0, 0], [0, spread, cross], [0, cross, shape]])

    def start(self) -> Array:
        return np.full(len(self.names), 7.0)

    def constraints(self) -> list[Constraint]:
        if not self.names:
            return []
        heavy = "nu is on its lower bound of 2.05: the tails leave hardly a finite variance."
        light = "nu is on its upper bound of 500: the innovations look normal."
        return [Constraint({"nu": 1.0}, 2.05, heavy), Constraint({"nu": -1.0}, -500.0, light)]

    def shape_scores(self, z2: Array, eps: Array | float = 1.0) -> Array:
        nu = self._nu
        constant = special.digamma((nu + 1) / 2) - special.digamma(nu / 2) + nu / (nu - 2)
        ratio = 1 + z2 / (nu - 2)
        return 0.5 * (constant - np.log(ratio) - (nu + 1) / (nu - 2) / ratio)[np.newaxis]

    def abs_mean_gradient(self) -> Array:
        nu = self._nu
        slope = 1 / (nu - 2) + special.digamma((nu - 1) / 2) - special.digamma(nu / 2)
        return np.array([self.abs_mean() * slope / 2])
