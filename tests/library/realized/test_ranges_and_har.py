"""Range estimators against known truth, and HAR against ``arch`` on the bundled prices."""

import numpy as np
import pandas as pd
import pytest
from arch.univariate import HARX

import volref
from volref import realized

DAILY = [realized.parkinson, realized.garman_klass, realized.rogers_satchell]
NASDAQ = volref.datasets.nasdaq_ohlc()
MEASURED = realized.parkinson(NASDAQ)


def bars(days, *, drift=0.0, night=0.0):
    """Days of variance one, whose highs and lows are those of a path watched without a break."""
    rng, steps = np.random.default_rng(17), 50
    moves = rng.normal(drift / steps, steps**-0.5, (days, steps))
    path = np.cumsum(moves, axis=1)
    # The exact law of the extreme of a Brownian bridge between two neighbouring prices.
    up, down = np.sqrt(moves**2 + 2 * rng.exponential(size=(2, days, steps)) / steps) / 2
    middle, close = path - moves / 2, path[:, -1]
    start = np.cumsum(rng.normal(0, night, days) + close) - close
    logs = {"open": 0, "high": (middle + up).max(1), "low": (middle - down).min(1), "close": close}
    return pd.DataFrame({name: np.exp((start + x) / 100) for name, x in logs.items()})


def test_one_day_by_hand():
    day = pd.DataFrame(np.exp([[0, 0.03, -0.01, 0.02]]), columns=["Open", "High", "Low", "Close"])
    found = [estimator(day).item() for estimator in DAILY]
    assert found == pytest.approx([5.770780, 6.454823, 6.0])


@pytest.mark.parametrize(("estimator", "efficiency"), list(zip(DAILY, [4.9, 7.4, 6], strict=True)))
def test_ranges_are_unbiased_and_as_efficient_as_published(estimator, efficiency):
    found = estimator(bars(40_000))
    assert found.mean() == pytest.approx(1, abs=0.01)
    assert 2 / found.var() == pytest.approx(efficiency, rel=0.05)


def test_only_rogers_satchell_survives_a_drift():
    parkinson, garman_klass, rogers_satchell = (f(bars(10_000, drift=2)).mean() for f in DAILY)
    assert parkinson > garman_klass > 1.3
    assert rogers_satchell == pytest.approx(1, abs=0.02)


def test_yang_zhang_counts_the_night_whatever_the_drift():
    found = realized.yang_zhang(bars(20_000, drift=1, night=0.7), 10)
    assert found.mean() == pytest.approx(1.49, rel=0.015)


def test_yang_zhang_matches_its_formula_on_real_days():
    o, h, low, c = 100 * np.log(NASDAQ.iloc[:6].to_numpy().T)
    k = 0.34 / (1.34 + 6 / 4)
    inside = ((h - o) * (h - c) + (low - o) * (low - c))[1:].mean()
    expected = np.var(o[1:] - c[:-1], ddof=1) + k * np.var((c - o)[1:], ddof=1) + (1 - k) * inside
    found = realized.yang_zhang(NASDAQ, 5)
    assert found.iloc[:5].isna().all()
    assert found.iloc[5] == pytest.approx(expected)


@pytest.mark.parametrize("ohlc", [NASDAQ, volref.datasets.sp500_ohlc()])
@pytest.mark.parametrize("estimator", [*DAILY, realized.yang_zhang])
def test_on_real_prices_ranges_track_the_squared_returns_in_any_currency(estimator, ohlc):
    found, squares = estimator(ohlc), volref.log_returns(ohlc["close"]) ** 2
    assert found.index.equals(ohlc.index)
    assert found.min() >= 0
    yearly = [np.log(x.groupby(x.index.year).mean()) for x in (found, squares)]
    assert yearly[0].corr(yearly[1]) > 0.97
    np.testing.assert_allclose(estimator(ohlc * 7), found, atol=1e-9)


@pytest.mark.parametrize("keys", [["Price", "Ticker"], ["Ticker", "Price"]])
@pytest.mark.parametrize("estimator", [*DAILY, realized.yang_zhang, realized.overnight_returns])
def test_yfinances_two_levels_of_columns_are_read_for_one_ticker(estimator, keys):
    fields = NASDAQ.rename(columns=str.title).assign(Volume=1, **{"Adj Close": 1.0})
    both = pd.concat({"LOW": fields, "OPEN": 2 * fields}, axis=1, names=["Ticker", "Price"])
    assert estimator(both[["LOW"]].reorder_levels(keys, axis=1)).equals(estimator(NASDAQ))
    level = keys.index("Ticker")
    with pytest.raises(ValueError, match=rf"2 assets.*xs\('LOW', axis=1, level={level}\)"):
        estimator(both.reorder_levels(keys, axis=1))


