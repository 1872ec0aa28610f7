"""What a careful reader should know before trusting a fit, in words."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from volref.inputs import Array, looks_like_prices
from volref.means.in_mean import InMean
from volref.mle.likelihood import Point
from volref.mle.multistart import region_of, search
from volref.model import DEFAULT_MEAN, Model
from volref.variance.constant import ConstantVariance
from volref.variance.sensitivity import lyapunov_exponent

SHORT_SAMPLE = 250
# Twice the gain in log-likelihood over a constant variance. Independent normal returns pass this
# by chance in a few samples out of a hundred.
WEAK_EVIDENCE = 7.0


def binding(point: Point) -> NDArray[np.bool_]:
    """For each of the model's constraints, whether the estimate lies on it."""
    return region_of(point.likelihood.model).slack(point.theta) < 1e-10


def held(point: Point) -> NDArray[np.bool_]:
    """For each parameter, whether it is on a bound of its own or has no effect.

    The usual theory gives these no standard error, and treats the rest as if these were known.
    """
    model = point.likelihood.model
    involved = region_of(model).weights[binding(point)] != 0
    mask = involved[involved.sum(axis=1) == 1].any(axis=0)
    # With omega on its bound, the bound on the intercept becomes one on a regressor's slope.
    rest = involved & ~mask
    mask |= rest[rest.sum(axis=1) == 1].any(axis=0) & [x.startswith("c_") for x in model.names]
    if _ignores_news(point):
        mask |= np.array([name.startswith(("alpha", "gamma", "beta")) for name in model.names])
    return mask


def _ignores_news(point: Point) -> bool:
    names = point.likelihood.model.names
    news = point.theta[[name.startswith(("alpha", "gamma")) for name in names]]
    if point.likelihood.model.variance.regressor_names:  # their effects decay at the rate beta
        return False
    return len(news) > 0 and bool((np.abs(news) < 1e-10).all())


def about_data(returns: Array) -> list[str]:
    notes = []
    centred = (returns - returns.mean()) / returns.std()
    if looks_like_prices(returns) and np.mean(centred[1:] * centred[:-1]) > 0.8:
        notes.append(
            "The series is positive and moves slowly, as prices do. If it is prices, fit "
            "volref.log_returns(prices) instead."
        )
    if len(returns) < SHORT_SAMPLE:
        notes.append(
            f"The sample is short ({len(returns)} observations). Estimates of volatility "
            "dynamics need several hundred to settle."
        )
    if (zeros := np.mean(returns == 0)) >= 0.1:
        notes.append(
            f"{zeros:.0%} of the returns are exactly zero, as with a peg or thin trading. The "
            "model assumes a continuous distribution."
        )
    if (largest := np.abs(centred).max()) > 20:
        notes.append(
            f"One return lies {largest:.0f} standard deviations from the mean, and may decide "
            "the fit alone. Check for a split, a devaluation or a data error."
        )
    return notes


def about_estimate(point: Point, converged: bool) -> list[str]:
    model = point.likelihood.model
    notes = []
    if not converged:
        notes.append(
            "The fit did not converge: the gradient is not zero at the best point found. Do not "
            "rely on these estimates; try a simpler model or a longer sample."
        )
    if lyapunov_exponent(point.sensitivity.feedback) > 0:
        notes.append(
            "At these estimates the recursion magnifies its own errors (it is not invertible), "
            "so the fitted variances are not reliable. Try a longer sample, or GJR."
        )
    on_bound = zip(model.constraints(), binding(point), strict=True)
    notes += [constraint.note for constraint, binds in on_bound if binds]
    if not isinstance(model.variance, ConstantVariance):
        # Under a constant variance, a premium cannot be told from the intercept.
        mean = DEFAULT_MEAN if isinstance(model.mean, InMean) else model.mean
        flat = replace(point.likelihood, model=Model(mean, ConstantVariance(), model.dist))
        if _ignores_news(point) or 2 * (point.value - search(flat)[0].point.value) < WEAK_EVIDENCE:
            beta = " Without one, beta is not identified." if "beta1" in model.names else ""
            notes.append(f"There is little or no sign of an ARCH effect.{beta}")
    return notes
