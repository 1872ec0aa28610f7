"""What every distribution offers to its users, and what it owes to the estimator."""

from abc import ABC, abstractmethod
from functools import cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from volref.inputs import Array
from volref.numerics.constraints import Constraint
from volref.numerics.derivatives import jacobian


@cache
def _legendre() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(60)
    return (nodes + 1) / 2, weights


class Distribution(ABC):
    """The estimator passes z as ``z2``, its square, and ``eps``, the shock, which has its sign.

    A symmetric density needs only the square, and so no square root is taken.
    """

    label: ClassVar[str]
    for_users: ClassVar[tuple[str, ...]] = (
        "logpdf",
        "pdf",
        "cdf",
        "ppf",
        "expected_shortfall",
        "sample",
        "abs_mean",
    )
    symmetric: ClassVar[bool] = True
    kinked: ClassVar[bool] = False
    """Whether the density can have a kink, or nearly one, at zero."""
    names: tuple[str, ...] = ()
    """The shape parameters that are left to estimate."""

    def logpdf(self, z: ArrayLike) -> Any:
        """The log density at ``z``."""
        return self.log_density(np.square(z, dtype=float), np.sign(z))

    def pdf(self, z: ArrayLike) -> Any:
        """The density at ``z``."""
        return np.exp(self.logpdf(z))

    @abstractmethod
    def cdf(self, z: ArrayLike) -> Any:
        """The probability of a value below ``z``."""

    @abstractmethod
    def ppf(self, probability: ArrayLike) -> Any:
        """The quantile function, the inverse of `cdf`."""

    def expected_shortfall(self, level: float) -> float:
        """Minus the mean of z in its lower tail of probability ``level`` (lesson 13)."""
        if not 0 < level < 1:
            raise ValueError(f"level must be a probability between 0 and 1, not {level!r}.")
        return -self.partial_mean(float(self.ppf(level))) / level

    @abstractmethod
    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        """Independent draws."""

    def abs_mean(self) -> float:
        """``E|z|``"""
        return self.abs_moment(1.0)

    # Moments, for the variance processes

    @abstractmethod
    def partial_mean(self, q: float) -> float:
        """``E(z [z < q])``"""

    @abstractmethod
    def abs_moment(self, power: float) -> float:
        """``E|z|^power``; inf if it does not exist."""

    def fall_share(self, power: float = 2.0) -> float:
        """The share of ``E|z|^power`` that comes from negative z."""
        return 0.5

    @property
    def has_mgf(self) -> bool:
        """Whether `log_mgf` is finite."""
        return True

    def log_mgf(self, size: Array, sign: Array) -> Array:
        """``ln E exp(size * |z| + sign * z)``, which EGARCH needs to forecast."""
        if not self.has_mgf:
            raise ValueError(
                f"With {self.label} innovations, EGARCH's expected variance is infinite beyond one "
                "step. Use the forecast of a fitted model, which averages over its own residuals."
            )
        z, probabilities = self.quadrature()
        return np.log(np.exp(np.outer(size, np.abs(z)) + np.outer(sign, z)) @ probabilities)

    def quadrature(self) -> tuple[Array, Array]:
        """Values of z, and probabilities with which to average a function with a kink at zero."""
        nodes, weights = _legendre()
        # The values are dense near zero, and reach as far out as the tails do.
        spaced = np.arcsinh(self._reach) * nodes**2
        z = np.concatenate([-np.sinh(spaced), np.sinh(spaced)])
        probabilities = self.pdf(z) * np.tile(np.cosh(spaced) * nodes * weights, 2)
        return z, probabilities / probabilities.sum()

    @property
    def _reach(self) -> float:
        """The size of z beyond which the tails do not matter."""
        return float(np.sinh(8))

    # Estimation

    @property
    def shape(self) -> tuple[float, ...]:
        """The values of the shape parameters."""
        return ()

    @property
    def fixed(self) -> dict[str, float]:
        """The shape parameters that were given to the constructor, and so are not estimated."""
        return {} if self.names else dict(zip(type(self)().names, self.shape, strict=True))

    def with_shape(self, shape: Array) -> "Distribution":
        """This distribution with values for ``names``."""
        return type(self)(*shape.tolist()) if self.names else self

    def start(self) -> Array:
        return np.empty(0)

    def constraints(self) -> list[Constraint]:
        return []

    @abstractmethod
    def log_density(self, z2: Array, eps: Array | float = 1.0) -> Array:
        """``ln f(z)``"""

    @abstractmethod
    def slopes(self, z2: Array, eps: Array, variance: Array | float) -> tuple[Array, Array]:
        """The derivatives of ``ln f(z) - ln(variance) / 2`` by the log variance and by ``eps``."""

    def shape_scores(self, z2: Array, eps: Array | float = 1.0) -> Array:
        """The derivative of `log_density`: one row for each shape parameter."""
        return np.empty((0, len(z2)))

    def information(self) -> Array:
        """One observation's Fisher information about (the shock, log variance, shape...)."""
        z, probabilities = self.quadrature()
        by_variance, by_shock = self.slopes(z * z, z, 1.0)
        scores = np.vstack([by_shock, by_variance, self.shape_scores(z * z, z)])
        return (scores * probabilities) @ scores.T

    def abs_mean_gradient(self) -> Array:
        """The derivative of `abs_mean` for each shape parameter."""
        if not self.shape:
            return np.empty(0)
        return jacobian(lambda shape: type(self)(*shape).abs_mean(), np.array(self.shape), 1e-5)
