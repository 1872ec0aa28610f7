"""Maximum likelihood (lesson 04)."""

import warnings

import numpy as np

from volref.distributions import Distribution
from volref.inputs import Array, Data, Params, as_returns, index_of, require_variation
from volref.means.base import Mean
from volref.mle.likelihood import Likelihood
from volref.mle.multistart import follow, region_of, search
from volref.model import DEFAULT_DIST, DEFAULT_MEAN, DEFAULT_VARIANCE, Model, model_for
from volref.numerics.optimiser import FINISHED
from volref.results.fitted import FitResult
from volref.results.fixed import FixedResult
from volref.variance.base import VarianceProcess
from volref.variance.presample import Presample, settle


class ConvergenceWarning(UserWarning):
    """A fit ended at a point that could not be verified as a maximum."""


def fit(
    returns: Data,
    variance: VarianceProcess = DEFAULT_VARIANCE,
    *,
    mean: Mean = DEFAULT_MEAN,
    dist: Distribution = DEFAULT_DIST,
    presample: Presample = "sample",
    start: Params | None = None,
) -> FitResult:
    """Estimate a model; by default GARCH(1,1) with a constant mean and normal innovations.

    ``returns`` may be in any units, and the result is in the same ones. ``presample`` chooses how
    the recursion begins (see `volref.variance.presample`). The search sets out from several points,
    unless ``start`` gives one.
    """
    model = Model(mean, variance, dist)
    y = as_returns(returns, at_least=fewest_returns(model))
    model = model.over(y, index_of(returns))
    model.variance.require_identified("this sample")
    scale = scale_of(y, "returns")
    likelihood = scaled_likelihood(model, y, presample, scale)
    if start is None:
        point, converged = search(likelihood)[0]
    else:
        theta = model.rescale(model.read(start), 1 / scale)
        if (region_of(model).slack(theta) < -1e-9).any():
            raise ValueError("start breaks the model's constraints. Is its persistence below one?")
        point, converged = follow(likelihood, [theta], FINISHED)[0]
    if not converged:
        message = f"The fit of {model.label} did not converge. Read the result's notes."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return FitResult(model, point, scale, index_of(returns), converged)


def fix(
    returns: Data,
    params: Params,
    variance: VarianceProcess = DEFAULT_VARIANCE,
    *,
    mean: Mean = DEFAULT_MEAN,
    dist: Distribution = DEFAULT_DIST,
    presample: Presample = "sample",
) -> FixedResult:
    """Run a model over the returns with ``params`` as given, to filter or to forecast.

    By default ``dist`` is the one whose shape parameters are in ``params``: Student's t for a
    ``nu``. Any other parameter that the model has no place for gives a warning. To run a fit over
    other returns, use its `~volref.FixedResult.apply`.
    """
    model, y = model_for(params, mean, variance, dist), as_returns(returns)
    model = model.over(y, index_of(returns))
    likelihood = scaled_likelihood(model, y, presample, 1.0)
    with np.errstate(all="ignore"):
        return FixedResult(model, likelihood(model.read(params)), 1.0, index_of(returns))


def loglikelihood(
    returns: Data,
    params: Params,
    variance: VarianceProcess = DEFAULT_VARIANCE,
    *,
    mean: Mean = DEFAULT_MEAN,
    dist: Distribution = DEFAULT_DIST,
    presample: Presample = "sample",
) -> float:
    """The log-likelihood at ``params``, which `fit` maximises; -inf if a variance overflows."""
    return fix(returns, params, variance, mean=mean, dist=dist, presample=presample).loglik


def fewest_returns(model: Model) -> int:
    return max(10, 2 * len(model.names))


def scale_of(y: Array, name: str) -> float:
    """The standard deviation, by which the returns are divided for the search."""
    require_variation(y, name)
    with np.errstate(over="ignore", under="ignore"):
        scale = float(y.std())
    if not 1e-60 < scale < 1e60:
        raise ValueError(f"{name} has a standard deviation of {scale:g}. Are they returns?")
    return scale


def scaled_likelihood(model: Model, y: Array, presample: Presample, scale: float) -> Likelihood:
    if presample == "sample":
        return Likelihood(model, y / scale, presample)
    rule = settle(presample, model.mean.residuals(model.mean.starts(y)[0], y))
    return Likelihood(model, y / scale, rule if isinstance(rule, str) else rule / scale**2)
