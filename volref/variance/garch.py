"""GARCH (Bollerslev 1986, lesson 03)::

    s2[t] = omega + sum_i alpha_i eps[t-i]^2 + sum_j beta_j s2[t-j]

The squared shock is the *news*. The loops allow for several kinds of news, each with its own row
of ``alpha``, so that GJR can add a second kind and reuse them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import ClassVar

import numpy as np
import pandas as pd
from scipy.special import expit

from volref.distributions import Distribution, Innovations, Normal
from volref.inputs import Array, Params, as_between, as_count, as_params
from volref.numerics.compiled import compiled
from volref.numerics.constraints import (
    OMEGA_POSITIVE,
    Constraint,
    not_negative,
    persistence_below_one,
)
from volref.numerics.derivatives import jacobian
from volref.variance.base import State, VarianceProcess, lag_names, spread
from volref.variance.presample import Presample
from volref.variance.sensitivity import Sensitivity, direct_effects

# (sum of alphas, sum of betas): the usual daily fit, slow drifts, and short memories.
STARTS = [(0.09, 0.89), (0.025, 0.97), (0.002, 0.997), (0.15, 0.65), (0.15, 0.1), (0.6, 0.3)]


@compiled
def garch_recursion(
    omega: Array | float, alpha: Array, beta: Array, news: Array, s2: Array, begin: int
) -> None:
    """Fill in ``s2`` from position ``begin`` on. ``omega`` is a number, or one for each position.

    The news is known in advance, so it is added first, a lag at a time, which the processor can do
    for several days at once. Only the betas have to wait for the day before.
    """
    days = s2[begin:]
    if isinstance(omega, float):
        for t in range(len(days)):
            days[t] = omega
    else:
        days[:] = np.broadcast_to(omega, s2.shape)[begin:]
    for kind in range(alpha.shape[0]):
        for i in range(alpha.shape[1]):
            weight, lagged = alpha[kind, i], news[kind, begin - 1 - i :]
            for t in range(len(days)):
                days[t] += weight * lagged[t]
    if len(beta) == 1:
        weight, yesterday = beta[0], s2[begin - 1]
        for t in range(len(days)):
            yesterday = days[t] = days[t] + weight * yesterday
        return
    for t in range(begin, len(s2)):
        for j in range(len(beta)):
            s2[t] += beta[j] * s2[t - 1 - j]


@compiled
def garch_simulation(
    omega: Array | float, alpha: Array, beta: Array, news: Array, s2: Array, lags: int, first: float
) -> None:
    """The news arrives as ``z^2``, and becomes ``eps^2`` once its day's variance is known."""
    intercept = np.broadcast_to(omega, s2.shape)
    for t in range(lags, len(s2)):
        today = intercept[t]
        for kind in range(alpha.shape[0]):
            for i in range(alpha.shape[1]):
                today += alpha[kind, i] * news[kind, t - 1 - i]
        for j in range(len(beta)):
            today += beta[j] * s2[t - 1 - j]
        s2[t] = first if t == lags and first > 0 else today
        for kind in range(len(news)):
            news[kind, t] *= s2[t]


