"""Inputs, references and worked answers for ``13_value_at_risk``."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special, stats

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref import backtests, risk
from volref.inputs import Array

# 13.1


def law_cases(rng: Generator) -> list[Case]:
    rows = [(0.5, 4.0, 0.01, None), (0.5, 4.0, 0.01, 5.0)]
    for level, nu in [(0.025, None), (0.05, rounded(rng, 3, 12)), (0.001, rounded(rng, 3, 12))]:
        rows.append((-rounded(rng, 0.02, 0.2), rounded(rng, 1.5, 9), level, nu))
    return [dict(zip(("mu", "variance", "level", "nu"), row, strict=True)) for row in rows]


@exercise(
    law_cases,
    parts=("VaR", "ES"),
    allowed=(volref.Normal, volref.StudentT, volref.distributions.Distribution),
)
def parametric_risk(mu: float, variance: float, level: float, nu: float | None) -> risk.Risk:
    return risk.parametric(mu, variance, level, volref.StudentT(nu) if nu else volref.Normal())


@parametric_risk.worked
def _(mu: float, variance: float, level: float, nu: float | None) -> Any:
    if nu is None:
        c = stats.norm.ppf(level)
        density = stats.norm.pdf(c)
        m = density / level
    else:
        s = np.sqrt((nu - 2) / nu)
        c = s * stats.t.ppf(level, nu)
        density = stats.t.pdf(c / s, nu) / s
        m = (nu - 2 + c**2) / (nu - 1) * density / level
    sigma = np.sqrt(variance)
    value_at_risk = -mu - sigma * c
    expected_shortfall = -mu + sigma * m
    return value_at_risk, expected_shortfall


# 13.2

# Sizes and levels, here and in 13.3, avoid products such as 100 * 0.07, which is a shade over 7 as
# a float. 67 * 0.03 is truly just over 2, which tells our rule from NumPy's "lower".


def window_cases(rng: Generator) -> list[Case]:
    cases = [
        {
            "returns": np.array([1.0, -4.0, -1.0, 3.0, -9.0, 2.0, -1.0]),
            "variance": np.array([1.0, 4.0, 1.0, 4.0, 9.0, 16.0, 4.0]),
            "window": 4,
            "level": 0.25,
        }
    ]
    for window, level in [(40, 0.125), (int(rng.integers(61, 65)), 0.05), (67, 0.03), (250, 0.01)]:
        returns = market_returns(rng, window + 150)
        returns[window + 20] = -2 * abs(returns).max()  # a window that sees it gives itself away
        variance = volref.ewma_variance(returns, 0.94, 1.0)
        cases.append({"returns": returns, "variance": variance, "window": window, "level": level})
    return cases


@exercise(window_cases, plot="VaR (%)")
def filtered_var(returns: Array, variance: Array, window: int, level: float) -> Array:
    z = returns / np.sqrt(variance)
    tails = [risk.historical(z[t - window : t], level).var for t in range(window, len(z))]
    return np.r_[[np.nan] * window, tails] * np.sqrt(variance)


@filtered_var.worked
def _(returns: Array, variance: Array, window: int, level: float) -> Any:
    sigma = np.sqrt(variance)
    z = returns / sigma
    k = math.ceil(window * level)
    value_at_risk = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        past = z[t - window : t]
        quantile = np.sort(past)[k - 1]
        value_at_risk[t] = -sigma[t] * quantile
    return value_at_risk


# 13.3


def path_cases(rng: Generator) -> list[Case]:
    small = np.array([[-2.0, -1.0], [1.0, -2.5], [0.5, 1.0], [-1.0, 2.0]])
    rows = [(small, 0.2, 0.1, 0.2, 0.7, 4.0, 0.25)]
    shapes = [(200, 10), (100, 5), (100, 1), (90, 3), (67, 2)]
    for shape, level in zip(shapes, [0.01, 0.05, 0.05, 0.025, 0.03], strict=True):
        params = [rounded(rng, *ends) for ends in [(0.02, 0.1), (0.02, 0.06), (0.1, 0.2)]]
        z = volref.StudentT(6).sample(shape, rng)
        rows.append((z, *params, rounded(rng, 0.75, 0.82), rounded(rng, 2, 9), level))  # type: ignore[arg-type]
    # The worst path begins with a small rise.
    turning = np.array([[rounded(rng, 0.02, 0.04), -3.0], [1.0, 0.5], [-0.5, 1.0], [2.0, -1.0]])
    rows.append((turning, 0.02, 0.1, 0.2, 0.7, 1.0, 0.25))
    names = ("z", "omega", "alpha", "gamma", "beta", "next_variance", "level")
    return [dict(zip(names, row, strict=True)) for row in rows]


@exercise(path_cases)
def many_day_var(
    z: Array,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    level: float,
) -> float:
    params = [omega, alpha, gamma, beta]
    paths = [volref.GJR().simulate(params, row, initial_variance=next_variance) for row in z]
    return risk.historical([path.shocks.sum() for path in paths], level).var


@many_day_var.worked
def _(
    z: Array,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    next_variance: float,
    level: float,
) -> Any:
    paths, days = z.shape
    shock = np.zeros((paths, days))
    for path in range(paths):
        variance = next_variance
        for day in range(days):
            shock[path, day] = np.sqrt(variance) * z[path, day]
            weight = alpha + gamma if shock[path, day] < 0 else alpha
            variance = omega + weight * shock[path, day] ** 2 + beta * variance
    total_return = np.sum(shock, axis=1)
    k = math.ceil(paths * level)
    quantile = np.sort(total_return)[k - 1]
    return -quantile


# 13.4


def record_cases(rng: Generator) -> list[Case]:
    returns = market_returns(rng, 500)
    var = 1.4 * np.sqrt(volref.ewma_variance(returns, 0.94, 1.0))
    small = np.array([-3.0, 1.0, -2.5, -1.5, 4.0, -0.5])
    days = int(rng.integers(200, 300))
    rows = [
        (small, np.array([2.0, 3.5, 2.0, 1.0, 3.0, 3.0]), 0.1),
        (np.array([-2.0, 1.0, -3.0, 0.5]), np.full(4, 2.0), 0.1),  # a loss equal to its VaR
        (returns, var, 0.05),
        (returns[:days], var[:days] + abs(returns).max(), 0.01),
        (np.array([-3.0, -4.0, -5.0]), np.full(3, 2.0), 0.025),
        (np.tile([-3.0, 1.0], 900), np.full(1800, 2.0), 0.01),  # a raw likelihood underflows
    ]
    return [dict(zip(("returns", "var", "level"), row, strict=True)) for row in rows]


@exercise(record_cases, parts=("exceptions", "statistic", "p-value"), atol=1e-9)
def kupiec_test(returns: Array, var: Array, level: float) -> tuple[int, float, float]:
    test = backtests.kupiec(returns < -var, level, exact=False)
    return int(np.sum(returns < -var)), test.statistic, test.p_value


@kupiec_test.worked
def _(returns: Array, var: Array, level: float) -> Any:
    is_exception = returns < -var
    n = len(is_exception)
    x = int(np.sum(is_exception))
    rate = x / n
    log_likelihood_at_rate = special.xlogy(x, rate) + special.xlogy(n - x, 1 - rate)
    log_likelihood_at_level = x * np.log(level) + (n - x) * np.log(1 - level)
    gain = log_likelihood_at_rate - log_likelihood_at_level
    statistic = 2 * gain
    p_value = stats.chi2.sf(statistic, 1)
    return x, statistic, p_value


def is_mixed(returns: Array, var: Array) -> bool:
    """Whether some days are exceptions and some are not, in too short a sample to underflow."""
    return len(set(returns < -var)) == 2 and len(var) < 1000


# 13.5


def order_cases(rng: Generator) -> list[Case]:
    returns = market_returns(rng, 500)
    clustered = returns < np.quantile(returns, 0.1)
    clustered[[0, 1, -1]] = True, True, False
    apart = np.arange(250) % int(rng.integers(30, 60)) == 9
    rows = [
        ([0, 0, 0, 1, 1, 1, 0, 0, 0, 1], 0.1),
        (clustered, 0.05),
        (apart, 0.01),
        ([0] * int(rng.integers(100, 300)), 0.01),
        ([0, 0, 0, 0, 1], 0.025),
        ([1, 1, 1], 0.05),
    ]
    return [{"exceptions": np.array(hits, dtype=int), "level": level} for hits, level in rows]


@exercise(
    order_cases,
    parts=("independence", "conditional coverage"),
    allowed=(backtests.kupiec,),
    atol=1e-6,
)
def christoffersen_test(exceptions: Array, level: float) -> tuple[float, float]:
    alone, joint = backtests.christoffersen(exceptions, level, exact=False)
    return alone.statistic, joint.statistic


@christoffersen_test.worked
def _(exceptions: Array, level: float) -> Any:
    before, after = exceptions[:-1], exceptions[1:]
    n00 = np.sum((before == 0) & (after == 0))
    n01 = np.sum((before == 0) & (after == 1))
    n10 = np.sum((before == 1) & (after == 0))
    n11 = np.sum((before == 1) & (after == 1))
    pi_0 = n01 / max(n00 + n01, 1)
    pi_1 = n11 / max(n10 + n11, 1)
    hits = np.sum(after)
    misses = len(after) - hits
    common_rate = hits / (hits + misses)
    terms_after_no_exception = special.xlogy(n00, 1 - pi_0) + special.xlogy(n01, pi_0)
    terms_after_an_exception = special.xlogy(n10, 1 - pi_1) + special.xlogy(n11, pi_1)
    two_rate_loglik = terms_after_no_exception + terms_after_an_exception
    one_rate_loglik = special.xlogy(misses, 1 - common_rate) + special.xlogy(hits, common_rate)
    independence = 2 * (two_rate_loglik - one_rate_loglik)
    unconditional_coverage = backtests.kupiec(exceptions, level).statistic
    conditional_coverage = independence + unconditional_coverage
    return independence, conditional_coverage


def pairs_in(exceptions: Array) -> set[str]:
    """Which of "00", "01", "10" and "11" occur on two days in a row."""
    return {f"{before}{after}" for before, after in pairwise(exceptions)}