def test_a_row_of_the_design_ends_on_its_own_day():
    design = realized.har_design(np.arange(30.0))
    assert design.loc[21].to_dict() == {"day": 21, "week": 19, "month": 10.5}
    assert len(design.dropna()) == 9


def test_har_matches_arch():
    theirs = HARX(MEASURED, lags=[1, 5, 22], rescale=False).fit(disp="off")
    ours = realized.fit_har(MEASURED)
    np.testing.assert_allclose(ours.params, theirs.params[:4], rtol=1e-9)
    assert ours.forecast == pytest.approx(theirs.forecast().mean.iloc[-1, 0])
    assert ours.regression.resid.index.equals(MEASURED.index[22:])
    assert "b_month" in repr(ours)


def test_har_in_logs_recovers_the_truth_and_forecasts_the_mean():
    rng, truth, v = np.random.default_rng(3), [-0.1, 0.3, 0.35, 0.25], [1.0] * 22
    for shock in rng.normal(0, 0.6, 20_001):
        centre = np.dot(truth, [1, *np.log([v[-1], sum(v[-5:]) / 5, sum(v[-22:]) / 22])])
        v.append(np.exp(centre + shock))
    fitted = realized.fit_har(v[:-1], log=True)
    np.testing.assert_allclose(fitted.params, truth, atol=0.04)
    assert fitted.forecast == pytest.approx(np.exp(centre + 0.6**2 / 2), rel=0.04)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("expanding", [False, True])
def test_each_rolling_forecast_is_a_fit_to_its_own_past(log, expanding):
    v, options = MEASURED.iloc[:400], {"log": log, "expanding": expanding}
    study = realized.rolling_har(v, 300, **options)
    assert study.index.equals(v.index[300:])
    assert list(study["origin"]) == list(v.index[299:-1])
    assert list(study["actual"]) == list(v.iloc[300:])
    for target in (300, 357, 399):
        fitted = realized.fit_har(v.iloc[0 if expanding else target - 300 : target], log)
        assert study["variance"].iloc[target - 300] == pytest.approx(fitted.forecast)

    changed = v.copy()
    changed.iloc[350:] *= 40
    again = realized.rolling_har(changed, 300, **options).drop(columns="actual")
    assert again.iloc[:51].equals(study.drop(columns="actual").iloc[:51])
    assert again["variance"].iloc[51] != study["variance"].iloc[51]
    tiny = realized.rolling_har(v * 1e-12, 300, **options)
    np.testing.assert_allclose(tiny["variance"] * 1e12, study["variance"])


def test_a_negative_forecast_is_replaced_and_reported():
    # A see-saw whose last rise is so large that the line points below zero.
    v = np.tile([3.0, 1.0], 200) + np.random.default_rng(1).uniform(0, 0.1, 400)
    v[-2] = 8
    fitted, row = realized.fit_har(v[1:-1]), realized.rolling_har(v, 398).iloc[-1]
    assert fitted.params @ [1, *realized.har_design(v).iloc[-2]] < 0
    assert row["floored"]
    assert row["variance"] == fitted.forecast == v[1:-1].min()
    assert "not positive" in fitted.notes[0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: realized.parkinson(NASDAQ["close"]), "open, high, low and close"),
        (lambda: realized.parkinson(NASDAQ.iloc[::-1]), "ascending"),
        (lambda: realized.parkinson(NASDAQ.shift()), "missing"),
        (lambda: realized.parkinson(NASDAQ - 2000), "not positive"),
        (lambda: realized.parkinson(NASDAQ.assign(close=1.0)), "outside the range .* 1999-01-04"),
        (lambda: realized.yang_zhang(NASDAQ.iloc[:21]), "needs 22"),
        (lambda: realized.fit_har(np.log(MEASURED)), "negative"),
        (lambda: realized.fit_har(MEASURED.iloc[:26]), "at least 27"),
        (lambda: realized.fit_har(realized.rogers_satchell(NASDAQ), log=True), "no logarithm"),
        (lambda: realized.rolling_har(np.ones(60), 40), "hardly varies"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
