"""Distributions of the innovation z. Each is symmetric, with mean zero and variance one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from math import exp, gamma, lgamma, log, pi, sqrt
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from volref.inputs import Array, as_between, as_generator
from volref.numerics.constraints import Constraint


@cache
def _legendre() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(60)
    return (nodes + 1) / 2, weights


class Distribution(ABC):
    """The estimator sees a density as a function of ``z2``, the squared innovation."""

    label: ClassVar[str]
    for_users: ClassVar[tuple[str, ...]] = ("logpdf", "pdf", "cdf", "ppf", "sample", "abs_mean")
    has_mgf: ClassVar[bool] = True
    """Whether `log_mgf` is finite."""
    names: tuple[str, ...] = ()
    """The shape parameters that are left to estimate."""

    def logpdf(self, z: ArrayLike) -> Any:
        """The log density at ``z``."""
        return self.log_density(np.square(z, dtype=float))

    def pdf(self, z: ArrayLike) -> Any:
        """The density at ``z``."""
        return np.exp(self.logpdf(z))

    @abstractmethod
    def cdf(self, z: ArrayLike) -> Any:
        """The probability of a value below ``z``."""

    @abstractmethod
    def ppf(self, probability: ArrayLike) -> Any:
        """The quantile function, the inverse of `cdf`."""

    @abstractmethod
    def sample(self, size: int | tuple[int, ...], rng: np.random.Generator) -> Array:
        """Independent draws."""

    @abstractmethod
    def abs_moment(self, power: float) -> float:
        """``E|z|^power``; inf if it does not exist."""

    def abs_mean(self) -> float:
        """``E|z|``"""
        return self.abs_moment(1.0)

    def quadrature(self) -> tuple[Array, Array]:
        """Values of z, and chances with which to average a function that has a corner at zero."""
        nodes, weights = _legendre()
        # Dense near zero, and far enough out for the heaviest tails.
        z = np.sinh(8 * nodes**2)
        chances = self.pdf(z) * np.cosh(8 * nodes**2) * nodes * weights
        return np.concatenate([-z, z]), np.tile(chances / (2 * chances.sum()), 2)

    @property
    def shape(self) -> tuple[float, ...]:
        """The values of the shape parameters."""
        return ()

    @abstractmethod
    def log_mgf(self, size: Array, sign: Array) -> Array:
        """``ln E exp(size * |z| + sign * z)``, which EGARCH needs to forecast."""

    @abstractmethod
    def log_density(self, z2: Array) -> Array:
        """The log density, from the squared innovation."""

    @abstractmethod
    def weight(self, z2: Array) -> Array | float:
        """``-2 d log_density / d z2``: how much an observation of this size counts."""

    @abstractmethod
    def information(self) -> Array:
        """One observation's Fisher information about (location, log variance, shape...)."""

    def with_shape(self, shape: Array) -> "Distribution":
        """This distribution with values for ``names``."""
        return self

    def start(self) -> Array:
        return np.empty(0)

    def constraints(self) -> list[Constraint]:
        return []

    def shape_scores(self, z2: Array) -> Array:
        """The derivative of `log_density`: one row for each shape parameter."""
        return np.empty((0, len(z2)))

    def abs_mean_gradient(self) -> Array:
        """The derivative of `abs_mean` for each shape parameter."""
        return np.empty(0)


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

    def abs_moment(self, power: float) -> float:
        return 2 ** (power / 2) * gamma((power + 1) / 2) / sqrt(pi)

    def log_mgf(self, size: Array, sign: Array) -> Array:
        rises, falls = (b**2 / 2 + special.log_ndtr(b) for b in (size + sign, size - sign))
        return np.logaddexp(rises, falls)

    def log_density(self, z2: Array) -> Array:
        return -0.5 * (log(2 * pi) + z2)

    def weight(self, z2: Array) -> float:
        return 1.0

    def information(self) -> Array:
        return np.array([[1.0, 0.0], [0.0, 0.5]])


