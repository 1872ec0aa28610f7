"""Inputs, references and worked answers for ``14_capstone``.

A rule that picks a model could turn on an optimiser's last digit. So a series is drawn again until
its choice is clear, and is the one that the case is there to test.
"""

import itertools
import warnings
from typing import Any

import numpy as np
from numpy.random import Generator

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import market_returns, rounded
from volref import backtests, risk
from volref.inputs import Array

MODELS: dict[str, tuple[Any, Any]] = {
    "constant-normal": (volref.ConstantVariance(), volref.Normal()),
    "constant-t": (volref.ConstantVariance(), volref.StudentT()),
    "GARCH-normal": (volref.GARCH(), volref.Normal()),
    "GARCH-t": (volref.GARCH(), volref.StudentT()),
    "GJR-normal": (volref.GJR(), volref.Normal()),
    "GJR-t": (volref.GJR(), volref.StudentT()),
}
TRUTH = {
    "constant": [1.5],
    "GARCH": [0.08, 0.16, 0.8],
    "GJR": [0.08, 0.02, 0.28, 0.8],
    "normal": [],
    "t": [5.0],
}
FITTING = (volref.fit, volref.Filtered, volref.Normal, volref.StudentT)
CHOOSING = (
    *FITTING,
    volref.compare,
    volref.information_criteria,
    volref.ljung_box,
    volref.diagnose,
)
FORECASTING = (volref.fix, volref.Forecast, risk.parametric)


def drawn_from(name: str, days: int, rng: Generator) -> Array:
    (variance, dist), (process, tail) = MODELS[name], name.split("-")
    params = [rounded(rng, 0.05, 0.15), *TRUTH[process], *TRUTH[tail]]
    path = volref.simulate(params, days, variance, dist=dist, rng=rng, burn=100)
    return path["returns"].to_numpy().copy()


def fitted(returns: Array, name: str) -> volref.FitResult:
    variance, dist = MODELS[name]
    with warnings.catch_warnings(action="ignore", category=volref.ConvergenceWarning):
        return volref.fit(returns, variance, dist=dist)


def scores(returns: Array) -> dict[str, float]:
    return {name: fitted(returns, name).bic for name in MODELS}


def simplest_within(score: dict[str, float], margin: float) -> str:
    return next(name for name in score if score[name] <= min(score.values()) + margin)


def lead(score: dict[str, float], name: str) -> float:
    return min(value for other, value in score.items() if other != name) - score[name]


def clearly(name: str, days: int, rng: Generator) -> Array:
    """A series on which this model's BIC is the smallest by more than 3."""
    while True:
        returns = drawn_from(name, days, rng)
        if lead(scores(returns), name) > 3 and fitted(returns, name).converged:
            return returns


# 14.1


def quote_cases(rng: Generator) -> list[Case]:
    def quotes(split_days: list[int], ratios: list[float], runs: list[tuple[int, int]]) -> Case:
        prices = rounded(rng, 50, 300) * np.exp(np.cumsum(market_returns(rng, 120)) / 100)
        for day, ratio in zip(split_days, ratios, strict=True):
            prices[day:] /= ratio
        for first, length in runs:
            prices[first : first + length] = prices[first]
        return {"prices": prices, "split_days": split_days, "ratios": ratios}

    day = int(rng.integers(20, 40))
    crash = quotes([], [], [(0, 3), (day, 2), (60, 3), (63, 4), (116, 4)])
    crash["prices"][90:] *= 0.45  # a real fall, which no list of splits mentions
    crash["prices"][10:13] = crash["prices"][10] + [0, 1e-7, 2e-7]  # close, and not equal
    frozen = np.array([50.0, 51.0, 51.0, 51.0, 54.0, 54.0, 53.0])
    return [
        {"prices": np.array([100.0, 102.0, 50.0, 51.0]), "split_days": [2], "ratios": [2.0]},
        {"prices": frozen, "split_days": [], "ratios": []},
        quotes([day, day + 50], [1.5, 0.1], [(5, 2), (50, int(rng.integers(4, 9))), (117, 3)]),
        crash,
        # Equal prices that are not in a row.
        {"prices": np.array([20.0, 21.0, 20.0, 21.0, 20.0, 22.0]), "split_days": [], "ratios": []},
    ]


