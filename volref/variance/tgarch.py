"""Threshold GARCH (Zakoian 1994, lesson 10)::

    s[t] = omega + (alpha + gamma [eps[t-1] < 0]) |eps[t-1]| + beta s[t-1]

This is GJR's idea, applied to the standard deviation and not to the variance. The two are different
models. The loop is in `volref.variance.power`.
"""

from dataclasses import dataclass

import numpy as np

from volref.inputs import Array
from volref.numerics.constraints import OMEGA_POSITIVE, Constraint, falls_not_negative, not_negative
from volref.variance.garch import STARTS
from volref.variance.power import BETA_BELOW_ONE, PowerProcess, Terms


@dataclass(frozen=True)
class TGARCH(PowerProcess):
    """TGARCH(1,1)."""

    label = "TGARCH(1,1)"
    names = ("omega", "alpha1", "gamma1", "beta1")

    def terms(self, theta: Array) -> Terms:
        omega, alpha, gamma, beta = theta
        return Terms(omega, alpha, alpha + gamma, beta, 1.0)

    def terms_jacobian(self, theta: Array) -> Array:
        return np.array([[1.0, 0, 0, 0, 0], [0, 1, 1, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0]])

    def signs(self) -> list[Constraint]:
        return [not_negative("alpha1"), falls_not_negative(1), not_negative("beta1")]

    def constraints(self) -> list[Constraint]:
        return [OMEGA_POSITIVE, *self.signs(), BETA_BELOW_ONE]

    def starts(self) -> list[Array]:
        return [np.array([1 - 0.75 * a - b, a / 2, a, b]) for a, b in STARTS]
