"""What IGARCH and FIGARCH share: each is a GARCH whose coefficients are tied together."""

from abc import abstractmethod

import numpy as np

from volref.distributions import Distribution, Innovations
from volref.inputs import Array
from volref.variance.base import State, VarianceProcess
from volref.variance.garch import GARCH
from volref.variance.presample import Presample


class IntegratedProcess(VarianceProcess):
    """Its weights sum to one, so it has no half-life and no finite long-run variance."""

    @property
    @abstractmethod
    def free(self) -> GARCH:
        """The process without the ties."""

    @abstractmethod
    def expand(self, theta: Array) -> Array:
        """The parameters of `free`."""

    def rescale(self, theta: Array, scale: float) -> Array:
        return self.free.rescale(theta, scale)

    def past(self, theta: Array, eps: Array, rule: Presample, dist: Distribution) -> State:
        if rule == "unconditional":
            raise ValueError(f"{self.label} has no long-run level to start from.")
        return self.free.past(theta, eps, rule, dist)

    def run(self, theta: Array, eps: Array, past: State, dist: Distribution) -> tuple[Array, State]:
        return self.free.run(self.expand(theta), eps, past, dist)

    def generate(self, theta: Array, z: Array, past: State, dist: Distribution) -> Array:
        return self.free.generate(self.expand(theta), z, past, dist)

    def expect(self, theta: Array, past: State, horizon: int, dist: Innovations) -> Array:
        return self.free.expect(self.expand(theta), past, horizon, dist)

    def carry_over(self, theta: Array, dist: Innovations) -> Array:
        return np.ones(1)

    def long_run(self, theta: Array, dist: Innovations) -> float:
        return np.inf
