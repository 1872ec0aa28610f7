"""Inputs, references and worked answers for ``16_garch_options``."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from autograde_tests import Case, exercise
from autograde_tests.inputs import rounded
from volref import pricing
from volref.inputs import Array

# 16.1


def path_cases(rng: Generator) -> list[Case]:
    def case(paths: int, days: int) -> Case:
        return {
            "spot": rounded(rng, 50, 4000, 2),
            "carry": rounded(rng, 0.02, 0.06),
            "omega": rounded(rng, 0.02, 0.08),
            "alpha": rounded(rng, 0.02, 0.06),
            "gamma": rounded(rng, 0.08, 0.15),
            "beta": rounded(rng, 0.75, 0.84),
            "premium": rounded(rng, 0.1, 0.3),
            "next_variance": rounded(rng, 1.5, 4),
            "z": rng.standard_normal((paths, days)),
        }

    small = {"spot": 100.0, "carry": 0.0252, "omega": 0.2, "alpha": 0.1, "gamma": 0.2, "beta": 0.7}
    rest = {"premium": 0.5, "next_variance": 4.0, "z": np.array([[-1.5, 1.0], [0.25, -2.0]])}
    return [small | rest, case(3, 1), case(6, 6), case(30, 21) | {"carry": -0.01}]


@exercise(path_cases, rtol=1e-8)
def duan_paths(
    spot: float,
    carry: float,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    premium: float,
    next_variance: float,
    z: Array,
) -> Array:
    weights = {"alpha": alpha, "gamma": gamma, "beta": beta, "premium": premium}
    model = pricing.Duan(omega=omega / 1e4, next_variance=next_variance / 1e4, **weights)
    return pricing.Paths(model, pricing.Market(spot, z.shape[1], carry), z, False).prices


@duan_paths.worked
def _(
    spot: float,
    carry: float,
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    premium: float,
    next_variance: float,
    z: Array,
) -> Any:
    daily_carry = carry / 252
    decimal_omega = omega / 100**2
    variance = np.full(len(z), next_variance / 100**2)
    log_returns = np.zeros(z.shape)
    for t in range(z.shape[1]):
        volatility = np.sqrt(variance)
        log_returns[:, t] = daily_carry - variance / 2 + volatility * z[:, t]
        shock = volatility * (z[:, t] - premium)
        is_negative = shock < 0
        variance = decimal_omega + (alpha + gamma * is_negative) * shock**2 + beta * variance
    total_returns = np.cumsum(log_returns, axis=1)
    closes = spot * np.exp(total_returns)
    return closes


# 16.2

Priced = tuple[float, float]
PRICED = ("price", "standard error")


def _puts(z: Array) -> Array:
    return np.maximum(105 - 100 * np.exp(0.1 * z), 0)


def antithetic_cases(rng: Generator) -> list[Case]:
    def case(pairs: int, payoff: Callable[[Array], Array]) -> Case:
        z = rng.standard_normal(pairs)
        terms = {"rate": rounded(rng, 0.02, 0.08), "days": int(rng.integers(20, 200))}
        return {"payoffs": payoff(np.r_[z, -z])} | terms

    small = {"payoffs": np.array([8.0, 0.0, 3.0, 0.0, 4.0, 3.0]), "rate": 0.1, "days": 126}
    return [small, case(25, _puts), case(500, lambda z: abs(np.expm1(0.1 * z)) * 100)]


@exercise(antithetic_cases, parts=PRICED)
def antithetic_price(payoffs: Array, rate: float, days: int) -> Priced:
    found = pricing.estimate(pricing.pair_means(payoffs) * pricing.Market(1, days, rate).discount)
    return found.price, found.std_error


@antithetic_price.worked
def _(payoffs: Array, rate: float, days: int) -> Any:
    discount = np.exp(-rate * days / 252)
    pairs = len(payoffs) // 2
    pair_means = (payoffs[:pairs] + payoffs[pairs:]) / 2
    price = discount * np.mean(pair_means)
    standard_deviation = discount * np.std(pair_means, ddof=1)
    standard_error = standard_deviation / np.sqrt(pairs)
    return price, standard_error


# 16.3


def control_cases(rng: Generator) -> list[Case]:
    def case(draws: int, slope: float) -> Case:
        twin = _puts(rng.standard_normal(draws))
        values = abs(20 + slope * twin + rng.normal(0, 2, draws))
        return {"values": values, "twin_values": twin, "twin_price": rounded(rng, 6, 7.5)}

    small = {
        "values": np.array([0.0, 1.0, 2.0, 9.0]),
        "twin_values": np.array([0.0, 0.0, 2.0, 4.0]),
    }
    return [small | {"twin_price": 2.0}, case(30, 1.5), case(400, -0.5)]


def _either_error(
    got: Priced, expected: Priced, values: Array, twin_values: Array, twin_price: float
) -> str | None:
    """The regression's standard error, which includes that of the slope, is also right."""
    distance = (twin_values.mean() - twin_price) / twin_values.std()
    right = [expected[0]], [expected[1], expected[1] * np.hypot(1, distance)]
    for name, mine, wanted in zip(PRICED, got, right, strict=True):
        if not np.isclose(mine, wanted, rtol=1e-6, atol=1e-12).any():
            return f"{name}: expected {wanted[0]:.7g}, got {mine:.7g}"
    return None


