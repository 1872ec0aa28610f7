"""The checks that every function shares, on each form that dates and series can take."""

import gc

import numpy as np
import pandas as pd
import pytest

from volref import inputs
from volref.inputs import DataWarning

pytestmark = pytest.mark.filterwarnings("error")

DAYS = pd.bdate_range("2019-01-02", periods=400)
MONTHS = pd.date_range("1990-01-01", periods=400, freq="MS")
VALUES = np.random.default_rng(1).standard_normal(400)

DAILY = {
    "ISO text": DAYS.strftime("%Y-%m-%d"),
    "month first": DAYS.strftime("%m/%d/%Y"),
    "day first": DAYS.strftime("%d.%m.%Y"),
    "short year": DAYS.strftime("%d/%m/%y"),
    "named month": DAYS.strftime("%b %d, %Y"),
    "Excel's text": DAYS.strftime("%d-%b-%y"),
    "Chinese": pd.Index([f"{day.year}年{day.month}月{day.day}日" for day in DAYS]),
    "two offsets": DAYS.tz_localize("America/New_York").astype(str),
    "date objects": pd.Index(DAYS.date),
    "timestamps as objects": DAYS.astype(object),
    "periods as objects": DAYS.to_period("D").astype(object),
    "time since the start": DAYS - DAYS[0],
    "bytes": pd.Index([day.encode() for day in DAYS.strftime("%F")]),
    "one missing": pd.Index([None, *DAYS.strftime("%F")[1:]]),
    "integers": DAYS.strftime("%Y%m%d").astype(int),
    "floats": DAYS.strftime("%Y%m%d").astype(float),
    "Unix seconds": pd.Index(DAYS.as_unit("s").asi8),
    "Unix milliseconds": pd.Index(DAYS.as_unit("ms").asi8),
    "Excel serials": (DAYS - pd.Timestamp("1899-12-30")).days,
    "categories": pd.CategoricalIndex(DAYS.strftime("%m/%d/%Y")),
    "ticker and date": pd.MultiIndex.from_product([["AAA"], DAYS]),
    "year and date": pd.MultiIndex.from_arrays([DAYS.year.rename("year"), DAYS]),
}
MONTHLY = {
    "text": MONTHS.strftime("%Y-%m"),
    "day first": MONTHS.strftime("%d/%m/%Y"),
    "month first": MONTHS.strftime("%m/%d/%Y"),
    "integers": MONTHS.strftime("%Y%m").astype(int),
    "fractions of years": pd.Index(MONTHS.year + (MONTHS.month - 1) / 12, name="Year"),
    "year and month": pd.MultiIndex.from_arrays([MONTHS.year.rename("year"), MONTHS.month]),
}
WEEKS = pd.period_range("2010-01-04", periods=400, freq="W")
WEEKLY = {"weeks": WEEKS.astype(str), "ISO weeks": WEEKS.to_timestamp().strftime("%G-W%V")}
LABELS = DAILY | WEEKLY | {f"monthly, {name}": index for name, index in MONTHLY.items()}


@pytest.mark.parametrize("kind", LABELS)
def test_time_order_is_checked_in_every_kind_of_date(kind):
    series = pd.Series(VALUES, LABELS[kind])
    np.testing.assert_array_equal(inputs.as_array(series, "x"), VALUES)
    assert round(inputs.periods_per_year(series)) == (
        252 if kind in DAILY else 52 if kind in WEEKLY else 12
    )
    with pytest.warns(DataWarning, match="newest first"):
        inputs.as_array(series.iloc[::-1], "x")
    with pytest.warns(DataWarning, match="not in time order"):
        inputs.as_array(series.iloc[np.r_[:200, 201, 200, 202:400]], "x")
    for rows in (np.r_[:400, :400], np.repeat(np.arange(400), 2)):
        with pytest.warns(DataWarning, match="several assets are stacked"):
            inputs.as_array(series.iloc[rows], "x")


@pytest.mark.parametrize("index", [DAYS, DAYS.tz_localize("Asia/Tokyo"), MONTHS.to_period()])
def test_disorder_in_the_dates_of_pandas_is_an_error_that_gives_the_right_cure(index):
    series = pd.Series(VALUES, index)
    with pytest.raises(ValueError, match=r"newest first.*sort_index"):
        inputs.as_array(series[::-1], "x")
    with pytest.raises(ValueError, match="stacked"):
        inputs.as_array(pd.concat([series, series]), "x")
    with pytest.warns(DataWarning, match="stacked"):
        inputs.as_array(pd.concat([series, series]).sort_index(), "x")
    with pytest.warns(DataWarning, match="occurs 2 times. Keep one row"):
        inputs.as_array(series.iloc[np.r_[:400, 399]], "x")