@dataclass(frozen=True)
class StudentT(Distribution):
    """Student's t scaled to unit variance (lesson 07)::

        ln f(z) = ln G((nu+1)/2) - ln G(nu/2) - ln(pi (nu-2)) / 2 - (nu+1)/2 ln(1 + z^2/(nu-2))

    ``StudentT()`` leaves ``nu`` to be estimated, and ``StudentT(nu=5)`` fixes it.
    """

    nu: float | None = None
    label = "Student t"
    has_mgf = False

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

    def log_mgf(self, size: Array, sign: Array) -> Array:
        raise ValueError(
            "With Student t innovations, EGARCH's expected variance is infinite beyond one step. "
            "Use the forecast of a fitted model, which averages over its own residuals."
        )

    def log_density(self, z2: Array) -> Array:
        nu = self._nu
        constant = lgamma((nu + 1) / 2) - lgamma(nu / 2) - 0.5 * log(pi * (nu - 2))
        return constant - (nu + 1) / 2 * np.log(1 + z2 / (nu - 2))

    def weight(self, z2: Array) -> Array:
        return (self._nu + 1) / (self._nu - 2 + z2)

    def information(self) -> Array:
        nu = self._nu
        location = nu * (nu + 1) / ((nu - 2) * (nu + 3))
        spread = nu / (2 * (nu + 3))
        cross = 3 / ((nu + 1) * (nu - 2) * (nu + 3))
        trigamma = special.zeta(2, nu / 2) - special.zeta(2, (nu + 1) / 2)
        shape = trigamma / 4 - (nu + 4) * (nu - 3) / (2 * (nu - 2) ** 2 * (nu + 1) * (nu + 3))
        return np.array([[location, 0, 0], [0, spread, cross], [0, cross, shape]])

    def with_shape(self, shape: Array) -> "StudentT":
        return StudentT(float(shape[0])) if self.names else self

    def start(self) -> Array:
        return np.full(len(self.names), 7.0)

    def constraints(self) -> list[Constraint]:
        if not self.names:
            return []
        heavy = "nu is on its lower bound of 2.05: the tails leave hardly a finite variance."
        light = "nu is on its upper bound of 500: the innovations look normal."
        return [Constraint({"nu": 1.0}, 2.05, heavy), Constraint({"nu": -1.0}, -500.0, light)]

    def shape_scores(self, z2: Array) -> Array:
        nu = self._nu
        constant = special.digamma((nu + 1) / 2) - special.digamma(nu / 2) + nu / (nu - 2)
        ratio = 1 + z2 / (nu - 2)
        return 0.5 * (constant - np.log(ratio) - (nu + 1) / (nu - 2) / ratio)[np.newaxis]

    def abs_mean_gradient(self) -> Array:
        nu = self._nu
        slope = 1 / (nu - 2) + special.digamma((nu - 1) / 2) - special.digamma(nu / 2)
        return np.array([self.abs_mean() * slope / 2])


@dataclass(frozen=True, eq=False)
class Residuals:
    """A fit's standardised residuals, standing in for a distribution whose moments fail."""

    z: Array
    model: Distribution

    def abs_mean(self) -> float:
        """``E|z|`` as the model has it, since that constant is part of the fitted equation."""
        return self.model.abs_mean()

    def abs_moment(self, power: float) -> float:
        return self.model.abs_moment(power)

    def quadrature(self) -> tuple[Array, Array]:
        return self.model.quadrature()

    def log_mgf(self, size: Array, sign: Array) -> Array:
        # Each residual counts with both signs, and E|z| is the model's. Otherwise the sampling
        # error of a mean would be multiplied by 1 / (1 - beta) in a long forecast.
        magnitude = np.abs(self.z)
        magnitude *= self.abs_mean() / magnitude.mean()
        pairs = zip(size, sign, strict=True)
        return np.log([np.mean(np.exp(a * magnitude) * np.cosh(g * magnitude)) for a, g in pairs])


Innovations: TypeAlias = Distribution | Residuals
