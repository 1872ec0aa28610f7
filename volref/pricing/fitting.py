"""Heston and Nandi's model, estimated from returns by maximum likelihood (lesson 16).

The innovation is ``z = (r - carry - premium * s2) / s``, and the first day's variance is that of
the sample. The optimiser, and the test of convergence, are those of `volref.fit`.
"""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from volref.fitting.estimation import ConvergenceWarning, scale_of
from volref.inputs import Array, Data, as_returns, check_frequency, index_of
from volref.mle import inference
from volref.numerics.compiled import compiled
from volref.numerics.optimiser import Region, is_maximum, maximise
from volref.pricing.heston_nandi import HestonNandi
from volref.pricing.units import as_rate, as_scale
from volref.results import cautions
from volref.stats.returns import TRADING_DAYS
from volref.tables import Summarised, Summary, Table

NAMES = ("premium", "omega", "alpha", "gamma", "beta")
POWERS = np.array([-1, 2, 2, -1, 0])  # of the unit of the returns, in each parameter
SIGNED = [1, 2, 4]  # omega, alpha and beta are not negative
# (alpha, gamma, persistence) for returns of unit variance, from which omega and beta follow.
STARTS = [(0.03, 2.0, 0.96), (0.02, 0.0, 0.97), (0.03, -2.0, 0.96), (0.1, 0.5, 0.7)]


@compiled
def heston_nandi_recursion(theta: Array, excess: Array) -> tuple[Array, Array]:
    """The variance of each day and of the day after the last, and its derivatives."""
    premium, omega, alpha, gamma, beta = theta[0], theta[1], theta[2], theta[3], theta[4]
    s2, slopes = np.ones(len(excess) + 1), np.zeros((5, len(excess) + 1))
    for t in range(len(excess)):
        s = np.sqrt(s2[t])
        news = excess[t] / s - (premium + gamma) * s
        s2[t + 1] = omega + alpha * news**2 + beta * s2[t]
        feedback = beta - alpha * news * (excess[t] / s2[t] + premium + gamma) / s
        direct = (-2 * alpha * news * s, 1.0, news**2, -2 * alpha * news * s, s2[t])
        for i in range(5):
            slopes[i, t + 1] = direct[i] + feedback * slopes[i, t]
    return s2, slopes


class _Point:
    """The likelihood at ``theta``, for returns of unit variance, as the optimiser needs it."""

    def __init__(self, excess: Array, theta: Array) -> None:
        self.excess, self.theta = excess, theta
        self.variances, slopes = heston_nandi_recursion(theta, excess)
        s2, slopes = self.variances[:-1], slopes[:, :-1]
        self.eps = excess - theta[0] * s2
        z = self.eps / np.sqrt(s2)
        total = float(-0.5 * np.sum(np.log(2 * np.pi * s2) + z**2))
        self.value = total if np.isfinite(total) else -np.inf
        # A parameter acts through the log variance, and through the mean in units of volatility.
        self._by_variance, self._by_mean = slopes / s2, theta[0] * slopes / np.sqrt(s2)
        self._by_mean[0] += np.sqrt(s2)
        self.scores = (z**2 - 1) / 2 * self._by_variance + z * self._by_mean
        self.gradient = self.scores.sum(axis=1)

    def likelihood(self, theta: Array) -> "_Point":
        return _Point(self.excess, theta)

    def information(self) -> Array:
        return self._by_variance @ self._by_variance.T / 2 + self._by_mean @ self._by_mean.T


@dataclass(frozen=True, eq=False, repr=False)
class HestonNandiFit(Summarised):
    """``params``, ``variance`` and ``loglik`` are in the units of the returns, as in `volref.fit`.

    ``model`` is the same estimate in decimals, ready to price on the day of the last return.
    """

    model: HestonNandi
    params: pd.Series
    variance: pd.Series
    loglik: float
    converged: bool
    notes: tuple[str, ...]
    _std_errors: Array

    def std_errors(self) -> pd.Series:
        """Robust standard errors. A parameter on its bound has NaN, and counts as known."""
        return pd.Series(self._std_errors, index=self.params.index, name="robust")

    def summary(self) -> Summary:
        """The estimates and their errors, the likelihood, and any notes."""
        facts = {
            "Observations": len(self.variance),
            "Log-likelihood": f"{self.loglik:.3f}",
            "Converged": self.converged,
        }
        table = Table({"estimate": self.params, "std_error": self.std_errors()})
        return Summary("Heston-Nandi GARCH, in the units of the returns", facts, table, self.notes)


def fit_heston_nandi(
    returns: Data, *, carry: float = 0.0, scale: float | None = None
) -> HestonNandiFit:
    """Estimate `HestonNandi` from daily log returns in percent; pass ``scale=1`` for decimals.

    ``carry`` is the interest rate less the dividend yield, on average over the sample, in decimals
    a year. It bears on ``premium``, and hardly on the rest.
    """
    y = as_returns(returns, at_least=50)
    check_frequency(returns, "returns")
    sd, scale = scale_of(y, "returns"), as_scale(scale, y)
    excess = (y - scale * as_rate(carry, "carry") / TRADING_DAYS) / sd
    region = Region(np.eye(5)[SIGNED], np.zeros(3))
    with np.errstate(all="ignore"):
        starts = [
            _Point(excess, np.array([excess.mean(), 1 - p - a, a, g, p - a * g**2]))
            for a, g, p in STARTS
        ]
        best = max((maximise(start, region) for start in starts), key=lambda end: end.value)
        converged = is_maximum(best, region)
        held = np.isin(np.arange(5), SIGNED) & (best.theta < 1e-10)
        theta, errors = np.where(held, 0.0, best.theta), np.full(5, np.nan)
        curvature = inference.hessian(best)[np.ix_(~held, ~held)]
        covariance = inference.covariance(curvature, best.scores[~held], "robust")
        errors[~held] = np.sqrt(covariance.diagonal())
    if not converged:
        message = "The fit of Heston and Nandi's model did not converge. Read the result's notes."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)

    decimals = dict(zip(NAMES, (theta * (sd / scale) ** POWERS).tolist(), strict=True))
    model = HestonNandi(**decimals, next_variance=float(best.variances[-1] * (sd / scale) ** 2))
    return HestonNandiFit(
        model,
        pd.Series(theta * sd**POWERS, index=list(NAMES), name="estimate"),
        pd.Series(best.variances[:-1] * sd**2, index=index_of(returns), name="variance"),
        best.value - len(y) * float(np.log(sd)),
        converged,
        (*_cautions(best, held, converged, model), *cautions.about_data(y)),
        errors * sd**POWERS,
    )


def _cautions(
    best: _Point, held: NDArray[np.bool_], converged: bool, model: HestonNandi
) -> list[str]:
    found = [f"{name} is on its bound of zero." for name in np.array(NAMES)[held]]
    if not converged:
        found.append("The fit did not converge. Do not rely on it; try a longer sample.")
    constant = -len(best.excess) / 2 * (np.log(2 * np.pi) + 1)
    if 2 * (best.value - constant) < cautions.WEAK_EVIDENCE:
        found.append("There is little sign of an ARCH effect, so gamma and beta mean little.")
    if model.persistence >= 1:
        found.append("The risk-neutral persistence is one or more. Distrust long expiries.")
    return found
