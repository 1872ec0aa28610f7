"""Every public function, given each ordinary slip, refuses it or warns; given right input, neither.

The functions are found by introspection, and their arguments are filled in by name. So a new
function is tested as soon as it is exported. If it has a new kind of argument, add that to `SERIES`
or `NOT_SERIES`.
"""

import inspect
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest

import volref
from volref import learning, multivariate

DAYS = 330
OHLC = volref.datasets.sp500_ohlc().loc["2014":].iloc[:DAYS]
DATES, PRICES = OHLC.index, OHLC["close"]
RETURNS = volref.log_returns(volref.datasets.sp500_ohlc()["close"])[DATES]
STOCKS = volref.datasets.stocks().iloc[:, :2]
PAIR, PAIR_PRICES = volref.log_returns(STOCKS).loc[DATES], STOCKS.loc[DATES]
SQUARES = RETURNS**2 + 0.01
VARIANCE = volref.ewma_variance(RETURNS, initial_variance=1.0)
TABLE = pd.DataFrame({"day": SQUARES, "month": VARIANCE})
BARS = pd.DataFrame(np.random.default_rng(1).normal(0, 0.1, (DAYS, 78)), DATES)
MINUTES = pd.date_range("2024-03-12 10:00", periods=DAYS, freq="min")
GARCH = {"omega": 0.05, "alpha1": 0.1, "beta1": 0.8}

# The right value of each argument that is a series in time, by its name or "owner:name".
SERIES = {
    **dict.fromkeys(["returns", "shocks", "std_resid", "sample", "x", "y", "z"], RETURNS),
    **dict.fromkeys(["proxy", "target", "ranges", "variance", "loss_a"], SQUARES),
    **dict.fromkeys(["forecast", "level", "loss_b"], VARIANCE),
    **dict.fromkeys(["regressors", "signals", "inputs", "forecasts_by_name"], TABLE),
    **dict.fromkeys(["multivariate:returns", "multivariate:shocks", "multivariate:z"], PAIR),
    **dict.fromkeys(["realized:returns", "first", "second"], BARS),
    "HAR:inputs": TABLE.assign(week=SQUARES.ewm(5).mean())[["day", "week", "month"]],
    "realized:regressors": VARIANCE,
    "prices": PRICES,
    "realized:prices": (20 + PRICES / 1000).set_axis(MINUTES),
    "ohlc": OHLC,
    "var": 2.33 * VARIANCE**0.5,
    "exceptions": RETURNS < -1.5,
    "index": volref.annualise(VARIANCE),
    "jumps": 0.1 * SQUARES * (RETURNS < -1),
    "moments": PAIR,
}
# What has no order in time that a result depends on. Regressors that a model matches to its returns
# later have their own tests below.
NOT_SERIES = """
    spot strike strikes maturity rate volatility kind dividend price calls puts chain expiry time u
    probability probabilities weights covariance initial constant news memory margins mu a b
    hessian scores samples test chains values controls fit model models
    multivariate:target news_impact:shocks cdf:z pdf:z logpdf:z step:z step:variance Paths:z
    payoff:prices reached:prices gmm:moments forecast:regressors apply:regressors
    WithRegressors:lagged WithRegressors:same_day
""".split()  # noqa: SIM905
# Lesson 14's steps are run whole by test_capstone.py, and `Windows` serves `fit_garch` alone.
LEFT_OUT = ("study", "Windows")
# These take any series, or innovations that were chosen by hand.
ANY_SERIES = ("ols", "lag_matrix", "kalman", "simulate")
# Besides those with the argument `periods`, these assume that a row is a trading day.
DAILY = ("future_variance", "variance_premium", "fit_heston_nandi")
DAILY += ("fit_har", "har_design", "rolling_har")
# These say how they pair series that are on different dates.
ALIGNING = ("variance_premium", "sign_bias")

OTHERS = {
    "lag": 1,
    "lags": 3,
    "window": DAYS - 3,
    "step": 2,
    "benchmark": "month",
    "learner": learning.Linear(),
    "initial_variance": 1.0,
    "params": {"mu": 0.0, **GARCH},
    "stochastic:params": {"level": 0.0, "phi": 0.9, "sigma_eta": 0.3},
    "garch_moments:params": GARCH,
    "run_cell:params": dict.fromkeys(
        ["omega", "w_day", "w_month", "bias", "d_day", "d_month"], 0.1
    ),
    "a": 0.05,
    "b": 0.9,
    "constant": 0.05 * PAIR.cov(),
    "news": np.full((2, 2), 0.05),
    "memory": np.full((2, 2), 0.9),
    "initial": PAIR.cov(),
    "multivariate:target": PAIR.corr(),
    "covariance": multivariate.ewma_covariance(PAIR, initial=PAIR.cov()),
    "loss:weights": learning.LSTM().initial_weights(2, rng=np.random.default_rng(1)),
    "draws": 40,
    "burn": 10,
}


