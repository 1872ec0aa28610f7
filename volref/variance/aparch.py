"""Asymmetric power ARCH (Ding, Granger and Engle 1993, lesson 10)::

    s[t]^delta = omega + alpha (|eps[t-1]| - gamma eps[t-1])^delta + beta s[t-1]^delta

The power is one of the standard deviation, so ``delta = 2`` is GJR and ``delta = 1`` is TGARCH,
each in other letters. Leverage means ``gamma > 0``. The loop is in `volref.variance.power`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from volref.inputs import Array, as_between
from volref.numerics.constraints import OMEGA_POSITIVE, Constraint, not_negative
from volref.variance.garch import STARTS
from volref.variance.power import BETA_BELOW_ONE, PowerProcess, Terms

MAX_GAMMA = 0.9999


@dataclass(frozen=True, kw_only=True)
class APARCH(PowerProcess):
    """APARCH(1,1). ``delta`` is estimated, unless it is given here."""

    delta: float | None = None

    def __post_init__(self) -> None:
        if self.delta is not None:
            as_between(self.delta, "delta", 0)

    @property
    def label(self) -> str:
        return "APARCH(1,1)" if self.delta is None else f"APARCH(1,1) with delta {self.delta:g}"

    @cached_property
    def names(self) -> tuple[str, ...]:
        return ("omega", "alpha1", "gamma1", "beta1", "delta")[: 5 if self.delta is None else 4]

    @property
    def fixed(self) -> dict[str, float]:
        return {} if self.delta is None else {"delta": self.delta}

    def terms(self, theta: Array) -> Terms:
        omega, alpha, gamma, beta = theta[:4]
        delta = self.delta or theta[4]
        return Terms(omega, alpha * (1 - gamma) ** delta, alpha * (1 + gamma) ** delta, beta, delta)

    def terms_jacobian(self, theta: Array) -> Array:
        alpha, delta = theta[1], self.delta or theta[4]
        sides = np.array([1 - theta[2], 1 + theta[2]])
        rows = np.zeros((5, 5))
        rows[0, 0] = rows[3, 3] = rows[4, 4] = 1.0
        rows[1, 1:3] = sides**delta
        rows[2, 1:3] = alpha * delta * sides ** (delta - 1) * [-1, 1]
        rows[4, 1:3] = alpha * sides**delta * np.log(sides)
        return rows[: len(theta)]

    def signs(self) -> list[Constraint]:
        return [not_negative("alpha1"), not_negative("beta1")]

    def validate(self, theta: Array) -> None:
        super().validate(theta)
        if abs(theta[2]) > 1:
            raise ValueError(f"gamma1 must lie between -1 and 1, but is {theta[2]:g}.")
        as_between(self.delta or theta[4], "delta", 0)

    def constraints(self) -> list[Constraint]:
        found = [OMEGA_POSITIVE, *self.signs(), BETA_BELOW_ONE]
        for sign, side in [
            (-1.0, "upper bound of one: only falls"),
            (1.0, "lower bound: only rises"),
        ]:
            note = f"gamma1 is on its {side} add to the variance."
            found.append(Constraint({"gamma1": sign}, -MAX_GAMMA, note))
        if self.delta is None:
            found.append(Constraint({"delta": 1.0}, 0.3, "delta is on its lower bound of 0.3."))
            found.append(Constraint({"delta": -1.0}, -4.0, "delta is on its upper bound of 4."))
        return found

    def starts(self) -> list[Array]:
        found = [np.array([1 - 0.9 * a - b, a, 0.3, b, 1.5]) for a, b in STARTS]
        return [theta[: len(self.names)] for theta in found]
