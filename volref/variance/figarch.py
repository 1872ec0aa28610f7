"""Fractionally integrated GARCH (Baillie, Bollerslev and Mikkelsen 1996, lesson 10)::

    s2[t] = omega / (1 - beta) + sum_k w_k eps[t-k]^2
    sum_k w_k L^k = 1 - (1 - phi L) (1 - L)^d / (1 - beta L)

The weights fall like ``k^(-1-d)`` and not geometrically. In full they sum to one, so persistence is
reported as one. The sum is cut off after ``truncation`` lags, as in the ``arch`` package.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from volref.distributions import Distribution
from volref.inputs import Array, Params, as_count
from volref.numerics.compiled import compiled
from volref.numerics.constraints import MAX_PERSISTENCE, OMEGA_POSITIVE, Constraint, not_negative
from volref.variance.arch import ARCH
from volref.variance.base import State
from volref.variance.integrated import IntegratedProcess
from volref.variance.presample import Presample
from volref.variance.sensitivity import Sensitivity


@compiled
def figarch_weights(phi: complex, d: complex, beta: complex, lags: int) -> Array:
    """``w_1, w_2, ...``. The coefficients of ``1 - (1 - L)^d`` are built up alongside."""
    weights = np.full(lags, phi - beta + d)
    fractional = d
    for k in range(2, lags + 1):
        before, fractional = fractional, fractional * (k - 1 - d) / k
        weights[k - 1] = beta * weights[k - 2] + fractional - phi * before
    return weights


@dataclass(frozen=True, kw_only=True)
class FIGARCH(IntegratedProcess):
    """FIGARCH(1,d,1). With ``d = 0`` it is GARCH(1,1), whose alpha is ``phi1 - beta1``."""

    truncation: int = 1000

    label = "FIGARCH(1,d,1)"
    names = ("omega", "phi1", "d", "beta1")
    for_users = (*IntegratedProcess.for_users, "arch_weights")

    def __post_init__(self) -> None:
        as_count(self.truncation, "truncation")

    @cached_property
    def free(self) -> ARCH:
        return ARCH(lags=self.truncation)

    def arch_weights(self, params: Params, lags: int) -> Array:
        """The weights on ``eps[t-1]^2, eps[t-2]^2, ...``, before any truncation."""
        _, phi, d, beta = self._read(params, None)[0]
        return figarch_weights(phi, d, beta, as_count(lags, "lags"))

    def expand(self, theta: Array) -> Array:
        omega, phi, d, beta = theta
        return np.append(omega / (1 - beta), figarch_weights(phi, d, beta, self.truncation))

    def signs(self) -> list[Constraint]:
        return [not_negative("d")]

    def validate(self, theta: Array) -> None:
        super().validate(theta)
        if not theta[3] < 1 or (self.expand(theta)[1:] < -1e-9).any():
            raise ValueError("beta1 must be below one, and no weight may be negative.")

    def constraints(self) -> list[Constraint]:
        """Sufficient for positive weights, and the same as those of ``arch``."""
        bound = "is on the bound that keeps every weight positive."
        return [
            OMEGA_POSITIVE,
            *map(not_negative, self.names[1:]),
            Constraint({"phi1": -2.0, "d": -1.0}, -MAX_PERSISTENCE, f"2 phi1 + d {bound}"),
            Constraint({"phi1": 1.0, "d": 1.0, "beta1": -1.0}, 0.0, f"beta1 {bound}"),
        ]

    def starts(self) -> list[Array]:
        found = [(0.03, 0.15, 0.45, 0.5), (0.2, 0.1, 0.2, 0.15), (0.005, 0.03, 0.85, 0.83)]
        return [np.array(start) for start in found]

    def derivatives(
        self,
        theta: Array,
        eps: Array,
        d_eps: Array,
        state: State,
        rule: Presample,
        dist: Distribution,
        shapes: int,
    ) -> Sensitivity:
        means, lags = len(d_eps), self.truncation
        direct = np.zeros((means + len(theta) + shapes, len(eps)))
        weights = self.expand(theta)[1:]
        for row, d_squares in enumerate(2 * eps * d_eps):
            before = np.full(lags, d_squares.mean() if rule == "sample" else 0.0)
            direct[row] = np.convolve(np.concatenate([before, d_squares[:-1]]), weights, "valid")
        # A tiny imaginary step gives the derivative of the weights, free of rounding error.
        for row, step in enumerate(1e-30j * np.eye(3), start=means + 1):
            phi, d, beta = theta[1:] + step
            d_weights = figarch_weights(phi, d, beta, lags).imag / 1e-30
            direct[row] = np.convolve(state.news[0, :-1], d_weights, "valid")
        direct[means] = 1 / (1 - theta[3])
        direct[means + 3] += theta[0] / (1 - theta[3]) ** 2
        return Sensitivity(direct, np.empty((0, len(eps))), 1 / state.level[lags:])
