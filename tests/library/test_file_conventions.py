"""Files whose numbers, dates or headings do not mean what they seem to."""

import struct

import numpy as np
import pandas as pd
import pytest

from volref import DataWarning, read_prices, read_returns

pytestmark = pytest.mark.filterwarnings("error")

DAYS = pd.bdate_range("2010-01-04", periods=60)
RETURNS = np.random.default_rng(3).normal(0, 0.01, (3, 60)).round(6)
PRICES, OTHER, THIRD = (500 * np.cumprod(1 + RETURNS, axis=1)).round(2)


@pytest.fixture
def save(tmp_path):
    def write(content, name="export.csv", encoding="utf-8"):
        if isinstance(content, dict):
            content = pd.DataFrame(content).to_csv(index=False)
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return write


def assert_right(series, days=DAYS, values=PRICES):
    assert list(series.index) == list(days)
    assert series.tolist() == list(values)


@pytest.mark.parametrize(
    ("start", "form"),
    [
        ("2024-02-01", "{roc}/{m:02}/{d:02}"),
        ("2010-12-01", "{roc}/{m:02}/{d:02}"),  # from the year 99 into 100
        ("2024-02-01", "{roc}{m:02}{d:02}"),
        ("2024-02-01", "{roc}年{m}月{d}日"),
        ("2008-02-01", "民國{roc}年{m}月{d}日"),
        ("2024-02-01", "{d:02}/{m:02}/{thai}"),
        ("2024-02-01", "R6.{m}.{d}"),
        ("2018-02-01", "平成30年{m}月{d}日"),
        ("2019-06-03", "令和元年{m}月{d}日"),
    ],
)
def test_years_of_other_calendars_are_converted(save, start, form):
    days = pd.bdate_range(start, periods=60)
    dates = [form.format(roc=d.year - 1911, thai=d.year + 543, m=d.month, d=d.day) for d in days]
    assert_right(read_prices(save({"Date": dates, "Close": PRICES})), days)


def test_two_digit_years_go_by_the_headings_and_the_weekdays(save):
    # 1999 and 2010 have the same weekdays, so only the headings can tell them apart.
    dates = DAYS.strftime("99/%m/%d")
    path = save({"日期": dates, "收盤價": PRICES}, encoding="cp950")
    with pytest.warns(DataWarning, match="Taiwan's calendar.*begin in 2010"):
        assert_right(read_prices(path))
    assert_right(read_prices(path, calendar="taiwan"))
    assert read_prices(path, calendar="gregorian").index[0] == pd.Timestamp("1999-01-04")
    assert read_prices(save({"Date": dates, "Close": PRICES})).index[0].year == 1999

    days = pd.bdate_range("2007-03-02", periods=60)
    for form, calendar in [("96/%m/%d", "Taiwan"), ("%d/%m/50", "Thailand")]:
        with pytest.warns(DataWarning, match=calendar):
            assert_right(read_prices(save({"Date": days.strftime(form), "Close": PRICES})), days)
    days = pd.bdate_range("1996-03-04", periods=60)  # Hong Kong writes as Taiwan does
    assert_right(read_prices(save({"日期": days.strftime("%y/%m/%d"), "收盤價": PRICES})), days)


def test_dates_that_cannot_be_read_get_advice_that_can_work(save):
    with pytest.raises(ValueError, match="Persian"):
        read_prices(save({"Date": DAYS.strftime("1402/%m/%d"), "Close": PRICES}))
    with pytest.raises(ValueError, match="has no year"):
        read_prices(save({"Day": DAYS.day, "Close": PRICES}), date_column=1, date_format="%d")
    with pytest.raises(ValueError, match="calendar='thai'"):
        read_prices(save({"Date": DAYS, "Close": PRICES}), calendar="thai")


def grid_of_days(days, prices):
    grid = pd.DataFrame({"Dia": days.day, "month": days.month, "price": prices})
    grid = grid.pivot(index="Dia", columns="month", values="price").reindex(columns=range(1, 13))
    grid.columns = "Jan Fev Mar Abr Mai Jun Jul Ago Set Out Nov Dez".split()  # noqa: SIM905
    return pd.concat([grid, grid.min().to_frame("MÍNIMO").T]).rename_axis("Dia")


def test_a_grid_of_days_by_months_takes_its_year_from_its_title_or_its_name(save):
    grid = grid_of_days(DAYS, PRICES)
    text = grid.to_csv(sep=";", decimal=",")
    assert_right(read_prices(save(f"INDICE - 2010\n{text}", encoding="cp1252")))
    assert_right(read_prices(save(text, "index_2010.csv")))
    assert_right(read_prices(save(f"INDICE - 2010\n{grid.T.to_csv()}")))
    with pytest.raises(ValueError, match="of which year"):
        read_prices(save(text))
    later = pd.bdate_range("2011-01-03", periods=60)
    both = f"2011\n{grid_of_days(later, OTHER).to_csv(sep=';', decimal=',')}\n2010\n{text}"
    assert_right(read_prices(save(both)), DAYS.append(later), [*PRICES, *OTHER])
    with pytest.raises(ValueError, match="on line 6 is not a number"):
        read_prices(save(f"2010\n{text}".replace(f"{PRICES[0]}".replace(".", ","), "5O1,2")))


