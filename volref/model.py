"""A model is a mean, a variance process and a distribution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from volref.distributions import Distribution, Normal
from volref.inputs import Array, Params, as_count, as_params
from volref.means.base import Mean
from volref.means.constant import ConstantMean
from volref.means.in_mean import InMean
from volref.means.regression import Regression
from volref.numerics.constraints import Constraint
from volref.variance.base import VarianceProcess
from volref.variance.constant import ConstantVariance
from volref.variance.garch import GARCH

# Models are frozen, so one instance of each can serve as every function's default.
DEFAULT_VARIANCE, DEFAULT_MEAN, DEFAULT_DIST = GARCH(), ConstantMean(), Normal()


@dataclass(frozen=True)
class Model:
    """``r[t] = mean[t] + s[t] * z[t]``. Its parameters are those of its three parts, in order."""

    mean: Mean
    variance: VarianceProcess
    dist: Distribution

    def __post_init__(self) -> None:
        for name, kind, example in [
            ("mean", Mean, "ConstantMean"),
            ("variance", VarianceProcess, "GARCH"),
            ("dist", Distribution, "StudentT"),
        ]:
            if not isinstance(part := getattr(self, name), kind):
                raise ValueError(
                    f"{name} must be an object such as volref.{example}(), with the parentheses, "
                    f"not {part!r}."
                )

        if isinstance(self.mean, InMean) and isinstance(self.variance, ConstantVariance):
            raise ValueError(
                "A constant premium cannot be told from mu. Choose a variance that moves."
            )

    @cached_property
    def names(self) -> tuple[str, ...]:
        return (*self.mean.names, *self.variance.names, *self.dist.names)

    @property
    def label(self) -> str:
        return f"{self.variance.label}, {self.mean.label}, {self.dist.label} innovations"

    def split(self, theta: Array) -> tuple[Array, Array, Array]:
        """The parameters of the mean, of the variance and of the distribution."""
        first, last = len(self.mean.names), len(theta) - len(self.dist.names)
        return theta[:first], theta[first:last], theta[last:]

    def read(self, params: Params) -> Array:
        """A caller's parameters, checked."""
        theta = as_params(params, self.names, self.label)
        self.variance.validate(self.split(theta)[1])
        return theta

    def rescale(self, theta: Array, scale: float) -> Array:
        """The same model for returns multiplied by ``scale``."""
        mean, variance, shape = self.split(theta)
        parts = self.mean.rescale(mean, scale), self.variance.rescale(variance, scale), shape
        return np.concatenate(parts)

    def constraints(self) -> list[Constraint]:
        return [*self.mean.constraints(), *self.variance.constraints(), *self.dist.constraints()]


def simulate(
    params: Params,
    days: int,
    variance: VarianceProcess = DEFAULT_VARIANCE,
    *,
    rng: np.random.Generator,
    mean: Mean = DEFAULT_MEAN,
    dist: Distribution = DEFAULT_DIST,
    burn: int = 500,
    initial_variance: float | None = None,
) -> pd.DataFrame:
    """Draw ``days`` returns, as a frame with the columns ``returns``, ``variance`` and ``z``.

    The path starts at the long-run level, or at ``initial_variance``, and its first ``burn`` days
    are discarded. To supply the innovations yourself, use the ``simulate`` of the process.
    """
    model = Model(mean, variance, dist)
    of_mean, of_variance, shape = model.split(model.read(params))
    dist = dist.with_shape(shape)
    z = dist.sample(as_count(days, "days") + as_count(burn, "burn", at_least=0), rng)
    path = variance.simulate(of_variance, z, initial_variance=initial_variance, dist=dist)
    # Regressors cover only the days that are kept. Any other mean needs the burn-in too.
    kept = slice(burn if isinstance(mean, Regression) else 0, None)
    returns = mean.generate(
        of_mean, path.shocks[None, kept], path.variance[None, kept], np.empty(0)
    )
    columns = {"returns": returns[0], "variance": path.variance, "z": z}
    return pd.DataFrame({name: values[-days:] for name, values in columns.items()})