@cache
def instance_of(kind):
    """An object on which to call a method."""
    if issubclass(kind, volref.FixedResult):
        return volref.fit(RETURNS)
    if kind is learning.Rule:
        return learning.Linear().fit(TABLE, SQUARES, rng=np.random.default_rng(1))
    if issubclass(kind, multivariate.Covariances):
        return multivariate.fit_dcc(volref.log_returns(STOCKS).loc[:"1990"])
    if kind is multivariate.DCC:
        return instance_of(multivariate.Covariances).model
    if kind is volref.WithRegressors:
        return kind(volref.GARCH(), lagged=SQUARES)
    weights = {
        multivariate.BEKK: [0.05, 0.9],
        multivariate.FullBEKK: [0.2 * np.eye(2), 0.9 * np.eye(2)],
        multivariate.DiagonalVECH: [OTHERS["news"], OTHERS["memory"]],
    }
    if kind in weights:
        return kind(PAIR.mean(), OTHERS["constant"], *weights[kind])
    return kind()


def public(module, path):
    """Each function, constructor and method, as a dotted path, the function and its class."""
    for name in getattr(module, "__all__", []):
        item = getattr(module, name)
        if inspect.ismodule(item):
            yield from public(item, (*path, name))
        elif inspect.isfunction(item):
            yield (*path, name), item, None
        elif inspect.isclass(item) and not inspect.isabstract(item):
            if "__init__" in vars(item) and not hasattr(item, "__dataclass_fields__"):
                yield (*path, name), item, None
            for method, function in inspect.getmembers(item, inspect.isfunction):
                ours = function.__module__.startswith("volref") and method[0] != "_"
                if ours and method in getattr(item, "for_users", [method]):
                    yield (*path, name, method), function, item


def key_in(table, path, name):
    keys = [f"{owner}:{name}" for owner in reversed(path)] + [name]
    return next((key for key in keys if key in table), None)


def takes_data(parameter):
    text = str(parameter.annotation)
    is_params = "Mapping[str, float]" in text or parameter.kind is parameter.VAR_KEYWORD
    return not is_params and any(word in text for word in ("Series", "DataFrame", "Any"))


class Call:
    def __init__(self, path, function, kind):
        self.path, self.function, self.kind = path, function, kind
        self.parameters = inspect.signature(function).parameters
        self.data = [
            name
            for name, parameter in self.parameters.items()
            if takes_data(parameter) and not key_in(NOT_SERIES, path, name)
        ]
        keys = {name: key_in(SERIES, path, name) for name in self.data}
        self.series = {name: SERIES[key] for name, key in keys.items() if key}

    def __repr__(self):
        return ".".join(self.path)

    def others(self):
        found = {"rng": np.random.default_rng(1)} if "rng" in self.parameters else {}
        for name, parameter in self.parameters.items():
            needed = parameter.default is parameter.empty or name in (
                "window",
                "draws",
                "burn",
                "initial_variance",
            )
            if needed and name not in self.series and (key := key_in(OTHERS, self.path, name)):
                found[name] = OTHERS[key]
        if self.path[-1] == "rolling_forecast":  # among its **options
            found["window"] = OTHERS["window"]
        if self.kind:
            found["self"] = own = instance_of(self.kind)
            if "params" in self.parameters:
                found["params"] = fitted_params(self.kind, own)
        return found

    def __call__(self, **changed):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", volref.ConvergenceWarning)
            others = self.others()
            warnings.simplefilter("error", volref.DataWarning)
            return self.function(**others | self.series | changed)

    def notices(self, words, **changed):
        with pytest.raises((ValueError, volref.DataWarning), match=words):
            self(**changed)

    def on(self, rows, index):
        """Every series at these rows, with these labels."""
        return {name: data.iloc[rows].set_axis(index) for name, data in self.series.items()}


@cache
def fitted_params(kind, part):
    if kind is volref.ARMA:
        return {"mu": 0.0, "ar1": 0.1}
    return volref.fit(RETURNS, part).params[list(part.names)]


EVERY = [Call(*found) for found in public(volref, ()) if set(LEFT_OUT).isdisjoint(found[0])]
CALLS = [call for call in EVERY if call.series]
ROWS = np.arange(DAYS)
LABELS = {
    "timestamps": DATES,
    "text": DATES.strftime("%m/%d/%Y"),
    "numbers": DATES.strftime("%Y%m%d").astype(int),
    "date objects": pd.Index(DATES.date),
}