@dataclass(frozen=True, kw_only=True)
class GARCH(VarianceProcess):
    """GARCH with ``arch_lags`` past squared shocks and ``garch_lags`` past variances."""

    arch_lags: int = 1
    garch_lags: int = 1

    for_users = (
        *VarianceProcess.for_users,
        "arch_weights",
        "kurtosis",
        "squares_acf",
        "is_valid",
        "from_free",
        "target_omega",
    )
    expected_news: ClassVar[Array] = np.array([1.0])
    """The mean of each kind of news, as a multiple of the variance, if z is symmetric."""

    def __post_init__(self) -> None:
        as_count(self.arch_lags, "arch_lags")
        as_count(self.garch_lags, "garch_lags", at_least=0)

    @property
    def label(self) -> str:
        return f"{type(self).__name__}({self.arch_lags},{self.garch_lags})"

    @cached_property
    def names(self) -> tuple[str, ...]:
        return ("omega", *lag_names(alpha=self.arch_lags, beta=self.garch_lags))

    def news(self, eps: Array) -> Array:
        """One row for each kind of news. All grow with the square of the shock."""
        return (eps * eps)[np.newaxis]

    def expected_news_under(self, dist: Innovations) -> Array:
        return self.expected_news

    def mean_news(self, eps: Array) -> Array:
        return np.array([np.einsum("t,t", eps, eps) / len(eps)])

    def news_slope(self, eps: Array) -> Array:
        return (2 * eps)[np.newaxis]

    def arch_weights(self, params: Params, lags: int) -> Array:
        """The weights on ``eps[t-1]^2, eps[t-2]^2, ...`` in the ARCH(infinity) form."""
        theta, dist = self._read(params, None)
        _, alpha, beta = self._split(theta)
        state = self.past(theta, np.empty(0), 0.0, dist).extended(as_count(lags, "lags") + 1)
        state.news[:, self._lags :] = 0.0
        state.news[:, self._lags] = self.expected_news_under(dist)
        garch_recursion(0.0, alpha, beta, state.news, state.level, self._lags)
        return state.level[self._lags + 1 :]

    def kurtosis(self, params: Params) -> float:
        """The kurtosis of the shocks under normal innovations; inf without a fourth moment.

        For one lag, with ``p = alpha + beta``, it is ``3 (1 - p^2) / (1 - p^2 - 2 alpha^2)``.
        """
        if self._lags > 1:
            raise ValueError(f"The kurtosis is available for one lag only, not for {self.label}.")
        theta, _ = self._read(params, None)
        _, alpha, beta = self._split(theta)
        b, p = beta.sum(), self.carry_over(theta, Normal())[0]
        slopes = alpha[:, 0] @ self.news(np.array([-1.0, 1.0]))
        growth = 3 * np.mean(slopes**2) + 2 * b * np.mean(slopes) + b**2
        return float(3 * (1 - p**2) / (1 - growth)) if growth < 1 else np.inf

    def squares_acf(self, params: Params, lags: int) -> Array:
        """The autocorrelations of ``eps^2`` at lags 1 to ``lags``, for ARCH(1) and GARCH(1,1).

        The first is ``alpha (1 - alpha beta - beta^2) / (1 - 2 alpha beta - beta^2)``, and each
        next one is ``alpha + beta`` times the last.
        """
        if self.names not in [("omega", "alpha1"), ("omega", "alpha1", "beta1")]:
            raise ValueError(f"This is available for ARCH(1) and GARCH(1,1), not for {self.label}.")
        if self.kurtosis(params) == np.inf:
            raise ValueError("The fourth moment is infinite, so squares have no autocorrelation.")
        _, alpha, beta = self._split(self._read(params, None)[0])
        a, b = alpha.sum(), beta.sum()
        first = a * (1 - a * b - b**2) / (1 - 2 * a * b - b**2)
        return first * (a + b) ** np.arange(as_count(lags, "lags"))

    def is_valid(self, params: Params) -> bool:
        """Whether omega is positive, no lag has a negative weight, and persistence is below one."""
        theta = as_params(params, self.names, self.label)
        return bool(
            theta[0] > 0 and not self._broken_signs(theta, 0.0) and self.persistence(params) < 1
        )

    def from_free(self, free: Params) -> Array:
        """Valid GARCH(1,1) parameters from any three real numbers (lesson 04).

        ``omega`` is the exponential of the first. The logistic function makes the second the
        persistence, and the third ``alpha``'s share of it.
        """
        if self.names != ("omega", "alpha1", "beta1"):
            raise ValueError(f"This is available for GARCH(1,1), not for {self.label}.")
        u = as_params(free, ("log omega", "logit persistence", "logit share"), "from_free")
        return np.array([np.exp(u[0]), expit(u[1]) * expit(u[2]), expit(u[1]) * expit(-u[2])])

    def target_omega(self, long_run_variance: float, params: Params) -> float:
        """The omega that gives this long-run variance, with the other ``params`` (lesson 08)."""
        rest = as_params(params, self.names[1:], f"Without omega, {self.label}")
        if isinstance(params, Mapping | pd.Series):  # the distribution's may be among them
            gap = 1 - self.persistence({**dict(params), "omega": 0.0})
        else:
            gap = 1 - self.persistence(np.r_[0.0, rest])
        if gap <= 0:
            raise ValueError(
                "Persistence is one or more, so there is no long-run variance to aim at."
            )
        return as_between(long_run_variance, "long_run_variance", 0) * gap

    @property
    def _lags(self) -> int:
        return max(self.arch_lags, self.garch_lags)

    def _split(self, theta: Array) -> tuple[float, Array, Array]:
        end = len(theta) - self.garch_lags
        return theta[0], theta[1:end].reshape(len(self.expected_news), -1), theta[end:]

    def _weights_in_persistence(self, dist: Distribution) -> Array:
        news = np.repeat(self.expected_news_under(dist), self.arch_lags)
        return np.concatenate([[0.0], news, np.ones(self.garch_lags)])

    def signs(self) -> list[Constraint]:
        return [not_negative(name) for name in self.names[1:]]

    def constraints(self) -> list[Constraint]:
        weights = dict(zip(self.names[1:], self._weights_in_persistence(Normal())[1:], strict=True))
        return [OMEGA_POSITIVE, *self.signs(), persistence_below_one(weights)]

    def starts(self) -> list[Array]:
        sums = STARTS if self.garch_lags else [(0.1, 0.0), (0.5, 0.0), (0.9, 0.0)]
        return [
            np.concatenate([[1 - a - b], self._share_news(alpha), beta])
            for a, b in sums
            for alpha, beta in product(spread(a, self.arch_lags), spread(b, self.garch_lags))
        ]

    def further_starts(self) -> list[Array]:
        """A variance that ignores the news, and drifts down or up through the whole sample."""
        if self._lags > 1 or "beta1" not in self.names:
            return []
        no_news = self._share_news(np.zeros(1))
        return [np.concatenate([[omega], no_news, [0.9999]]) for omega in (1e-6, 1e-4, 1e-3)]

    def _share_news(self, alpha: Array) -> Array:
        return alpha

    def rescale(self, theta: Array, scale: float) -> Array:
        return np.concatenate([theta[:1] * scale**2, theta[1:]])

    def past(self, theta: Array, eps: Array, rule: Presample, dist: Distribution) -> State:
        if rule == "sample":
            news = self.mean_news(eps)
        elif rule == "unconditional":
            news = self.long_run(theta, dist) * self.expected_news_under(dist)
        else:
            news = float(rule) * self.expected_news
        days = news.repeat(self._lags).reshape(-1, self._lags)
        return State(days[0], days)

    def run(self, theta: Array, eps: Array, past: State, dist: Distribution) -> tuple[Array, State]:
        lags, state = self._lags, past.extended(len(eps))
        state.news[:, lags:] = self.news(eps)
        state.level[lags] = past.first
        begin = lags + 1 if past.first else lags
        omega, alpha, beta = self._split(theta)
        garch_recursion(past.intercept(omega), alpha, beta, state.news, state.level, begin)
        return state.level[lags:], state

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
        _, alpha, beta = self._split(theta)
        means, slope = len(d_eps), self.news_slope(eps)
        d_past_news = np.zeros((len(alpha), means + len(theta) + shapes))
        if rule == "sample":
            d_past_news[:, :means] = np.einsum("kt,mt->km", slope, d_eps) / len(eps)
        elif rule == "unconditional":
            weights, end = self._weights_in_persistence(dist), means + len(theta)
            gap = 1 - weights @ theta
            d_level = weights * theta[0] / gap**2
            d_level[0] = 1 / gap
            d_past_news[:, means:end] = np.outer(self.expected_news_under(dist), d_level)
            if shapes and not dist.symmetric:  # the shape moves the falls' share of the variance
                d_past_news[:, end:] = jacobian(
                    lambda shape: self.past(theta, eps, rule, type(dist)(*shape)).news[:, 0],
                    np.array(dist.shape),
                    step=1e-5,
                )
        rows = direct_effects(
            alpha, beta, state.news, state.level, slope, d_eps, d_past_news, d_past_news[0]
        )
        feedback = np.empty((len(beta), len(eps)))
        feedback[:] = beta[:, np.newaxis]
        return Sensitivity(rows, feedback, 1 / state.level[self._lags :])

    def generate(self, theta: Array, z: Array, past: State, dist: Distribution) -> Array:
        return self._drive(theta, self.news(z), past)

    def expect(self, theta: Array, past: State, horizon: int, dist: Innovations) -> Array:
        return self._drive(theta, np.outer(self.expected_news_under(dist), np.ones(horizon)), past)

    def _drive(self, theta: Array, unit_news: Array, past: State) -> Array:
        state = past.extended(unit_news.shape[1])
        state.news[:, self._lags :] = unit_news
        omega, alpha, beta = self._split(theta)
        garch_simulation(
            past.intercept(omega), alpha, beta, state.news, state.level, self._lags, past.first
        )
        return state.level[self._lags :]

    def carry_over(self, theta: Array, dist: Innovations) -> Array:
        _, alpha, beta = self._split(theta)
        total = np.zeros(self._lags)
        total[: self.arch_lags] = self.expected_news_under(dist) @ alpha
        total[: self.garch_lags] += beta
        return total

    def long_run(self, theta: Array, dist: Innovations) -> float:
        gap = 1 - self.carry_over(theta, dist).sum()
        return float(theta[0] / gap) if gap > 1e-14 else np.inf
