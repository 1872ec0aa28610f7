"""Duan's (1995) risk-neutral GARCH (lesson 16). In the real world::

    ln(S[t] / S[t-1]) = (rate - dividend) / 252 + premium * s[t] - s2[t] / 2 + eps[t]

For pricing, the premium leaves the mean, and the variance equation is fed
``eps[t] = s[t] (z[t] - premium)``, where it is now ``z`` that is standard normal.
"""

import numpy as np
from scipy.special import ndtr

from volref.distributions import Normal
from volref.inputs import Array, as_count, as_number, check_frequency
from volref.means.constant import ConstantMean, ZeroMean
from volref.means.in_mean import InMean
from volref.pricing.models import PricingModel
from volref.pricing.units import as_daily_variance, as_rate, as_scale
from volref.results.fixed import FixedResult
from volref.stats.returns import TRADING_DAYS
from volref.variance.egarch import EGARCH
from volref.variance.garch import GARCH
from volref.variance.gjr import GJR

MEAN_SIZE = np.sqrt(2 / np.pi)


class Duan(PricingModel):
    """GJR(1,1) for pricing, which is GARCH(1,1) when ``gamma`` is zero::

        s2[t+1] = omega + (alpha + gamma [z[t] < premium]) s2[t] (z[t] - premium)^2 + beta s2[t]

    ``omega`` and ``next_variance``, which is tomorrow's, are in decimals a day. `from_fit` makes
    one from a fit in percent.
    """

    def _validate(self) -> None:
        super()._validate()
        as_number(self.alpha + self.gamma, "alpha + gamma", at_least=-1e-12)
        if self.omega:
            as_daily_variance(self.omega, "omega")
        if self.omega > 10 * self.next_variance:
            raise ValueError(
                f"omega is {self.omega:g}, far above next_variance. Both are in decimals a day: "
                "divide an omega for percent returns by 10,000."
            )

    def step(self, variance: Array, z: Array) -> Array:
        real = z - self.premium
        weight = self.alpha + self.gamma * (real < 0)
        return self.omega + (weight * real**2 + self.beta) * variance

    @property
    def persistence(self) -> float:
        """The risk-neutral persistence: ``alpha (1 + premium^2) + beta`` for GARCH."""
        shift, square = self.premium, 1 + self.premium**2
        falls = square * ndtr(shift) + shift * np.exp(-(shift**2) / 2) / np.sqrt(2 * np.pi)
        return float(self.alpha * square + self.gamma * falls + self.beta)


class DuanEGARCH(PricingModel):
    """EGARCH(1,1) for pricing, in decimals a day. With ``x = z[t] - premium``::

        ln s2[t+1] = omega + alpha (|x| - sqrt(2 / pi)) + gamma x + beta ln s2[t]

    `from_fit` makes one from a fit in percent.
    """

    def _validate(self) -> None:
        if abs(self.beta) >= 1:
            raise ValueError(f"beta must lie between -1 and 1, not {self.beta!r}.")

    def step(self, variance: Array, z: Array) -> Array:
        real = z - self.premium
        news = self.alpha * (np.abs(real) - MEAN_SIZE) + self.gamma * real
        return np.exp(self.omega + news + self.beta * np.log(variance))

    @property
    def persistence(self) -> float:
        """That of the log variance, which the premium does not change."""
        return self.beta

    def expected_variances(self, days: int) -> Array:
        """The risk-neutral expectation of each day's variance, starting with tomorrow's."""
        # As in lesson 09, each unknown day adds a factor: a normal integral on each side of zero.
        powers, shift = self.beta ** np.arange(as_count(days, "days")), self.premium
        rise, fall = powers * (self.alpha + self.gamma), powers * (self.alpha - self.gamma)
        factors = np.exp(rise * (rise / 2 - shift)) * ndtr(rise - shift)
        factors += np.exp(fall * (fall / 2 + shift)) * ndtr(fall + shift)
        terms = np.log(factors) + powers * (self.omega - self.alpha * MEAN_SIZE)
        return np.exp(powers * np.log(self.next_variance) + terms.cumsum() - terms)


def from_fit(
    fitted: FixedResult,
    *,
    premium: float | None = None,
    carry: float = 0.0,
    scale: float | None = None,
) -> PricingModel:
    """Duan's model at the close of the last day, from `volref.fit` or `volref.fix`.

    The fit is a GARCH, GJR or EGARCH with one lag and normal innovations, on daily log returns.
    They are taken to be in percent; pass ``scale=1`` for decimals.

    Unless it is given, ``premium`` is the mean of ``(r - carry / 252 + s2 / 2) / s``, its maximum
    likelihood estimate with the fitted variances held fixed. ``carry`` is the interest rate less
    the dividend yield, on average over the *sample*, in decimals a year.
    """
    _require_priceable(fitted)
    returns, process = fitted.returns.to_numpy(), fitted.model.variance
    scale, drift = as_scale(scale, returns), as_rate(carry, "carry") / TRADING_DAYS
    if premium is None:
        variance = fitted.variance.to_numpy() / scale**2
        premium = float(np.mean((returns / scale - drift + variance / 2) / np.sqrt(variance)))
    theta = process.rescale(fitted.model.split(fitted.values)[1], 1 / scale)
    params = dict(zip(process.names, theta.tolist(), strict=True))
    return (DuanEGARCH if isinstance(process, EGARCH) else Duan)(
        omega=params["omega"],
        alpha=params["alpha1"],
        beta=params["beta1"],
        gamma=params.get("gamma1", 0.0),
        premium=premium,
        next_variance=float(fitted.forecast().variance[1]) / scale**2,
    )


def _require_priceable(fitted: FixedResult) -> None:
    if not isinstance(fitted, FixedResult):
        raise ValueError(
            f"fitted must be a result of volref.fit or volref.fix, not a {type(fitted).__name__}. "
            "From returns, use from_fit(volref.fit(returns, volref.GJR()))."
        )
    model = fitted.model
    if model.variance not in (GARCH(), GJR(), EGARCH(), EGARCH(asymmetric=False)):
        raise ValueError(
            f"{model.variance.label} has no pricing model here. Fit GARCH(), GJR() or EGARCH()."
        )
    check_frequency(fitted.returns, "the fitted returns")
    if not isinstance(model.dist, Normal):
        raise ValueError(
            "Duan's change of measure needs normal innovations. (With Student t log returns the "
            "expected price is infinite.) Fit with normal innovations."
        )
    if not isinstance(model.mean, ConstantMean | ZeroMean | InMean):
        raise ValueError(
            f"Under {model.mean.label}, the fitted variance is not that of the price alone. Fit "
            "with ConstantMean(), ZeroMean() or InMean()."
        )
    if not getattr(fitted, "converged", True):
        raise ValueError("The fit did not converge, so its prices would mean nothing. See notes.")