def each(calls):
    return pytest.mark.parametrize("call", list(calls), ids=repr)


def test_every_argument_that_takes_data_is_accounted_for():
    unknown = [f"{call}:{name}" for call in EVERY for name in call.data if name not in call.series]
    assert not unknown
    topics = {call.path[0] for call in CALLS}
    assert topics >= {"fit", "risk", "gmm", "implied", "learning", "multivariate", "pricing"}
    assert topics >= {"realized", "stochastic", "evaluation", "backtests", "GARCH", "Regression"}


@pytest.mark.slow
@each(CALLS)
def test_right_input_draws_no_warning(call):
    assert call() is not None


def depends_on_order(call):
    """A day's realised measure, and `annualise`, are right whatever the other rows hold."""
    return call.path != ("annualise",) and not any(data is BARS for data in call.series.values())


@each(filter(depends_on_order, CALLS))
def test_time_out_of_order_is_noticed(call):
    for labels in LABELS.values():
        for rows in (ROWS[::-1], np.roll(ROWS, 100)):
            call.notices("ascending order", **call.on(rows, labels[rows]))


@each(filter(depends_on_order, CALLS))
def test_stacked_assets_are_noticed(call):
    half = DAYS // 2
    for index in (
        (MINUTES if "prices" in call.series else DATES)[:half].repeat(2),
        LABELS["text"][:half].append(LABELS["text"][:half]),
        pd.MultiIndex.from_product([["AAA", "BBB"], DATES[:half]]),
    ):
        call.notices("stacked|one value for each date", **call.on(ROWS, index))


def returns_of(call):
    kinds = [(RETURNS, PRICES), (PAIR, PAIR_PRICES), (BARS, 20 * np.exp(BARS.cumsum(axis=1) / 100))]
    is_any = call.path[-1] in ANY_SERIES
    return {
        name: prices
        for name, data in call.series.items()
        for returns, prices in kinds
        if data is returns and name != "moments" and not is_any
    }


@each(filter(returns_of, CALLS))
def test_prices_given_for_returns_are_noticed(call):
    for name, prices in returns_of(call).items():
        for given in (prices, prices.to_numpy(), prices / 10_000):
            call.notices("prices|must be a Series", **{name: given})


@each(call for call in CALLS if "periods" in call.parameters or call.path[-1] in DAILY)
def test_a_frequency_at_odds_with_the_annualising_is_noticed(call):
    months = pd.date_range("1990", periods=DAYS, freq="ME")
    for index in (months, months.strftime("%Y-%m"), pd.date_range("2000", periods=DAYS, freq="W")):
        call.notices("rows a year", **call.on(ROWS, index))


@each(call for call in CALLS if len(call.series) > 1 and call.path[-1] not in ALIGNING)
def test_series_on_different_dates_are_noticed(call):
    for name, data in call.series.items():
        call.notices("dates|day", **{name: data.shift(1, freq="B")})


@each(call for call in CALLS if "params" in call.parameters)
def test_a_misspelt_parameter_is_noticed(call):
    params = dict(call.others()["params"])
    for name in params:
        misspelt = {key.upper() if key == name else key: value for key, value in params.items()}
        call.notices(name, params=misspelt)


def test_misspelt_columns_are_noticed_by_whatever_was_fitted_to_named_ones():
    regression = volref.fit(RETURNS, mean=volref.Regression(TABLE))
    variance = volref.fit(RETURNS, volref.WithRegressors(volref.GARCH(), lagged=TABLE))
    for use, table in [
        (lambda x: regression.forecast(DAYS, regressors=x), TABLE),
        (lambda x: regression.apply(RETURNS, x), TABLE),
        (lambda x: variance.apply(RETURNS, x), TABLE),
        (instance_of(learning.Rule).predict, TABLE),
        (instance_of(multivariate.CovarianceFit).filter, PAIR),
    ]:
        use(table)
        with pytest.raises(ValueError, match="misspelt"):
            use(table.iloc[:, ::-1].rename(columns={table.columns[1]: "misspelt"}))


def test_regressors_of_the_variance_are_matched_by_date_or_refused():
    def fit(lagged):
        return volref.fit(RETURNS, volref.WithRegressors(volref.GARCH(), lagged=lagged)).loglik

    assert fit(SQUARES.set_axis(LABELS["text"])[::-1]) == pytest.approx(fit(SQUARES))
    with pytest.raises(ValueError, match="occurs twice"):
        fit(pd.concat([SQUARES, VARIANCE]).sort_index())
