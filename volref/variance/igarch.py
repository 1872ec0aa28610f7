"""Integrated GARCH (Engle and Bollerslev 1986, lessons 08 and 10)::

    s2[t] = omega + alpha eps[t-1]^2 + (1 - alpha) s2[t-1]

With ``omega = 0`` it is EWMA. The loop is in `volref.variance.garch`.
"""

from dataclasses import dataclass

import numpy as np

from volref.distributions import Distribution
from volref.inputs import Array
from volref.numerics.constraints import OMEGA_POSITIVE, Constraint, not_negative
from volref.variance.base import State
from volref.variance.garch import GARCH
from volref.variance.integrated import IntegratedProcess
from volref.variance.presample import Presample
from volref.variance.sensitivity import Sensitivity


@dataclass(frozen=True)
class IGARCH(IntegratedProcess):
    """IGARCH(1,1). Its beta is ``1 - alpha1``, and so is not among the parameters."""

    label = "IGARCH(1,1)"
    names = ("omega", "alpha1")
    free = GARCH()

    def expand(self, theta: Array) -> Array:
        return np.array([theta[0], theta[1], 1 - theta[1]])

    def signs(self) -> list[Constraint]:
        at_most_one = Constraint({"alpha1": -1.0}, -1.0, "alpha1 is on its upper bound of one.")
        return [not_negative("alpha1"), at_most_one]

    def constraints(self) -> list[Constraint]:
        return [OMEGA_POSITIVE, *self.signs()]

    def starts(self) -> list[Array]:
        return [np.array(start) for start in [(0.01, 0.1), (0.001, 0.02), (0.2, 0.5)]]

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
        untied = self.free.derivatives(self.expand(theta), eps, d_eps, state, rule, dist, shapes)
        alpha, beta = len(d_eps) + 1, len(d_eps) + 2
        untied.direct[alpha] -= untied.direct[beta]
        return untied._replace(direct=np.delete(untied.direct, beta, axis=0))
