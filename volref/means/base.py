"""What the estimator needs from every mean equation."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
import pandas as pd

from volref.inputs import Array, Data
from volref.numerics.constraints import Constraint


class NotAvailable(ValueError):
    """A forecast that has no exact formula, or that needs more than was given."""


class Mean(ABC):
    """``r[t] = mean[t] + eps[t]``. Each method takes the mean's own parameters as ``theta``."""

    for_users: ClassVar[tuple[str, ...]] = ("label", "names")

    @property
    @abstractmethod
    def label(self) -> str:
        """A name for tables."""

    @property
    @abstractmethod
    def names(self) -> tuple[str, ...]:
        """The names of the parameters, in order."""

    @property
    def arma_terms(self) -> int:
        """The number of AR and MA coefficients, which a test of the residuals must allow for."""
        return 0

    @abstractmethod
    def starts(self, returns: Array) -> list[Array]:
        """Starting values. The first is the least-squares estimate, or near it."""

    @abstractmethod
    def residuals(self, theta: Array, returns: Array) -> Array:
        """The shocks ``eps``; or, if the mean involves the variance, the shocks plus that term."""

    @abstractmethod
    def derivatives(self, theta: Array, returns: Array) -> Array:
        """The derivative of `residuals`: one row for each parameter."""

    @abstractmethod
    def generate(self, theta: Array, shocks: Array, variance: Array, returns: Array) -> Array:
        """The returns after ``returns``, given a row of shocks and of variances for each path."""

    def expect(self, theta: Array, variance: Array, returns: Array) -> Array:
        """The expected returns on days with these expected variances."""
        return self.generate(theta, np.zeros((1, len(variance))), variance[np.newaxis], returns)[0]

    def responses(self, theta: Array, days: int) -> Array:
        """The effect of a unit shock on the return of its own day, and of each day after."""
        return np.eye(1, days)[0]

    def rescale(self, theta: Array, scale: float) -> Array:
        """The same mean for returns multiplied by ``scale``."""
        return theta * scale

    def constraints(self) -> list[Constraint]:
        return []

    def check(self, days: int, index: pd.Index | None) -> None:  # noqa: B027 - most have no data
        """Raise ValueError if the mean's own data do not go with these returns."""

    def ahead(self, regressors: Data | None, days: int) -> "Mean":
        """This mean for the ``days`` after the sample."""
        if regressors is not None:
            raise ValueError("Only a Regression mean takes regressors.")
        return self