def test_a_grid_of_years_by_months_is_a_monthly_series(save):
    months = pd.date_range("2010", periods=60, freq="MS")
    years = pd.Index(range(2010, 2015), name="Year")
    grid = pd.DataFrame(RETURNS[0].reshape(5, 12), years, months[:12].strftime("%b"))
    path = save(grid.assign(YTD=grid.sum(axis=1))[::-1].to_csv())
    assert_right(read_returns(path), months, RETURNS[0])
    assert read_returns(path, column="Feb").tolist() == grid["Feb"].tolist()


def test_midpoints_and_missing_value_codes_of_crsp(save):
    signed = np.where(np.arange(60) % 3, PRICES, -PRICES)
    coded = [*RETURNS[0][:57], -66.0, "C", -99.0]
    crsp = {"PERMNO": 12345, "date": DAYS.strftime("%Y%m%d"), "PRC": signed, "RET": coded}
    assert_right(read_prices(save(crsp)))
    assert_right(read_prices(save(crsp | {"PRC": -PRICES})))
    assert_right(read_returns(save(crsp)), DAYS[:57], RETURNS[0][:57])
    with pytest.warns(DataWarning, match="CFACPR"):
        read_prices(save(crsp | {"CFACPR": [1.25] * 30 + [1] * 30}))

    renamed = save({"Date": DAYS, "Price": signed, "Return": coded})
    assert len(read_returns(renamed)) == 57
    with pytest.warns(DataWarning, match="midpoint"):
        assert_right(read_prices(renamed))
    with pytest.warns(DataWarning, match="exactly -66 were kept"):  # in percent, it could be true
        assert len(read_returns(save({"Date": DAYS, "Return": [*100 * RETURNS[0][1:], -66]}))) == 60
    with pytest.warns(DataWarning, match="below zero"):
        assert read_prices(save({"Date": DAYS, "Price": [*PRICES[2:], -37, 500]})).min() == -37


NAMES = [
    "S&P 500 Total Return",
    "S&P SmallCap 600",
    "Russell 1000 Value",
    "MSCI World Min Vol",
    "Dividend Aristocrats",
    "US High Yield",
    "iShares Gold",
    "Time Warner",
    "Ford Motor Company",
]


@pytest.mark.parametrize("name", NAMES)
def test_the_name_of_an_asset_does_not_decide_what_its_column_holds(save, name):
    for read, other, (first, second, third) in [
        (read_prices, read_returns, (PRICES, OTHER, THIRD)),
        (read_returns, read_prices, RETURNS),
    ]:
        alone = save({"Date": DAYS, name: first})
        assert_right(read(alone), values=first)
        with pytest.raises(ValueError, match=f"Use {read.__name__}"):
            other(alone)
        several = save({"Date": DAYS, "AAA": second, name: first, "BBB": third})
        with pytest.raises(ValueError, match=f"Several columns.*{name}"):
            read(several)
        assert_right(read(several, column=name), values=first)


def test_headings_that_mean_what_they_say_still_decide(save):
    beside = {"Market Cap": 9 * OTHER, "Shares Outstanding": THIRD}
    for heading in ("AAA", "Net Asset Value", "Unit Price", "AAA Close"):
        assert_right(read_prices(save({"Date": DAYS, **beside, heading: PRICES})))
    with pytest.warns(DataWarning, match="'AAA' may hold prices too"):
        assert_right(read_prices(save({"Date": DAYS, "AAA": OTHER, "Gold Price": PRICES})))


def old_workbook(rows):
    """An xls file whose directory is out of order, and whose last sector is cut short."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HH", 0x600, kind) + bytes(12))

    def entry(name, kind, left=-1, child=-1, start=-2, size=0):
        text = f"{name}\0".encode("utf-16-le")
        links = struct.pack("<HBBiii", len(text), kind, 1, left, -1, child)
        return text.ljust(64, b"\0") + links + bytes(36) + struct.pack("<iQ", start, size)

    book = begin(5) + record(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"A") + record(10)
    book += begin(16)
    for at, row in enumerate([["Date", "Close"], *rows]):
        for column, cell in enumerate(row):
            place = struct.pack("<HHH", at, column, 0)
            if isinstance(cell, str):
                book += record(0x204, place + struct.pack("<HB", len(cell), 0) + cell.encode())
            else:
                book += record(0x203, place + struct.pack("<d", cell))
    book = (book + record(10)).ljust(4200, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16)
    header += struct.pack("<5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    sectors = struct.pack("<11i", -3, -2, *range(3, 11), -2)
    directory = entry("Root Entry", 5, child=1) + entry("Workbook", 2, 2, start=2, size=4200)
    directory += entry("\5SummaryInformation", 2)
    parts = [header.ljust(512, b"\xff"), sectors.ljust(512, b"\xff"), directory.ljust(512, b"\0")]
    return b"".join(parts) + book


def test_an_xls_file_with_a_careless_directory_is_read(save):
    assert_right(read_prices(save(old_workbook(zip(DAYS.strftime("%F"), PRICES, strict=True)))))