@exercise(control_cases, parts=PRICED, accept=_either_error)
def controlled_price(values: Array, twin_values: Array, twin_price: float) -> Priced:
    found = pricing.estimate(values, twin_values - twin_price)
    return found.price, found.std_error


@controlled_price.worked
def _(values: Array, twin_values: Array, twin_price: float) -> Any:
    covariance = np.cov(twin_values, values)[0, 1]
    twin_variance = np.var(twin_values, ddof=1)
    slope = covariance / twin_variance
    adjusted_values = values - slope * (twin_values - twin_price)
    price = np.mean(adjusted_values)
    standard_deviation = np.std(adjusted_values, ddof=2)
    standard_error = standard_deviation / np.sqrt(len(values))
    return price, standard_error


# 16.4


def _heston_nandi(rng: Generator) -> dict[str, float]:
    return {
        "omega": round(float(rng.uniform(1e-6, 3e-6)), 8),
        "alpha": round(float(rng.uniform(3e-6, 5e-6)), 8),
        "gamma": rounded(rng, 120, 180, 1),
        "beta": rounded(rng, 0.7, 0.8),
        "next_variance": round(float(rng.uniform(1e-4, 3e-4)), 6),
    }


def generating_cases(rng: Generator) -> list[Case]:
    small = {"omega": 0.001, "alpha": 0.002, "gamma": 10.0, "beta": 0.5, "next_variance": 0.01}
    powers = np.array([-8.0, -2.5, 0.0, 0.5, 1.0, 6.0])
    return [
        small | {"u": np.array([1.0, 3.0]), "days": 2},
        _heston_nandi(rng) | {"u": 5 * powers, "days": 1},
        _heston_nandi(rng) | {"u": powers, "days": int(rng.integers(20, 70))},
    ]


@exercise(generating_cases, rtol=1e-8)
def generating_function(
    u: Array, omega: float, alpha: float, gamma: float, beta: float, next_variance: float, days: int
) -> Array:
    model = pricing.HestonNandi(
        omega=omega, alpha=alpha, gamma=gamma, beta=beta, premium=-0.5, next_variance=next_variance
    )
    return model.generating_function(u, days)


@generating_function.worked
def _(
    u: Array, omega: float, alpha: float, gamma: float, beta: float, next_variance: float, days: int
) -> Any:
    persistence = beta + alpha * gamma**2
    a, b = np.zeros(len(u)), np.zeros(len(u))
    for _day in range(days):
        denominator = 1 - 2 * alpha * b
        new_b = -u / 2 + persistence * b + (u - 2 * alpha * gamma * b) ** 2 / (2 * denominator)
        a = a + omega * b - np.log(denominator) / 2
        b = new_b
    exponent = a + b * next_variance
    g = np.exp(exponent)
    return g