@exercise(quote_cases, allowed=(volref.log_returns,), atol=1e-9)
def clean_returns(prices: Array, split_days: list[int], ratios: list[float]) -> Array:
    factors = np.ones(len(prices))
    factors[split_days] = ratios
    returns, first = volref.log_returns(prices * np.cumprod(factors)), 0
    for _price, run in itertools.groupby(prices):
        length = len(list(run))
        if length >= 3:
            returns[first : first + length] = np.nan
        first += length
    return returns


@clean_returns.worked
def _(prices: Array, split_days: list[int], ratios: list[float]) -> Any:
    returns = 100 * np.diff(np.log(prices))
    for day, ratio in zip(split_days, ratios, strict=True):
        correction = 100 * np.log(ratio)
        returns[day - 1] = returns[day - 1] + correction
    for t in range(len(prices) - 2):
        if prices[t] == prices[t + 1] == prices[t + 2]:
            returns[t : t + 3] = np.nan
    return returns


# 14.2

Choice = tuple[str, float, float]


def choice_cases(rng: Generator) -> list[Case]:
    cases = [
        {"returns": clearly(name, days, rng), "margin": margin}
        for name, days, margin in [
            ("GARCH-t", 700, 2.0),
            ("constant-t", 300, 2.0),
            ("GJR-normal", 700, 0.0),
        ]
    ]
    while True:  # a margin that admits a simpler runner-up, and a third model behind it
        returns = drawn_from("GJR-t", 800, rng)
        score = scores(returns)
        gaps = np.sort(list(score.values())) - min(score.values())
        margin = float(round(gaps[2:4].mean(), 1))
        if lead(score, "GJR-t") > 3 and gaps[3] - gaps[2] > 2:
            # The last margin admits every model with a t.
            return [*cases, {"returns": returns, "margin": margin}, cases[1] | {"margin": 40.0}]


@exercise(
    choice_cases,
    parts=("name", "BIC", "p-value"),
    allowed=CHOOSING,
    rtol=1e-5,
    atol=1e-5,
)
def choose_model(returns: Array, margin: float) -> Choice:
    name = simplest_within(scores(returns), margin)
    result = fitted(returns, name)
    return name, result.bic, volref.ljung_box(result.std_resid**2, 10).p_value


@choose_model.worked
def _(returns: Array, margin: float) -> Any:
    fits = [volref.fit(returns, variance, dist=dist) for variance, dist in MODELS.values()]
    bic = np.array([fit.bic for fit in fits])
    smallest_bic = bic.min()
    limit = smallest_bic + margin
    chosen = np.flatnonzero(bic <= limit)[0]
    name = list(MODELS)[chosen]
    squared_residuals = fits[chosen].std_resid ** 2
    p_value = volref.ljung_box(squared_residuals, 10).p_value
    return name, bic[chosen], p_value


# 14.3

Figures = tuple[float, float, float]


def holding_cases(rng: Generator) -> list[Case]:
    return [
        {
            "returns": drawn_from(name, 600, rng),
            "name": name,
            "value": value,
            "level": level,
            "paths": paths,
            "seed": int(rng.integers(1000)),
        }
        for name, value, level, paths in [
            ("GJR-t", 1000.0, 0.01, 1000),
            ("GARCH-normal", rounded(rng, 2e4, 9e4, 0), 0.025, 500),
        ]
    ]


def in_money(loss: float, value: float) -> float:
    return float(-value * np.expm1(-loss / 100))


@exercise(
    holding_cases,
    parts=("volatility", "one-day VaR", "ten-day VaR"),
    allowed=(*FITTING, *FORECASTING, volref.annualise, risk.historical, risk.many_day),
    rtol=1e-5,
)
def risk_figures(
    returns: Array, name: str, value: float, level: float, paths: int, seed: int
) -> Figures:
    result = fitted(returns, name)
    future = result.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    variance = result.forecast().variance[1]
    one = risk.parametric(result.params["mu"], variance, level, result.dist).var
    ten = risk.many_day(future, level).var
    return float(np.sqrt(252 * variance)), in_money(one, value), in_money(ten, value)


