"""A shortcut to the likelihood of GARCH(1,1), GJR(1,1) and EGARCH(1,1), and to its derivatives.

`volref.mle.likelihood` defines the likelihood of every model, from parts that know nothing of each
other. Here one compiled loop carries the variance and its derivatives forward together, which gives
the same numbers several times as fast. Only the search uses it.
"""

from functools import cached_property, lru_cache
from math import copysign, exp, isfinite, lgamma, log, pi, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.special import psi

from volref.distributions import Normal, StudentT
from volref.inputs import Array
from volref.means.constant import ConstantMean, ZeroMean
from volref.mle.likelihood import Likelihood
from volref.model import Model
from volref.numerics.compiled import compiled, compiled_sums
from volref.variance.arch import ARCH
from volref.variance.egarch import EGARCH
from volref.variance.garch import GARCH
from volref.variance.gjr import GJR

# The loop's parameters. Those that a model lacks are zero.
NAMES = ("mu", "omega", "alpha1", "gamma1", "beta1", "nu")
MU, NU = 0, 5


@lru_cache(maxsize=64)
def _positions(model: Model) -> NDArray[np.intp] | None:
    """Where the model's parameters stand in `NAMES`; None if the loop does not cover it."""
    # A subclass may have another equation, so the types must match exactly.
    covered = (
        type(model.mean) in (ConstantMean, ZeroMean)
        and type(model.variance) in (ARCH, GARCH, GJR, EGARCH)
        and type(model.dist) in (Normal, StudentT)
        and set(model.names) <= set(NAMES)
    )
    return np.array([NAMES.index(name) for name in model.names]) if covered else None


def shortcut(likelihood: Likelihood) -> "FirstOrderLikelihood | Likelihood":
    """The same function of the parameters, by the quickest route that applies."""
    positions = _positions(likelihood.model)
    if positions is None or likelihood.presample == "unconditional" or likelihood.past:
        return likelihood
    return FirstOrderLikelihood(likelihood, positions)


class FirstOrderLikelihood:
    def __init__(self, likelihood: Likelihood, positions: NDArray[np.intp]) -> None:
        self.model, self.returns, self.positions = likelihood.model, likelihood.returns, positions
        self.presample = 0.0 if likelihood.presample == "sample" else float(likelihood.presample)

    def __call__(self, theta: Array) -> "FirstOrderPoint":
        return FirstOrderPoint(self, theta)


class FirstOrderPoint:
    """What the optimiser needs of a `volref.mle.likelihood.Point`."""

    def __init__(self, likelihood: FirstOrderLikelihood, theta: Array) -> None:
        self.likelihood, self.theta = likelihood, theta
        model, full = likelihood.model, np.zeros(len(NAMES))
        full[likelihood.positions] = theta
        self.eps = eps = likelihood.returns - full[MU]
        self.dist = dist = model.dist.with_shape(theta[-1:])
        self._shapes = len(model.dist.names)
        if isinstance(model.variance, EGARCH):
            d_abs_mean = dist.abs_mean_gradient()[0] if self._shapes else 0.0
            found = _egarch(eps, full, likelihood.presample, dist.abs_mean(), d_abs_mean)
        else:
            found = _garch(eps, full, likelihood.presample)
        log_variances, self._precision, self._rows = found
        nu = dist.shape[0] if dist.shape else np.inf
        log_densities, self._gradient = _density(eps, self._precision, self._rows, nu)
        total = log_densities - 0.5 * log_variances
        self.value = total if isfinite(total) else -np.inf

    @cached_property
    def gradient(self) -> Array:
        gradient = self._gradient[self.likelihood.positions]
        if self._shapes:  # the density's constant moves with nu
            nu = self.theta[-1]
            gradient[-1] += len(self.eps) / 2 * (psi((nu + 1) / 2) - psi(nu / 2) - 1 / (nu - 2))
        return gradient

    def information(self) -> Array:
        total = _information(self._precision, self._rows, self.dist.information())
        return total.take(self.likelihood.positions, 0).take(self.likelihood.positions, 1)


# Both recursions take theta in the order of NAMES, and the pre-sample variance, or zero for the
# rule "sample". They return the sum of ln s2, each day's 1 / s2, and the derivatives of ln s2.


@compiled
def _garch(eps: Array, theta: Array, presample: float) -> tuple[float, Array, Array]:
    """``s2[t+1] = omega + alpha eps[t]^2 + gamma min(eps[t], 0)^2 + beta s2[t]``"""
    omega, alpha, gamma, beta = theta[1], theta[2], theta[3], theta[4]
    days = len(eps)
    shock, fall, square, fall_square = (
        (0.0, 0.0, presample, presample / 2) if presample else _means(eps)
    )
    s2, d_mu = square, -2 * shock
    d_omega = d_alpha = d_gamma = d_beta = 0.0

    precision, rows = np.empty(days), np.empty((5, days))
    for t in range(days):
        d_mu = beta * d_mu - 2 * (alpha * shock + gamma * fall)
        d_omega, d_alpha = beta * d_omega + 1, beta * d_alpha + square
        d_gamma, d_beta = beta * d_gamma + fall_square, beta * d_beta + s2
        s2 = (omega + alpha * square + gamma * fall_square) + beta * s2
        precision[t] = to_log = 1 / s2
        rows[0, t], rows[1, t], rows[2, t] = to_log * d_mu, to_log * d_omega, to_log * d_alpha
        rows[3, t], rows[4, t] = to_log * d_gamma, to_log * d_beta
        shock, fall = eps[t], min(eps[t], 0.0)
        square, fall_square = shock * shock, fall * fall
    return -_sum_of_logs(precision), precision, rows


