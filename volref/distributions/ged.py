"""The generalised error distribution, which Nelson (1991) used with EGARCH."""

from dataclasses import dataclass
from functools import cached_property
from math import exp, lgamma, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from volref.distributions.base import Distribution
from volref.inputs import Array, as_between, as_generator
from volref.numerics.constraints import Constraint


@dataclass(frozen=True)
class GED(Distribution):
    """The generalised error distribution with variance one (lesson 07). For the ``power`` p::

        ln f(z) = ln(p / (2 s)) - ln G(1/p) - |z / s|^p,        where s^2 = G(1/p) / G(3/p)

    A power of 2 is the normal and 1 is the Laplace, so a smaller power means heavier tails. Nelson
    and ``arch`` call it ``nu``. ``GED()`` estimates it, and ``GED(power=1.5)`` fixes it.
    """

    power: float | None = None
    label = "GED"
    kinked = True

    def __post_init__(self) -> None:
        if self.power is None:
            object.__setattr__(self, "names", ("power",))
        else:
            as_between(self.power, "power", 0.1, 100)

    @property
    def _power(self) -> float:
        if self.power is None:
            raise ValueError("This needs the power: write GED(power=...).")
        return self.power

    @property
    def shape(self) -> tuple[float, ...]:
        return (self._power,)

    @cached_property
    def _scale(self) -> float:
        return exp((lgamma(1 / self._power) - lgamma(3 / self._power)) / 2)

    def _exponent(self, z2: ArrayLike) -> Array:
        """``|z / s|^p``, which has a gamma distribution with the shape ``1 / p``."""
        return np.divide(z2, self._scale**2) ** (self._power / 2)

    def cdf(self, z: ArrayLike) -> Any:
        tail = special.gammaincc(1 / self._power, self._exponent(np.square(z, dtype=float))) / 2
        return np.where(np.less(z, 0), tail, 1 - tail)[()]

    def ppf(self, probability: ArrayLike) -> Any:
        p = np.asarray(probability, dtype=float)
        exponent = special.gammainccinv(1 / self._power, 2 * np.minimum(p, 1 - p))
        return np.sign(p - 0.5) * self._scale * exponent ** (1 / self._power)

    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        # As a mixture of uniform distributions, which does not underflow at a large power.
        width = as_generator(rng).gamma(1 + 1 / self._power, size=size) ** (1 / self._power)
        return self._scale * width * rng.uniform(-1, 1, size)

    def partial_mean(self, q: float) -> float:
        beyond = special.gammaincc(2 / self._power, self._exponent(q * q))
        return -self.abs_mean() / 2 * float(beyond)

    def abs_moment(self, power: float) -> float:
        return self._scale**power * exp(lgamma((power + 1) / self._power) - lgamma(1 / self._power))

    @property
    def has_mgf(self) -> bool:
        return self._power > 1

    @property
    def _reach(self) -> float:
        return self._scale * 100 ** (1 / self._power)

    def start(self) -> Array:
        return np.full(len(self.names), 1.5)

    def constraints(self) -> list[Constraint]:
        if not self.names:
            return []
        heavy = "power is on its lower bound of 1.01: the tails are too heavy for it. Try StudentT."
        light = "power is on its upper bound of 50: the innovations look uniform."
        return [Constraint({"power": 1.0}, 1.01, heavy), Constraint({"power": -1.0}, -50.0, light)]

    def log_density(self, z2: Array, eps: Array | float = 1.0) -> Array:
        p = self._power
        return log(p / (2 * self._scale)) - lgamma(1 / p) - self._exponent(z2)

    def slopes(self, z2: Array, eps: Array, variance: Array | float) -> tuple[Array, Array]:
        elasticity = self._power * self._exponent(z2)
        return 0.5 * elasticity - 0.5, -elasticity / np.where(eps == 0, 1.0, eps)

    def shape_scores(self, z2: Array, eps: Array | float = 1.0) -> Array:
        p, exponent = self._power, self._exponent(z2)
        d_log_scale = (3 * special.digamma(3 / p) - special.digamma(1 / p)) / (2 * p**2)
        constant = 1 / p - d_log_scale + special.digamma(1 / p) / p**2
        d_exponent = special.xlogy(exponent, exponent) / p - p * d_log_scale * exponent
        return (constant - d_exponent)[np.newaxis]
