"""Exponential GARCH (Nelson 1991, lesson 05)::

    ln s2[t] = omega + sum_i alpha_i (|z[t-i]| - E|z|) + sum_i gamma_i z[t-i]
                     + sum_j beta_j ln s2[t-j],              where z[t] = eps[t] / s[t]

``alpha`` is the effect of a shock's size and ``gamma`` that of its sign. Persistence and half-life
refer to the log of the variance.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from volref.distributions import Distribution, Innovations
from volref.inputs import Array, as_count
from volref.numerics.compiled import compiled
from volref.numerics.constraints import MAX_PERSISTENCE, Constraint, persistence_below_one
from volref.variance.base import State, VarianceProcess, decay_rate, lag_names, spread
from volref.variance.garch import garch_recursion
from volref.variance.presample import Presample
from volref.variance.sensitivity import Sensitivity, direct_effects

# (mean log variance, alpha, gamma, beta), the last three summed over their lags. The more the
# variance moves, the further its mean log lies below the log of its mean, which is zero.
STARTS = [
    (-0.25, 0.14, -0.07, 0.975),
    (-0.25, 0.03, -0.03, 0.995),
    (0.0, 0.2, -0.03, 0.8),
    (0.0, 0.25, 0.0, 0.3),
    (0.0, 0.1, 0.0, -0.6),
]


@compiled
def egarch_recursion(
    omega: Array | float,
    alpha: Array,
    beta: Array,
    abs_mean: float,
    eps: Array,
    news: Array,
    log_s2: Array,
    first: float,
) -> None:
    """Fill in ``log_s2`` and ``news``. Row 0 is the size of z, and row 1 is z itself."""
    lags, intercept = max(alpha.shape[1], len(beta)), np.broadcast_to(omega, log_s2.shape)
    for t in range(lags, lags + len(eps)):
        today = intercept[t]
        for j in range(len(beta)):
            today += beta[j] * log_s2[t - 1 - j]
        for kind in range(alpha.shape[0]):
            for i in range(alpha.shape[1]):
                today += alpha[kind, i] * news[kind, t - 1 - i]
        if t == lags and first > 0:
            today = np.log(first)
        log_s2[t] = today
        z = eps[t - lags] * np.exp(-0.5 * today)
        news[0, t], news[1, t] = abs(z) - abs_mean, z


@compiled
def egarch11_recursion(
    theta: Array, abs_mean: float, eps: Array, news: Array, log_s2: Array
) -> None:
    """The usual case, from the second day on. Without the loops over lags it is a third quicker."""
    omega, alpha, gamma, beta = theta[0], theta[1], theta[2], theta[3]
    today, z = log_s2[1], news[1, 1]  # position 0 is the day before the sample
    for t in range(1, len(eps)):
        today = (omega - alpha * abs_mean + beta * today) + (alpha * abs(z) + gamma * z)
        z = eps[t] * np.exp(-0.5 * today)
        log_s2[t + 1], news[0, t + 1], news[1, t + 1] = today, abs(z) - abs_mean, z


@compiled
def _slopes(alpha: Array, beta: Array, z: Array, per_shock: Array) -> tuple[Array, Array]:
    """How the news moves with the shock, and how later log variances move with today's."""
    slope, feedback = np.empty((2, len(z))), np.empty((max(alpha.shape[1], len(beta)), len(z)))
    for t in range(len(z)):
        slope[0, t], slope[1, t] = np.copysign(per_shock[t], z[t]), per_shock[t]
    for lag in range(len(feedback)):
        carried = beta[lag] if lag < len(beta) else 0.0
        size = alpha[0, lag] if lag < alpha.shape[1] else 0.0
        sign = alpha[1, lag] if lag < alpha.shape[1] and len(alpha) > 1 else 0.0
        for t in range(len(z)):
            # A higher variance also shrinks that day's z, and with it the news.
            feedback[lag, t] = carried - 0.5 * (size * abs(z[t]) + sign * z[t])
    return slope, feedback