@compiled
def _egarch(
    eps: Array, theta: Array, presample: float, abs_mean: float, d_abs_mean: float
) -> tuple[float, Array, Array]:
    """``ln s2[t+1] = omega + alpha (|z[t]| - E|z|) + gamma z[t] + beta ln s2[t]``"""
    omega, alpha, gamma, beta = theta[1], theta[2], theta[3], theta[4]
    days = len(eps)
    if presample:
        level, shock, per_shock, d_mu, centre, by_nu = log(presample), 0.0, 0.0, 0.0, 0.0, 0.0
    else:
        shock, _, square, _ = _means(eps)
        level, per_shock, d_mu = log(square), 1 / sqrt(square), -2 * shock / square
        centre, by_nu = abs_mean, -alpha * d_abs_mean
    total = d_omega = d_alpha = d_gamma = d_beta = d_nu = 0.0

    precision, rows = np.empty(days), np.empty((6, days))
    for t in range(days):
        z, slope = shock * per_shock, alpha * copysign(1.0, shock) + gamma
        feedback = beta - slope * z / 2  # a higher variance also shrinks z, and with it the news
        d_mu, d_omega = feedback * d_mu - slope * per_shock, feedback * d_omega + 1
        d_alpha, d_gamma = feedback * d_alpha + abs(z) - centre, feedback * d_gamma + z
        d_beta, d_nu = feedback * d_beta + level, feedback * d_nu + by_nu
        rows[0, t], rows[1, t], rows[2, t] = d_mu, d_omega, d_alpha
        rows[3, t], rows[4, t], rows[5, t] = d_gamma, d_beta, d_nu
        # Each day waits for the last one's exponential, so that is used last.
        exponent = (alpha * centre - omega - beta * level) / 2 - slope * shock / 2 * per_shock
        level, per_shock = -2 * exponent, exp(exponent)
        total, precision[t] = total + level, per_shock * per_shock
        shock, centre, by_nu = eps[t], abs_mean, -alpha * d_abs_mean
    return total, precision, rows


@compiled_sums
def _means(eps: Array) -> tuple[float, float, float, float]:
    """The means of ``eps``, of ``min(eps, 0)`` and of their squares."""
    shock = fall = square = fall_square = 0.0
    for t in range(len(eps)):
        today, down = eps[t], min(eps[t], 0.0)
        shock, fall = shock + today, fall + down
        square, fall_square = square + today * today, fall_square + down * down
    return shock / len(eps), fall / len(eps), square / len(eps), fall_square / len(eps)


@compiled_sums
def _density(eps: Array, precision: Array, rows: Array, nu: float) -> tuple[float, Array]:
    """The sum of ``ln f(z)``, and the log-likelihood's gradient. An infinite nu means normal."""
    days, normal, per_z2 = len(eps), nu == np.inf, 1 / (nu - 2)
    by_variance, ratio, squares, by_shock = np.empty(days), np.empty(days), 0.0, 0.0
    for t in range(days):
        z2 = eps[t] * eps[t] * precision[t]
        ratio[t] = 1 + z2 * per_z2
        weight = 1.0 if normal else (nu + 1) * per_z2 / ratio[t]
        by_variance[t] = 0.5 * (weight * z2 - 1)
        squares, by_shock = squares + weight * z2, by_shock + weight * eps[t] * precision[t]
    gradient = np.zeros(len(NAMES))
    for row in range(len(rows)):
        gradient[row] = _dot(rows[row], by_variance)
    gradient[MU] += by_shock
    if normal:
        return -0.5 * (days * log(2 * pi) + squares), gradient
    log_ratios = _sum_of_logs(ratio)
    gradient[NU] += 0.5 * (squares * per_z2 - log_ratios)
    constant = lgamma((nu + 1) / 2) - lgamma(nu / 2) - 0.5 * log(pi * (nu - 2))
    return days * constant - (nu + 1) / 2 * log_ratios, gradient


@compiled
def _information(precision: Array, rows: Array, unit: Array) -> Array:
    """As in `volref.mle.likelihood.Point.information`, with ``unit`` that of one observation."""
    total = np.zeros((len(NAMES), len(NAMES)))
    for i in range(len(rows)):
        for j in range(i + 1):
            total[i, j] = total[j, i] = unit[1, 1] * _dot(rows[i], rows[j])
    total[MU, MU] += unit[0, 0] * _sum(precision)
    if len(unit) > 2:
        for i in range(len(rows)):
            cross = unit[1, 2] * _sum(rows[i])
            total[i, NU] += cross
            total[NU, i] += cross
        total[NU, NU] += len(precision) * unit[2, 2]
    return total


@compiled_sums
def _dot(first: Array, second: Array) -> float:
    """BLAS would start threads for a long sample, which costs more than it saves."""
    total = 0.0
    for t in range(len(first)):
        total += first[t] * second[t]
    return total


@compiled_sums
def _sum(values: Array) -> float:
    total = 0.0
    for t in range(len(values)):
        total += values[t]
    return total


@compiled
def _sum_of_logs(values: Array) -> float:
    """The log of the product, which needs a log only when the product is about to overflow."""
    total, product = 0.0, 1.0
    for value in values:
        product *= value
        if not 1e-100 < product < 1e100:
            total, product = total + np.log(product), 1.0
    return total + np.log(product)