@risk_figures.worked
def _(returns: Array, name: str, value: float, level: float, paths: int, seed: int) -> Any:
    variance, dist = MODELS[name]
    fit = volref.fit(returns, variance, dist=dist)
    mean = fit.params["mu"]
    next_variance = fit.forecast(1).variance[1]
    volatility = np.sqrt(252 * next_variance)
    one_day_var = risk.parametric(mean, next_variance, level, fit.dist).var
    future = fit.forecast(10, "simulation", paths=paths, rng=np.random.default_rng(seed))
    total_returns = future.return_paths.sum(axis=1)
    ten_day_var = risk.historical(total_returns, level).var
    one_day_var_in_money = value * (1 - np.exp(-one_day_var / 100))
    ten_day_var_in_money = value * (1 - np.exp(-ten_day_var / 100))
    return volatility, one_day_var_in_money, ten_day_var_in_money


# 14.4


def turning_on(day: int, seed: int) -> Case:
    """A jump on ``day``: a t is chosen with it and a normal without it, each by more than 4."""
    returns = drawn_from("GARCH-normal", 302, np.random.default_rng(seed))
    returns[day] = -10.0
    return {"returns": returns, "window": 300, "refit_every": 5, "level": 0.01}


def history_cases(rng: Generator) -> list[Case]:
    while True:  # jumps after the first window, for which look-ahead would select a t
        jumps = rng.normal(0, 1, 25)
        jumps[[3, 11, 18]] = -rng.uniform(11, 14, 3)
        returns = np.r_[clearly("GARCH-normal", 400, rng), jumps]
        if simplest_within(scores(returns), 2).endswith("-t"):
            break
    later = drawn_from("GJR-t", 20, rng)
    return [
        {"returns": returns, "window": 400, "refit_every": 10, "level": 0.01},
        {
            "returns": np.r_[clearly("GJR-t", 700, rng), later],
            "window": 700,
            "refit_every": int(rng.choice([8, 9, 11])),
            "level": 0.05,
        },
        # The ends of the first window. These are the same for every class.
        turning_on(300, seed=0),
        turning_on(299, seed=0),
        turning_on(0, seed=1),
    ]


@exercise(history_cases, allowed=(*CHOOSING, *FORECASTING), rtol=1e-4, plot="VaR")
def walk_forward_var(returns: Array, window: int, refit_every: int, level: float) -> Array:
    name = simplest_within(scores(returns[:window]), 2)
    (variance, dist), var = MODELS[name], np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        sample = returns[t - window : t]
        if (t - window) % refit_every == 0:
            params = fitted(sample, name).params
        result = volref.fix(sample, params, variance, dist=dist)
        ahead = result.forecast().variance[1]
        var[t] = risk.parametric(params["mu"], ahead, level, result.dist).var
    return var


@walk_forward_var.worked
def _(returns: Array, window: int, refit_every: int, level: float) -> Any:
    first_window = returns[:window]
    bic = np.array([volref.fit(first_window, v, dist=d).bic for v, d in MODELS.values()])
    chosen = np.flatnonzero(bic <= bic.min() + 2)[0]
    variance, dist = list(MODELS.values())[chosen]
    var = np.full(len(returns), np.nan)
    for t in range(window, len(returns)):
        sample = returns[t - window : t]
        if (t - window) % refit_every == 0:
            params = volref.fit(sample, variance, dist=dist).params
        filtered = volref.fix(sample, params, variance, dist=dist)
        mean = params["mu"]
        next_variance = filtered.forecast(1).variance[1]
        var[t] = risk.parametric(mean, next_variance, level, filtered.dist).var
    return var


# 14.5

Review = tuple[int, str, str]


