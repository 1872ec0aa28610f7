"""GARCH-in-mean (Engle, Lilien and Robins 1987, lesson 11)::

    r[t] = mu + lambda * s[t] + eps[t],    or with s2[t] in place of s[t]

The shock and the variance feed each other: see `volref.mle.likelihood.PremiumPoint`.
"""

from dataclasses import dataclass

import numpy as np

from volref.inputs import Array
from volref.means.base import Mean, NotAvailable

POWERS = {"volatility": 0.5, "variance": 1.0}


@dataclass(frozen=True)
class InMean(Mean):
    """A mean with a risk premium, in proportion to the "volatility" or to the "variance"."""

    form: str = "volatility"
    names = ("mu", "lambda")

    def __post_init__(self) -> None:
        if self.form not in POWERS:
            raise ValueError(f"form must be one of {tuple(POWERS)}, not {self.form!r}.")

    @property
    def label(self) -> str:
        return f"{self.form} in mean"

    @property
    def power(self) -> float:
        """The premium is ``lambda * variance ** power``."""
        return POWERS[self.form]

    def starts(self, returns: Array) -> list[Array]:
        return [np.array([returns.mean(), 0.0])]

    def residuals(self, theta: Array, returns: Array) -> Array:
        return returns - theta[0]

    def derivatives(self, theta: Array, returns: Array) -> Array:
        return np.outer([-1.0, 0.0], np.ones(len(returns)))

    def generate(self, theta: Array, shocks: Array, variance: Array, returns: Array) -> Array:
        return theta[0] + theta[1] * variance**self.power + shocks

    def expect(self, theta: Array, variance: Array, returns: Array) -> Array:
        if self.power != 1 and len(variance) > 1:
            raise NotAvailable(
                'The expected volatility has no formula beyond one step. Use method="simulation".'
            )
        return super().expect(theta, variance, returns)

    def responses(self, theta: Array, days: int) -> Array:
        if days > 1:
            raise NotAvailable(
                'A shock also moves later premiums, by no formula. Use method="simulation".'
            )
        return np.ones(1)

    def rescale(self, theta: Array, scale: float) -> Array:
        return theta * np.array([scale, scale ** (1 - 2 * self.power)])