# 16.5


def call_cases(rng: Generator) -> list[Case]:
    def case(low: float, high: float) -> Case:
        spot = rounded(rng, 50, 150, 1)
        return {
            "spot": spot,
            "strike": round(spot * rounded(rng, low, high), 1),
            "days": int(rng.integers(42, 127)),
            "rate": rounded(rng, 0.05, 0.08),
            "dividend": rounded(rng, 0.01, 0.03),
            "params": _heston_nandi(rng) | {"premium": -0.5},
        }

    # With a constant variance, Black-Scholes at 20% gives the answer.
    flat = {"omega": 0.04 / 252, "alpha": 0.0, "gamma": 0.0, "beta": 0.0, "premium": -0.5}
    small = {"spot": 42.0, "strike": 40.0, "days": 126, "rate": 0.1, "dividend": 0.0}
    params = flat | {"next_variance": 0.04 / 252}
    cases = [small | {"params": params}, case(0.85, 0.95), case(1.04, 1.07)]
    # A dear call with a year to run shows a small error in the discount factor.
    return [*cases, case(0.85, 0.95) | {"spot": 100.0, "strike": 80.0, "days": 252}]


@exercise(call_cases, allowed=(pricing.HestonNandi.generating_function,), rtol=0, atol=1e-3)
def heston_nandi_call(
    spot: float, strike: float, days: int, rate: float, dividend: float, params: dict[str, float]
) -> float:
    return pricing.HestonNandi(**params).price(spot, strike, days, rate, "call", dividend)


@heston_nandi_call.worked
def _(
    spot: float, strike: float, days: int, rate: float, dividend: float, params: dict[str, float]
) -> Any:
    g = pricing.HestonNandi(**params).generating_function
    maturity = days / 252
    forward = spot * np.exp((rate - dividend) * maturity)
    discount = np.exp(-rate * maturity)
    k = np.log(strike / forward)
    v = np.arange(0.25, 500, 0.5)
    numerator = np.exp(-1j * v * k) * (forward * g(1 + 1j * v, days) - strike * g(1j * v, days))
    integrand = numerator.imag / v
    integral = 0.5 * np.sum(integrand)
    expected_payoff = (forward - strike) / 2 + integral / np.pi
    call = discount * expected_payoff
    return call


# 16.6

Payoffs = tuple[Array, Array, Array]


def payoff_cases(rng: Generator) -> list[Case]:
    def case(paths: int, days: int) -> Case:
        prices = 100 * np.exp(rng.normal(0, 0.1 / np.sqrt(days), (paths, days)).cumsum(axis=1))
        terms = {"strike": rounded(rng, 98, 105, 1), "barrier": rounded(rng, 88, 94, 1)}
        return {"prices": prices.round(2)} | terms

    rows = [[104.0, 97, 93], [88, 101, 96], [95, 90, 97], [103, 105, 107], [96, 92, 85]]
    return [{"prices": np.array(rows), "strike": 100.0, "barrier": 90.0}, case(8, 8), case(60, 21)]


@exercise(payoff_cases, parts=("Asian", "down-and-out", "down-and-in"), atol=1e-9)
def exotic_puts(prices: Array, strike: float, barrier: float) -> Payoffs:
    return (
        pricing.Asian(strike, "put").payoff(prices),
        pricing.Barrier(strike, "put", level=barrier, knock="down-and-out").payoff(prices),
        pricing.Barrier(strike, "put", level=barrier, knock="down-and-in").payoff(prices),
    )


@exotic_puts.worked
def _(prices: Array, strike: float, barrier: float) -> Any:
    average = prices.mean(axis=1)
    asian = np.maximum(strike - average, 0)
    vanilla = np.maximum(strike - prices[:, -1], 0)
    lowest_close = prices.min(axis=1)
    reached = lowest_close <= barrier
    down_and_out = np.where(reached, 0, vanilla)
    down_and_in = np.where(reached, vanilla, 0)
    return asian, down_and_out, down_and_in
