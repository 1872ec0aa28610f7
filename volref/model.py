"""A model is a mean, a variance process and a distribution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from volref.distributions import Distribution, Normal, named_in
from volref.inputs import Array, Data, Params, as_count, as_params
from volref.means.base import Mean
from volref.means.constant import ConstantMean
from volref.means.in_mean import InMean
from volref.means.regression import Regression
from volref.numerics.constraints import Constraint
from volref.variance.base import VarianceProcess, unused, warn_of_unused
from volref.variance.constant import ConstantVariance
from volref.variance.garch import GARCH
from volref.variance.regressor_data import by_name
from volref.variance.regressors import WithRegressors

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

    @property
    def regressors_of_mean(self) -> tuple[str, ...]:
        slopes = self.mean.names[1:] if isinstance(self.mean, Regression) else ()
        return tuple(name.removeprefix("b_") for name in slopes)

    @property
    def regressor_names(self) -> tuple[str, ...]:
        """Those of the mean, then those of the variance. One series may serve in both."""
        return tuple(dict.fromkeys([*self.regressors_of_mean, *self.variance.regressor_names]))

    def reapplied(self, returns: Array, dates: pd.Index | None, regressors: Data | None) -> "Model":
        """This model for other returns, given any regressors that go with them."""
        given, mean, variance = by_name(regressors, self.regressor_names), self.mean, self.variance
        if missing := [name for name in self.regressors_of_mean if name not in given]:
            raise ValueError(f"The mean needs new values of {', '.join(missing)} as regressors=.")
        if rows := {x: given[x].on(len(returns), dates)[0] for x in self.regressors_of_mean}:
            mean = mean.ahead(pd.DataFrame(rows), len(returns))
        if isinstance(variance, WithRegressors):
            variance = variance.reapplied(returns, dates, given)
        return Model(mean, variance, self.dist)

    @property
    def kinked(self) -> bool:
        """Whether the likelihood can have a kink where a shock is zero."""
        return self.variance.kinked or self.dist.kinked

    def over(self, returns: Array, dates: pd.Index | None) -> "Model":
        """This model with any regressors checked against the days of ``returns``."""
        self.mean.check(len(returns), dates)
        return self.with_variance(self.variance.over(returns, dates))

    def with_variance(self, variance: VarianceProcess) -> "Model":
        return self if variance is self.variance else replace(self, variance=variance)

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


def model_for(params: Params, mean: Mean, variance: VarianceProcess, dist: Distribution) -> Model:
    """The model that ``params`` are meant for, with a warning of any that it has no place for.

    Unless the caller chose ``dist``, it is the one whose shape parameters are among ``params``.
    """
    model = Model(mean, variance, named_in(params) if dist is DEFAULT_DIST else dist)
    as_params(params, model.names, model.label)  # an error comes before a warning
    warn_of_unused(unused(params, model.names, variance.fixed | model.dist.fixed), model.label)
    return model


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
    Regressors have a row for each day that is kept. By default, ``dist`` is as in `volref.fix`.
    """
    model = model_for(params, mean, variance, dist)
    days, burn = as_count(days, "days"), as_count(burn, "burn", at_least=0)
    of_mean, of_variance, shape = model.split(model.read(params))
    dist = model.dist.with_shape(shape)
    z = dist.sample(days + burn, rng)
    if isinstance(variance, WithRegressors):
        variance = variance.over(z[burn:], None).after_burn_in(burn)
    path = variance.path(of_variance, z, "unconditional", initial_variance, dist)
    # Regressors cover only the days that are kept. Any other mean needs the burn-in too.
    kept = slice(burn if isinstance(mean, Regression) else 0, None)
    returns = mean.generate(
        of_mean, path.shocks[None, kept], path.variance[None, kept], np.empty(0)
    )
    columns = {"returns": returns[0], "variance": path.variance, "z": z}
    return pd.DataFrame({name: values[-days:] for name, values in columns.items()})
