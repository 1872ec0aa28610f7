"""Inputs, references and worked answers for ``09_forecasting``."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref import evaluation
from volref.inputs import Array

# 9.1

Pair = tuple[Array, Array]


def _today(rng: Generator) -> Case:
    return {"last_shock": rounded(rng, -4, -2), "last_variance": rounded(rng, 0.5, 2.5)}


def forecast_cases(rng: Generator) -> list[Case]:
    small = {"omega": 0.2, "alpha": 0.1, "beta": 0.7, "last_shock": -3.0, "last_variance": 2.0}
    integrated = {"omega": rounded(rng, 0.01, 0.1), "alpha": 0.125, "beta": 0.875}
    return [
        small | {"horizon": 3},
        garch11_params(rng) | _today(rng) | {"horizon": 1},
        garch11_params(rng) | _today(rng) | {"horizon": int(rng.integers(10, 60))},
        garch11_params(rng) | _today(rng) | {"last_shock": rounded(rng, 0, 0.3), "horizon": 10},
        integrated | _today(rng) | {"horizon": 5},
    ]


@exercise(forecast_cases, parts=("daily", "cumulative"))
def garch11_forecast(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> Pair:
    garch, params = volref.GARCH(), [omega, alpha, beta]
    (tomorrow,) = garch.news_impact(params, [last_shock], last_variance)
    daily = garch.forecast(params, tomorrow, horizon)
    return daily, np.cumsum(daily)


@garch11_forecast.worked
def _(
    omega: float, alpha: float, beta: float, last_shock: float, last_variance: float, horizon: int
) -> Any:
    persistence = alpha + beta
    daily = np.zeros(horizon)
    daily[0] = omega + alpha * last_shock**2 + beta * last_variance
    for h in range(1, horizon):
        daily[h] = omega + persistence * daily[h - 1]
    cumulative = np.cumsum(daily)
    return daily, cumulative


# 9.2


def repair_cases(rng: Generator) -> list[Case]:
    def case(q: int, p: int, days: int, horizon: int) -> Case:
        return {
            "omega": rounded(rng, 0.02, 0.2),
            "alphas": (rng.uniform(0.05, 0.2, q) / q).round(3),
            "betas": (rng.uniform(0.4, 0.75, p) / max(p, 1)).round(3),
            "eps": rng.normal(0, 1.5, days).round(2),
            "variance": rng.uniform(0.5, 3, days).round(2),
            "horizon": horizon,
        }

    small = {
        "omega": 0.2,
        "alphas": np.array([0.1, 0.2]),
        "betas": np.array([0.5]),
        "eps": np.array([1.0, -3.0]),
        "variance": np.array([1.0, 2.0]),
        "horizon": 3,
    }
    return [small, case(1, 1, 1, 30), case(3, 2, 8, 20), case(2, 0, 5, 6), case(1, 2, 4, 1)]


@exercise(repair_cases, plot="Variance")
def repaired_forecast(
    omega: float, alphas: Array, betas: Array, eps: Array, variance: Array, horizon: int
) -> Array:
    # volref forecasts from a filtered sample, and here the past variances are given outright.
    squares = eps**2
    for _ in range(horizon):
        ahead = omega + alphas @ squares[::-1][: len(alphas)] + betas @ variance[::-1][: len(betas)]
        squares, variance = np.append(squares, ahead), np.append(variance, ahead)
    return variance[-horizon:]


@repaired_forecast.worked
def _(omega: float, alphas: Array, betas: Array, eps: Array, variance: Array, horizon: int) -> Any:
    n = len(eps)
    squared_shock = np.concatenate([eps**2, np.zeros(horizon)])
    variance = np.concatenate([variance, np.zeros(horizon)])
    for t in range(n, n + horizon):
        arch_terms = sum(alpha * squared_shock[t - i] for i, alpha in enumerate(alphas, start=1))
        garch_terms = sum(beta * variance[t - j] for j, beta in enumerate(betas, start=1))
        variance[t] = omega + arch_terms + garch_terms
        squared_shock[t] = variance[t]
    return variance[n:]


# 9.3


def path_cases(rng: Generator) -> list[Case]:
    def case(paths: int, horizon: int) -> Case:
        return _today(rng) | {
            "omega": rounded(rng, -0.05, 0.05),
            "alpha": rounded(rng, 0.1, 0.25),
            "gamma": rounded(rng, -0.15, -0.05),
            "beta": rounded(rng, 0.85, 0.98),
            "z": rng.standard_normal((paths, horizon)),
        }

    small = {"omega": 0.1, "alpha": 0.2, "gamma": -0.1, "beta": 0.5, "last_shock": -4.0}
    small_z = {"last_variance": 4.0, "z": np.array([[1.0, 0.0, 2.0], [-1.0, 0.5, 0.0]])}
    return [small | small_z, case(3, 1), case(6, 6), case(40, 15) | {"last_shock": 1.5}]


@exercise(path_cases)
def egarch11_paths(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: Array,
) -> Array:
    params, today = [omega, alpha, gamma, beta], last_shock / np.sqrt(last_variance)
    paths = (
        volref.EGARCH().simulate(params, np.r_[today, row], initial_variance=last_variance)
        for row in z
    )
    return np.array([path.variance[1:] for path in paths])


@egarch11_paths.worked
def _(
    omega: float,
    alpha: float,
    gamma: float,
    beta: float,
    last_shock: float,
    last_variance: float,
    z: Array,
) -> Any:
    paths, horizon = z.shape
    variance = np.zeros((paths, horizon))
    for path in range(paths):
        innovation = last_shock / np.sqrt(last_variance)
        log_variance = np.log(last_variance)
        for h in range(horizon):
            g = alpha * (abs(innovation) - np.sqrt(2 / np.pi)) + gamma * innovation
            log_variance = omega + g + beta * log_variance
            variance[path, h] = np.exp(log_variance)
            innovation = z[path, h]
    return variance


# 9.4

ABSURD = 1e5


def walk_cases(rng: Generator) -> list[Case]:
    def case(window: int, days: int, refit_every: int) -> Case:
        returns = market_returns(rng, window + days)
        return {"returns": returns, "window": window, "refit_every": refit_every}

    # The start value is slow to fade in the first stretch, and shocks count in the second. Each
    # also comes with another last day, which no forecast may see. Those go first, so that most
    # look-aheads fail where their effect is too large to be anything else.
    sp500 = volref.log_returns(volref.datasets.sp500()).round(2)
    pasts = [sp500[day:].to_numpy()[:74].copy() for day in ("2009-03-02", "2008-07-01")]
    histories = [np.append(past[:-1], ABSURD) for past in pasts] + pasts
    real = [{"returns": history, "window": 60, "refit_every": 8} for history in histories]
    # An early crash, over ten standard deviations of its history, exposes any clipping.
    crash = case(250, 3, 2)
    crash["returns"][int(rng.integers(20, 40))] = round(-20 * crash["returns"].std(), 2)
    return [*real, case(150, 3, 1), case(int(rng.integers(204, 210)), 16, 7), crash]


@exercise(
    walk_cases,
    allowed=(volref.fit, volref.fix, volref.Filtered, volref.Forecast, volref.GARCH),
    rtol=1e-4,
    plot="Variance",
)
def walk_forward(returns: Array, window: int, refit_every: int) -> Array:
    forecasts = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        past = returns[t - window : t]
        if (t - window) % refit_every == 0:
            params = volref.fit(past).values
        forecasts[t] = volref.fix(past, params).forecast().expected_variances()[0]
    return forecasts


@walk_forward.worked
def _(returns: Array, window: int, refit_every: int) -> Any:
    forecast = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        past = returns[t - window : t]
        if (t - window) % refit_every == 0:
            params = volref.fit(past).params
        forecast[t] = volref.fix(past, params).forecast(1).variance[1]
    return forecast


def _is_clipped(got: Array, returns: Array, window: int, refit_every: int) -> bool:
    """Whether these are the forecasts from returns clipped at any of the usual limits."""
    spread = returns.std() * np.array([-1, 1])
    limits = [centre + k * spread for k in (3, 4, 5) for centre in (0, returns.mean())]
    limits += [np.quantile(returns, [tail, 1 - tail]) for tail in (0.005, 0.01, 0.05)]
    clipped = (np.clip(returns, low, high) for low, high in limits)
    changed = (r for r in clipped if any(r[:-1] != returns[:-1]))
    paths = (walk_forward.reference(r, window, refit_every) for r in changed)
    return any(np.allclose(got, path, rtol=1e-4, equal_nan=True) for path in paths)


def _feels_the_last_day(got: Array, returns: Array) -> bool:
    """Whether a forecast is so large that it can only come from the absurd last return."""
    beyond_the_past = 1e4 * np.max(returns[:-1] ** 2)
    return bool(returns[-1] == ABSURD and beyond_the_past < np.nanmax(got) < 10 * ABSURD**2)


# 9.5


def loss_cases(rng: Generator) -> list[Case]:
    returns = market_returns(rng, 200)
    forecast = volref.ewma_variance(returns, 0.94, 1.0)
    return [
        {"proxy": np.array([1.0, 4.0, 9.0]), "forecast": np.array([1.0, 8.0, 3.0])},
        {"proxy": np.array([0.0, 2.0]), "forecast": np.array([rounded(rng, 0.2, 0.8), 2.0])},
        {"proxy": returns**2, "forecast": forecast},
        {"proxy": (returns / 100) ** 2, "forecast": forecast / 100**2},
    ]


@exercise(loss_cases)
def qlike_losses(proxy: Array, forecast: Array) -> Array:
    return evaluation.qlike(proxy, forecast)


@qlike_losses.worked
def _(proxy: Array, forecast: Array) -> Any:
    ratio = proxy / forecast
    loss = np.log(forecast) + ratio
    return loss


# 9.6

Test = tuple[float, float]


def comparison_cases(rng: Generator) -> list[Case]:
    proxy = market_returns(rng, 400) ** 2
    a, b = (evaluation.qlike(proxy, volref.ewma_variance(proxy**0.5, x, 1.0)) for x in (0.8, 0.97))
    small = {"loss_a": np.array([3.0, 5, 4, 2, 1, 3]), "loss_b": np.array([2.0, 2, 1, 2, 2, 3])}
    return [
        small | {"lags": 1},
        {"loss_a": a, "loss_b": b, "lags": 0},
        {"loss_a": b, "loss_b": a, "lags": int(rng.integers(3, 25))},
        {"loss_a": a, "loss_b": a + rng.normal(0.7, 1, 400), "lags": 2},
    ]


@exercise(
    comparison_cases,
    parts=("statistic", "p_value"),
    forbidden=("statsmodels:fit", "statsmodels:S_hac_simple", "statsmodels:cov_hac_simple"),
    atol=0.0,
)
def diebold_mariano(loss_a: Array, loss_b: Array, lags: int) -> Test:
    test = evaluation.diebold_mariano(loss_a, loss_b, lags)
    return test.statistic, test.p_value


@diebold_mariano.worked
def _(loss_a: Array, loss_b: Array, lags: int) -> Any:
    n = len(loss_a)
    loss_differential = loss_a - loss_b
    mean_differential = np.mean(loss_differential)
    deviation = loss_differential - mean_differential
    long_run_variance = np.sum(deviation**2) / n
    for j in range(1, lags + 1):
        autocovariance = np.sum(deviation[j:] * deviation[:-j]) / n
        weight = 1 - j / (lags + 1)
        long_run_variance = long_run_variance + 2 * weight * autocovariance
    standard_error = np.sqrt(long_run_variance / n)
    statistic = mean_differential / standard_error
    p_value = 2 * stats.norm.sf(abs(statistic))
    return statistic, p_value
