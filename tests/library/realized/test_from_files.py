"""From files of trades and bars to daily measures, against simulated ticks and pandas."""

import numpy as np
import pandas as pd
import pytest

import volref
from volref import realized

GARCH = {"omega": 0.02, "alpha1": 0.1, "beta1": 0.88}
DAYS = pd.bdate_range("2024-03-06", periods=6, name="date")  # summer time begins among them
SECONDS = realized.simulate_ticks(GARCH, len(DAYS), 23_400, rng=np.random.default_rng(1)).intraday
PATH = np.pad(SECONDS, [(0, 0), (1, 0)], constant_values=0.3).cumsum()  # each night adds 0.3%
CLOCK = pd.timedelta_range("09:30:00", "16:00:00", freq="s")
PRICES = pd.Series(50 * np.exp(PATH / 100), (DAYS.values[:, None] + CLOCK.values).ravel())
RV = realized.realized_variance(SECONDS, 300)
BARS = pd.DataFrame({"Open": PRICES, "Close": PRICES.shift(-60)}).between_time("9:30", "15:59")
BARS = BARS[BARS.index.second == 0].rename_axis("Time")
LOCAL = BARS.tz_localize("America/New_York")


@pytest.fixture
def read(tmp_path):
    def read(table, saving=None, **options):
        table.to_csv(tmp_path / "prices.csv", **saving or {})
        return realized.read_intraday(tmp_path / "prices.csv", quiet=True, **options)

    return read


@pytest.mark.parametrize(
    ("table", "saving", "options"),
    [
        (BARS, {}, {}),
        (BARS.iloc[::-1], {"date_format": "%m/%d/%Y %I:%M %p"}, {}),
        (BARS, {"sep": ";", "decimal": ",", "date_format": "%Y%m%d %H%M%S"}, {}),
        (BARS.shift(freq="min"), {}, {}),
        (BARS.shift(freq="59999ms").rename_axis("close_time"), {}, {}),
        (BARS.set_index([BARS.index.date, BARS.index.time]).rename_axis(["Date", "Time"]), {}, {}),
        (pd.concat({"AB": BARS, "CD": BARS**2}, names=["Symbol"]), {}, {"symbol": "AB"}),
        (pd.concat([BARS, BARS.tail(3)]).sort_index(), {}, {}),
        (BARS.assign(**{"Adj Close": BARS["Close"] / 2}), {}, {}),
        (
            BARS.assign(h=BARS.max(axis=1), l=BARS.min(axis=1)).iloc[:, [0, 2, 3, 1]],
            {"header": False},
            {},
        ),
        (
            BARS.set_index([BARS.index.date, BARS.index.strftime("%H%M").astype(int)]).rename_axis(
                ["Date", "Time"]
            ),
            {},
            {},
        ),
        (LOCAL, {}, {}),
        (LOCAL.tz_convert(None), {}, {"timezone": "America/New_York"}),
        (
            LOCAL.set_axis(LOCAL.index.as_unit("ms").astype("int64")),
            {},
            {"timezone": "America/New_York"},
        ),
    ],
)
def test_bars_give_the_variance_of_the_ticks_behind_them(read, table, saving, options):
    prices = read(table, saving, dayfirst=False, **options)
    found = realized.daily_measures(prices, hours=("09:30", "16:00"))
    assert found.index.tolist() == DAYS.tolist()
    np.testing.assert_allclose(found["rv"], RV, rtol=1e-9)
    np.testing.assert_allclose(found["overnight"].iloc[1:], 0.3)
    assert found.equals(realized.daily_measures(prices))


def test_each_measure_is_that_of_its_own_function():
    jumped = PRICES * np.where(PRICES.index > "2024-03-07 12:00:10", 1.03, 1)
    found, returns = realized.daily_measures(jumped), realized.intraday_returns(jumped)
    assert returns.shape == (6, 78) and returns.columns[-1] == pd.Timedelta(hours=16)
    assert (found["jumps"] > 0).tolist() == [False, True, False, False, False, False]
    assert found["jumps"].max() == pytest.approx((found["rv"] - found["bv"]).iloc[1])
    assert found["jump_p_value"].equals(realized.jump_test(returns)["p_value"])
    assert found["kernel"].iloc[0] == pytest.approx(realized.realized_kernel(SECONDS[0]))
    assert found["open_to_close"].iloc[0] == pytest.approx(SECONDS[0].sum())


