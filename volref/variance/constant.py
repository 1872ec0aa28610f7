"""Constant variance, the model that every other has to beat (lesson 07)::

    s2[t] = omega

With a constant mean and normal innovations, the estimates are the sample mean and variance.
"""

import numpy as np

from volref.inputs import Array
from volref.numerics.constraints import Constraint
from volref.variance.garch import GARCH


class ConstantVariance(GARCH):
    """The same variance on every day: GARCH with no lags at all."""

    def __init__(self) -> None:
        object.__setattr__(self, "arch_lags", 0)
        object.__setattr__(self, "garch_lags", 0)

    def __repr__(self) -> str:
        return "ConstantVariance()"

    @property
    def label(self) -> str:
        return "Constant variance"

    @property
    def _lags(self) -> int:
        return 1

    def constraints(self) -> list[Constraint]:
        return super().constraints()[:1]

    def starts(self) -> list[Array]:
        return [np.ones(1)]

    def _split(self, theta: Array) -> tuple[float, Array, Array]:
        return theta[0], np.empty((1, 0)), np.empty(0)