def record_cases(rng: Generator) -> list[Case]:
    def record(early: int, late: int, pairs: int = 0, level: float = 0.01) -> Case:
        """1,000 forecasts, with ``late`` exceptions in the last 250 and ``early`` before them.

        Up to ``pairs`` of them are followed by one more.
        """
        days = np.r_[
            rng.choice(np.arange(5, 745, 5), early, replace=False),
            rng.choice(np.arange(750, 995, 5), late, replace=False),
        ]
        var = rng.uniform(2, 4, 1000)
        returns = var * rng.uniform(-0.9, 1.1, 1000)
        days = np.r_[days, days[:pairs] + 1]
        returns[days] = -1.3 * var[days]
        returns, var = np.r_[rng.normal(0, 1, 600), returns], np.r_[np.full(600, np.nan), var]
        return {"returns": returns, "var": var, "level": level}

    def some(low: int, high: int) -> int:
        return int(rng.integers(low, high + 1))

    def placed(length: int, days: list[int], level: float = 0.01) -> Case:
        """``length`` forecasts, with exceptions on these ``days``."""
        var = rng.uniform(2, 4, length)
        returns = var * rng.uniform(-0.9, 1.1, length)
        returns[days] = -1.3 * var[days]
        return {"returns": np.r_[0.5, returns], "var": np.r_[np.nan, var], "level": level}

    short = record(0, 0)
    short["var"][:-100], short["returns"][[-80, -50, -20]] = np.nan, -5.0
    week = np.array([-4.0, 0.5, -3.0, 1.0, -2.0, 2.5])
    return [
        {"returns": week, "var": np.array([np.nan, 2, 2, 2, 2, 2]), "level": 0.2},
        record(some(7, 9), 2),
        record(some(18, 40), some(0, 3)),
        record(some(0, 1), 1),
        record(some(2, 3), 3, pairs=6),
        record(some(7, 15), 6, pairs=21),
        record(some(16, 19), 7, level=0.025),
        record(14, 3),  # only the chi-squared form of Kupiec's test rejects
        record(5, 2, pairs=1),  # only the chi-squared form of the independence test rejects
        record(17, 5, pairs=3, level=0.025),  # independence rejects, and the joint test does not
        record(some(15, 20), 5, level=0.05),  # too few, yet more than 1%
        short,
        record(15, 3),  # Kupiec's p-value is between the level and 0.05
        placed(400, [-250, -190, -120, -60, -1]),  # yellow only with both ends of the year
        placed(400, [-251, -190, -120, -60, -30]),  # green, and yellow with one day more
        placed(82, [20, 60]),  # yellow, and green in 83 days
        placed(83, [20, 60]),
        placed(40, [day for day in range(40) if day not in (9, 25)], level=0.05),  # nearly all
    ]


@exercise(
    record_cases,
    parts=("exceptions", "zone", "verdict"),
    allowed=(
        backtests.kupiec,
        backtests.christoffersen,
        backtests.traffic_light,
        backtests.backtest,
    ),
)
def review_record(returns: Array, var: Array, level: float) -> Review:
    hits = (returns < -var)[~np.isnan(var)]
    count, recent = int(hits.sum()), hits[-250:]
    zone = backtests.traffic_light(int(recent.sum()), len(recent), level)
    if backtests.kupiec(hits, level).p_value < 0.05:
        return count, zone, "too many" if count > level * len(hits) else "too few"
    clustered = backtests.christoffersen(hits, level).independence.p_value < 0.05
    return count, zone, "clustered" if clustered else "not rejected"


@review_record.worked
def _(returns: Array, var: Array, level: float) -> Any:
    has_forecast = ~np.isnan(var)
    hits = returns[has_forecast] < -var[has_forecast]
    exceptions = hits.sum()
    expected_exceptions = level * len(hits)
    last_year = hits[-250:]
    zone = backtests.traffic_light(last_year.sum(), len(last_year), level)
    kupiec_p_value = backtests.kupiec(hits, level).p_value
    independence_p_value = backtests.christoffersen(hits, level).independence.p_value
    if kupiec_p_value < 0.05:
        verdict = "too many" if exceptions > expected_exceptions else "too few"
    elif independence_p_value < 0.05:
        verdict = "clustered"
    else:
        verdict = "not rejected"
    return exceptions, zone, verdict