def test_irregular_trades_are_sampled_as_pandas_samples_them(read):
    trades = PRICES.sample(9000, replace=True, random_state=1).sort_index()
    trades = (trades * np.random.default_rng(2).lognormal(0, 1e-4, 9000)).rename("Price")
    prices = read(trades.iloc[::-1].rename_axis("Time"))
    assert prices.tolist() == trades.tolist()  # in the same order within each second too
    found = realized.daily_measures(prices, "10min")["rv"]
    for day, one in trades.groupby(trades.index.normalize()):
        last = one.resample("10min", closed="right", label="right").last().ffill()
        path = [one.iloc[0], *last[day + pd.Timedelta("09:40:00") :]]
        assert found[day] == pytest.approx(np.sum((100 * np.diff(np.log(path))) ** 2))


def test_a_market_that_never_closes_loses_no_return():
    times = pd.date_range("2024-01-01", "2024-01-04", freq="min")
    prices = PRICES.iloc[: len(times)].set_axis(times)
    found = realized.intraday_returns(prices, "1min")
    np.testing.assert_allclose(found.to_numpy().ravel(), volref.log_returns(prices), atol=1e-11)


def test_a_session_across_midnight_is_noticed_and_dated_by_its_end():
    late = PRICES.shift(freq="12h")
    with pytest.warns(volref.DataWarning) as caught:
        realized.daily_measures(late)
    assert "hours=('21:30', '04:00')" in str(caught[0].message)
    found = realized.daily_measures(late, hours=("21:30", "04:00"))
    assert found.index.tolist() == (DAYS + pd.Timedelta(days=1)).tolist()
    np.testing.assert_allclose(found["rv"], RV, rtol=1e-9)


def test_an_early_close_is_kept_and_does_not_look_like_a_jump():
    found = realized.daily_measures(PRICES[:"2024-03-13 13:00:00"]).iloc[-1]
    alone = realized.coarsen(SECONDS[-1, :12_600], 300)
    assert found["rv"] == pytest.approx(realized.realized_variance(alone))
    assert found["jump_p_value"] == pytest.approx(realized.jump_test(alone).p_value, abs=0.06)


@pytest.mark.parametrize(
    ("prices", "interval", "words"),
    [
        (PRICES[:"2024-03-13 10:00"], "5min", "Dropped 1 day.*2024-03-13"),
        (PRICES.mask(PRICES.index == "2024-03-07 10:00", 5.0), "5min", "1 price far.*07 10:00"),
        (
            pd.concat([BARS["Open"], 2 * BARS["Open"].shift(freq="s")]).sort_index(),
            "5min",
            "one asset",
        ),
        (BARS["Open"], "10s", "100% of the price changes"),
    ],
)
def test_doubtful_prices_give_a_warning(prices, interval, words):
    with pytest.warns(volref.DataWarning, match=words):
        realized.daily_measures(prices, interval)


def test_bad_input_is_named(read):
    for call, words in [
        (lambda: realized.daily_measures(PRICES.to_numpy()), "indexed by date and time"),
        (lambda: realized.daily_measures(PRICES.iloc[::-1]), "ascending"),
        (lambda: realized.daily_measures(PRICES.diff().dropna()), "not positive"),
        (lambda: realized.daily_measures(volref.datasets.sp500()), "one value a day"),
        (lambda: realized.daily_measures(PRICES, 5), "with its unit"),
        (lambda: realized.daily_measures(PRICES, "5"), "with its unit"),
        (lambda: realized.daily_measures(PRICES, hours=(9, 16)), "two times"),
        (lambda: realized.daily_measures(PRICES, hours=("9:30", "4:00 pm")), "two times"),
        (lambda: realized.daily_measures(PRICES, hours=("01:00", "02:00")), "on the clock"),
        (lambda: read(volref.datasets.sp500().tail(50)), "use read_prices"),
        (lambda: read(BARS, timezone="New York"), "America/New_York"),
        (lambda: read(BARS, label="left"), "label"),
        (lambda: read(pd.concat([BARS, 2 * BARS]).sort_index()), "different bars"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()


@pytest.mark.parametrize("shift", ["5h", "-1h"])
def test_hours_on_another_clock_than_the_prices_are_noticed(shift):
    with pytest.warns(volref.DataWarning, match="on one clock"):
        realized.intraday_returns(PRICES.shift(freq=shift), hours=("09:30", "16:00"))