@dataclass(frozen=True, kw_only=True)
class EGARCH(VarianceProcess):
    """EGARCH with ``arch_lags`` past innovations and ``garch_lags`` past log variances.

    ``asymmetric=False`` leaves ``gamma`` out.
    """

    arch_lags: int = 1
    garch_lags: int = 1
    asymmetric: bool = True

    kinked = True

    def __post_init__(self) -> None:
        as_count(self.arch_lags, "arch_lags")
        as_count(self.garch_lags, "garch_lags", at_least=0)

    @property
    def label(self) -> str:
        kind = "EGARCH" if self.asymmetric else "Symmetric EGARCH"
        return f"{kind}({self.arch_lags},{self.garch_lags})"

    @cached_property
    def names(self) -> tuple[str, ...]:
        signs = self.arch_lags if self.asymmetric else 0
        return ("omega", *lag_names(alpha=self.arch_lags, gamma=signs, beta=self.garch_lags))

    @property
    def _lags(self) -> int:
        return max(self.arch_lags, self.garch_lags)

    def _split(self, theta: Array) -> tuple[float, Array, Array]:
        """omega; a row of alphas and, if there are any, one of gammas; the betas."""
        end = len(theta) - self.garch_lags
        return theta[0], theta[1:end].reshape(-1, self.arch_lags), theta[end:]

    def validate(self, theta: Array) -> None:
        """Any parameters give a positive variance."""

    def constraints(self) -> list[Constraint]:
        betas = dict.fromkeys(lag_names(beta=self.garch_lags), 1.0)
        if not betas:
            return []
        swings = "Persistence is on its lower bound of minus one: the log variance oscillates."
        return [persistence_below_one(betas), Constraint(betas, -MAX_PERSISTENCE, swings)]

    def starts(self) -> list[Array]:
        def start(level: float, a: float, g: float, share: Array, beta: Array) -> Array:
            signs = share * g if self.asymmetric else np.empty(0)
            return np.concatenate([[(1 - beta.sum()) * level], share * a, signs, beta])

        found = [
            start(level, a, g, share, beta)
            for level, a, g, b in STARTS
            for share, beta in product(spread(1.0, self.arch_lags), spread(b, self.garch_lags))
        ]
        if min(self.arch_lags, self.garch_lags) >= 2:
            # A fast and a slow component: the first start, with (1 - 0.8 L) on both sides.
            level, a, g, b = STARTS[0]
            share, beta = np.zeros(self.arch_lags), np.zeros(self.garch_lags)
            share[:2], beta[:2] = (1.0, -0.8), (b + 0.8, -0.8 * b)
            found.append(start(level, a, g, share, beta))
        return found

    def further_starts(self) -> list[Array]:
        """An outlier is fitted by a strong response of either sign to the shocks before it."""
        if (self.arch_lags, self.garch_lags) != (1, 1):
            return []
        responses = [(0.05, 0.08, 0.995), (0.3, 0.2, 0.97), (0.0, 0.3, 0.9), (1.0, 0.5, 0.8)]
        responses += [(1.5, 0.8, 0.2), (4.0, 0.5, 0.4), (0.5, 0.2, -0.5), (0.1, 0.05, -0.95)]
        if not self.asymmetric:
            return [np.array([0.0, a, b]) for a, _, b in responses]
        return [np.array([0.0, a, sign * g, b]) for a, g, b in responses for sign in (-1, 1)]

    def rescale(self, theta: Array, scale: float) -> Array:
        omega, _, beta = self._split(theta)
        return np.concatenate([[omega + (1 - beta.sum()) * np.log(scale**2)], theta[1:]])

    def past(self, theta: Array, eps: Array, rule: Presample, dist: Distribution) -> State:
        news = np.zeros((2, self._lags))
        if rule == "sample":
            variance = np.einsum("t,t", eps, eps) / len(eps)
            z = eps.sum() / len(eps) / np.sqrt(variance)
            news[0], news[1], level = abs(z) - dist.abs_mean(), z, np.log(variance)
        elif rule == "unconditional":
            level = theta[0] / (1 - self._split(theta)[2].sum())
        else:
            level = np.log(float(rule))
        return State(np.full(self._lags, level), news)

    def run(self, theta: Array, eps: Array, past: State, dist: Distribution) -> tuple[Array, State]:
        state, abs_mean = past.extended(len(eps)), dist.abs_mean()
        is_usual = self.names == ("omega", "alpha1", "gamma1", "beta1") and past.shift is None
        general = eps[:1] if is_usual else eps
        omega, alpha, beta = self._split(theta)
        egarch_recursion(
            past.intercept(omega),
            alpha,
            beta,
            abs_mean,
            general,
            state.news,
            state.level,
            past.first,
        )
        if is_usual:
            egarch11_recursion(theta, abs_mean, eps, state.news, state.level)
        return np.exp(state.level[self._lags :]), state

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
        shape_gradient = dist.abs_mean_gradient()[:shapes]
        _, alpha, beta = self._split(theta)
        z, per_shock = state.news[1, self._lags :], np.exp(-0.5 * state.level[self._lags :])
        slope, feedback = _slopes(alpha, beta, z, per_shock)
        d_past = self._past_derivatives(theta, eps, d_eps, state, rule, shape_gradient)
        rows = direct_effects(alpha, beta, state.news, state.level, slope, d_eps, *d_past)

        # E|z| moves with the shape of the distribution, and is taken off every size term.
        for row, d_abs_mean in enumerate(shape_gradient, start=len(d_eps) + len(theta)):
            for i, size in enumerate(alpha[0]):
                rows[row, i + 1 :] -= size * d_abs_mean
        return Sensitivity(rows, feedback, 1.0)

    def _past_derivatives(
        self,
        theta: Array,
        eps: Array,
        d_eps: Array,
        state: State,
        rule: Presample,
        shape_gradient: Array,
    ) -> tuple[Array, Array]:
        means, end = len(d_eps), len(d_eps) + len(theta)
        d_level = np.zeros(end + len(shape_gradient))
        d_news = np.zeros((2, len(d_level)))
        if rule == "sample":
            variance, z = np.exp(state.level[0]), state.news[1, 0]
            d_level[:means] = 2 * np.einsum("mt,t->m", d_eps, eps) / (len(eps) * variance)
            d_mean = d_eps.sum(axis=1) / len(eps)
            d_news[1, :means] = d_mean / np.sqrt(variance) - z / 2 * d_level[:means]
            d_news[0] = np.copysign(1.0, z) * d_news[1]
            d_news[0, end:] = -shape_gradient
        elif rule == "unconditional":
            gap = 1 - self._split(theta)[2].sum()
            d_level[means] = 1 / gap
            d_level[end - self.garch_lags : end] = theta[0] / gap**2
        return d_news, d_level

    def generate(self, theta: Array, z: Array, past: State, dist: Distribution) -> Array:
        return np.exp(self._drive(theta, np.array([np.abs(z) - dist.abs_mean(), z]), past))

    def _drive(self, theta: Array, news: Array, past: State) -> Array:
        """When the news is known in advance, the log variance follows GARCH's own recursion."""
        begin, state = self._lags, past.extended(news.shape[1])
        state.news[:, begin:] = news
        if past.first:
            state.level[begin] = np.log(past.first)
            begin += 1
        omega, alpha, beta = self._split(theta)
        garch_recursion(past.intercept(omega), alpha, beta, state.news, state.level, begin)
        return state.level[self._lags :]

    def expect(self, theta: Array, past: State, horizon: int, dist: Innovations) -> Array:
        # The exponential of the expected log falls short. Each innovation still to come is
        # independent of the others, so each multiplies the forecast by a factor of its own.
        expected_log = self._drive(theta, np.zeros((2, horizon)), past)
        expected_log[1:] += np.cumsum(self._log_factors(theta, horizon - 1, dist))
        return np.exp(expected_log)

    def _log_factors(self, theta: Array, days: int, dist: Innovations) -> Array:
        """``ln E exp(news)`` for an innovation that came 1, 2, ... ``days`` days before."""
        if days == 0:
            return np.empty(0)
        size, sign = self._responses(theta, days)
        return dist.log_mgf(size, sign) - size * dist.abs_mean()

    def _responses(self, theta: Array, days: int) -> Array:
        """The effects of ``|z|`` and of z on the log variance, 1, 2, ... ``days`` days later."""
        _, alpha, beta = self._split(theta)
        responses = np.zeros((2, self._lags + days))
        for kind in range(len(alpha)):
            impulse = np.zeros_like(responses)
            impulse[kind, self._lags - 1] = 1.0
            garch_recursion(0.0, alpha, beta, impulse, responses[kind], self._lags)
        return responses[:, self._lags :]

    @np.errstate(over="ignore", invalid="ignore")
    def dominant(self, theta: Array, z: Array) -> NDArray[np.bool_]:
        """Those that alone would double the forecast for a year ahead.

        A residual of 200, as when a peg breaks, enters each factor as ``exp(0.2 * 200) / n``.
        """
        found = np.abs(z) > 5  # no smaller one can
        if found.any():
            size, sign = (np.outer(np.abs(z[found]), x) for x in self._responses(theta, 250))
            # The first two terms of the exponential are offset by the other residuals.
            excess = np.exp(size) * np.cosh(sign) - 1 - size
            found[found] = ~(np.log1p(excess / len(z)).sum(axis=1) < np.log(2))
        return found

    def carry_over(self, theta: Array, dist: Innovations) -> Array:
        return self._split(theta)[2] if self.garch_lags else np.zeros(1)

    def long_run(self, theta: Array, dist: Innovations) -> float:
        beta = self.carry_over(theta, dist)
        rate = decay_rate(beta)
        if rate > MAX_PERSISTENCE - 1e-9:
            return np.inf
        # The factors shrink like rate ** (2 * day), so those left out come to about 1e-12.
        days = 10 * self._lags + int(14 / (1 - rate))
        factors = self._log_factors(theta, min(days, 20_000), dist)
        rest = factors[-1] * rate**2 / (1 - rate**2)
        with np.errstate(over="ignore"):
            return float(np.exp(theta[0] / (1 - beta.sum()) + factors.sum() + rest))