def test_stacked_assets_are_noticed_in_a_multiindex_and_without_dates():
    wide = pd.DataFrame({"AAA": VALUES, "BBB": -VALUES}, DAYS)
    numbered, undated = wide.set_axis([0, 1], axis=1), wide.reset_index(drop=True)
    by_ticker = wide.melt().set_index("variable")["value"]
    for stacked in (wide.stack(), wide.unstack(), numbered.stack(), undated.unstack(), by_ticker):
        with pytest.warns(DataWarning, match="stacked"):
            inputs.as_array(stacked, "x")


def test_dates_are_found_in_a_column_of_a_frame():
    frame = pd.DataFrame({"Date": DAYS.strftime("%m/%d/%Y"), "Close": VALUES})
    inputs.check_time_order(frame, "x")
    with pytest.warns(DataWarning, match="newest first"):
        inputs.check_time_order(frame[::-1].reset_index(drop=True), "x")


def test_labels_that_are_right_draw_no_warning():
    rng = np.random.default_rng(2)
    trades = DAYS[0] + pd.to_timedelta(np.sort(rng.integers(36_000, 36_300, 400)), unit="s")
    clock = pd.date_range("09:30", periods=40, freq="5min")
    for index in [
        pd.RangeIndex(400)[::-1],  # a file that had the newest first, and was reversed
        *(pd.Index(start + rng.permutation(400)) for start in (0, 1800, 40_000, 200_000)),
        pd.Index(np.tile(np.arange(200), 2)),  # two years' files, joined
        pd.Index(np.linspace(3000, 1, 400)),
        pd.Index([f"row {i}" for i in range(400)]),
        trades,
        pd.MultiIndex.from_product([DAYS[:10], clock.time]),
        pd.MultiIndex.from_product([DAYS[:10], clock.strftime("%H:%M")]),
        pd.MultiIndex.from_product([DAYS[:10], range(40)]),
    ]:
        assert len(inputs.as_array(pd.Series(VALUES, index), "x")) == 400


def test_parsed_dates_are_kept_only_as_long_as_their_index():
    index = DAYS.strftime("%Y-%m-%d")
    key = id(index)
    assert inputs.dates_of(index) is inputs.dates_of(index)
    del index
    gc.collect()
    assert key not in inputs.dates._parsed


@pytest.mark.parametrize(
    ("frequency", "right", "wrong"),
    [("B", 260, 365), ("D", 365, 252), ("W", 52, 12), ("ME", 12, 252), ("QE", 4, 252)],
)
def test_annualising_is_checked_against_the_dates(frequency, right, wrong):
    series = pd.Series(VALUES, pd.date_range("1900", periods=400, freq=frequency))
    for periods in (right, 1, 21):
        inputs.check_frequency(series, "x", periods)
    with pytest.warns(DataWarning, match=f"Use {252 if frequency == 'B' else right}"):
        inputs.check_frequency(series, "x", wrong, "Use {}.")


def test_a_year_of_bars_is_counted_from_the_bars_of_a_day():
    bars = [day + pd.Timedelta(minutes=600 + 15 * bar) for day in DAYS[:20] for bar in range(20)]
    assert inputs.periods_per_year(pd.DatetimeIndex(bars)) == 252 * 20


def test_prices_are_told_from_returns():
    prices = 20 * np.exp(np.cumsum(VALUES / 100))
    with_zeros, oil = prices * (np.arange(400) % 50 > 0), np.r_[prices, -37.0, prices]
    for wrong in (prices, prices[:5], prices / 1e6, 1 + VALUES / 100, with_zeros, oil):
        with pytest.warns(DataWarning, match="look like prices") as caught:
            inputs.as_returns(wrong)
        assert caught[0].filename == __file__
    for right in (
        VALUES,
        VALUES + 1,
        abs(VALUES),
        [1.0, 2.0, 0.5, 3.0],
        np.zeros(50),
        VALUES * (VALUES < -2),
    ):
        inputs.as_returns(right)


def test_columns_go_by_name_and_by_order_only_if_no_name_objects():
    assert inputs.match_names(["b", "c", "a"], ["a", "b"], "x") == [2, 0]
    assert inputs.match_names(range(2), [1, 0], "x") == [0, 1]
    assert inputs.match_names(["b", "a"], ["x1", "x2"], "x") == [0, 1]
    with pytest.warns(DataWarning, match="taken in that order"):
        assert inputs.match_names(["a", "B"], ["a", "b"], "x") == [0, 1]
    for given in (["B", "a"], ["a"], ["a", "a"], ["a", "B", "c"]):
        with pytest.raises(ValueError, match="are expected"):
            inputs.match_names(given, ["a", "b"], "x")


def test_series_on_different_dates_are_refused_with_the_first_difference():
    series = pd.Series(VALUES, DAYS)
    assert inputs.require_same_dates(VALUES, series, ("a", "b")).equals(DAYS)
    with pytest.raises(ValueError, match="2019-01-03 against 2019-01-02"):
        inputs.require_same_dates(series[1:], series[:-1], ("a", "b"))
    with pytest.raises(ValueError, match="a has 399 values but b has 400"):
        inputs.require_same_dates(range(399), DAYS, ("a", "b"))
