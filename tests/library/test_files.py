import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import volref
from volref.files import DataWarning, read_prices, read_returns
from volref.files.text import MAX_BYTES

pytestmark = pytest.mark.filterwarnings("error::volref.files.DataWarning")

DAYS = ["2024-03-12", "2024-03-13", "2024-03-14"]
PRICES = [1201.5, 1210.25, 1190.75]


def table(heading="Date,Close", row="{d},{p}", days=DAYS, prices=PRICES):
    pairs = enumerate(zip(days, prices, strict=True))
    return "\n".join([heading, *(row.format(d=d, p=p, i=i) for i, (d, p) in pairs)]) + "\n"


def workbook(**sheets):
    """The least that makes an xlsx file."""

    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        listing = "".join(f'<sheet name="{name}" r:id="{name}"/>' for name in sheets)
        archive.writestr("xl/workbook.xml", f"<workbook><sheets>{listing}</sheets></workbook>")
        office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        link = '<Relationship Id="{}" Type="' + office + '/{}" Target="{}"/>'
        root = link.format("book", "officeDocument", "xl/workbook.xml")
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
        links = "".join(link.format(n, "worksheet", f"worksheets/{n}.xml") for n in sheets)
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        for name, rows in sheets.items():
            data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
            sheet = f"<worksheet><sheetData>{data}</sheetData></worksheet>"
            archive.writestr(f"xl/worksheets/{name}.xml", sheet)
    return content.getvalue()


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "export.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def assert_right(series, days=DAYS, values=PRICES):
    assert list(series.index) == list(pd.to_datetime(days))
    assert series.tolist() == values


def notes(series):
    return " ".join(series.attrs["notes"])


SHEET = [["Date", "Close"], *zip([45363, 45364, 45365], PRICES, strict=True)]
STACKED = table("Code,Date,Close", "000042,{d},{p}") + table("", "600042,{d},7.{i}")
TWO_TICKERS = table(
    "Price,Close,Close,Open,Open\nTicker,AAA,BBB,AAA,BBB\nDate,,,,", "{d},5.5,{p},6.5,7.5"
)
LAYOUTS = {
    "utf-8 mark": table().encode("utf-8-sig"),
    "utf-16 tabs": table().replace(",", "\t").encode("utf-16"),
    "gbk": table("日期,前收盘,收盘价", "{d},1.5,{p}").encode("gbk"),
    "big5": table("日期,開盤價,收盤價", "{d},1.5,{p}").encode("big5"),
    "shift-jis": table("日付,始値,終値", "{d},1.5,{p}").encode("cp932"),
    "korean": table("날짜,시가,종가", "{d},1.5,{p}").encode("cp949"),
    "cyrillic": table("Дата;Открытие;Закрытие", "{d};1.5;{p}").encode("cp1251"),
    "french": table("Date;Ouverture;Clôture", "{d};1.5;{p}").replace(".", ",").encode("cp1252"),
    "unknown language": table("Siku,Bei"),
    "separator hint": "sep=|\n" + table().replace(",", "|"),
    "old mac lines": table().replace("\n", "\r"),
    "spaces": table("Date  Close Adj Close", "{d} 16:00   1.5  {p}"),
    "spaces and names": table("Date Close", "{d} {p}", [f"Mar {d}, 2024" for d in (12, 13, 14)]),
    "row names": table('"Date" "Close"', '"{i}" {d} {p}'),
    "quoted lines": table('"Date,Close"', '"{d},{p}"'),
    "titles": "Acme, Inc.\nFrom,2024-03-12\n\n" + table() + "\n,\nAverage,1200.8\nSource: us",
    "no heading": table(""),
    "title only": table("Daily closing prices"),
    "newest first": table(days=DAYS[::-1], prices=PRICES[::-1]),
    "shuffled": table(days=[DAYS[i] for i in (1, 2, 0)], prices=[PRICES[i] for i in (1, 2, 0)]),
    "counter": table(",Date,XYZ", "{i},{d},{p}"),
    "trailing separator": table(row="{d},{p},"),
    "adjusted": table("DATE,CLOSE,ADJ_CLOSE,Adj. Volume", "{d},1.5,{p},100"),
    "units row": table("Date,Open,Close\n,USD,USD", "{d},1.5,{p}"),
    "listing date": table("Listing date,Trade date,Close", "2001-05-06,{d},{p}"),
    "calendar": table("Year,Month,Day,Close", "2024,Mar,{d},{p}", [12, 13, 14]),
    "repeated heading": table().replace("\n2024-03-14", "\nDate,Close\n2024-03-14"),
    "remark": table().replace("\n2024-03-14", "\nhalted,see notice\n2024-03-14"),
    "second table": table() + "\nPayouts\nDate,Amount\n2024-03-13,0.5\n",
    "second table, no heading": table() + "\nDividends\n2024-03-18,0.5\n",
    "last and close": table("Date,Last,Close", "{d},1.5,{p}"),
    "dividend row": table() + "2024-03-13,0.24 Dividend\n",
    "dividend remark": table("Date,Close,Note", "{d},{p},ex dividend"),
    "cut off": table("Date,Close,Volume", "{d},{p},9") + "2024-03-15,11",
    "dates across": "Date," + ",".join(DAYS) + "\nClose,1201.5,1210.25,1190.75",
    "html": table("<table><tr><th>Date<th>Close", "<tr><td>{d}</td><td><b>{p}</b>&nbsp;</td></tr>"),
    "excel xml": table(
        "<Workbook><Table>",
        '<Row><Cell><Data>{d}T00:00:00.000</Data></Cell><Cell ss:Index="3"><Data>{p}</Data></Cell>',
    ),
    "xlsx": workbook(About=[["Read me"]] * 9, Prices=SHEET),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(save, name):
    assert_right(read_prices(save(LAYOUTS[name])))


@pytest.mark.parametrize(
    "spelling",
    [
        "202403{}", "2024/3/{}", "{}.03.2024", "3/{}/2024", "{}-Mar-24", "March {}th, 2024",
        "{}. März 2024", "{} de marzo de 2024", "{} mars 2024", "{} марта 2024 г.", "{}MAR2024",
        "2024年3月{}日", "２０２４－０３－{}", "2024. 3. {}.", "{}032024", "2403{}",
        "2024-03-{}T00:00:00+08:00", "2024-03-{} 23:30:00-05:00", "3/{}/2024 4:00:00 PM EST",
    ],
)  # fmt: skip
def test_spellings_of_dates(save, spelling):
    days = [spelling.format(day) for day in (12, 13, 14)]
    assert_right(read_prices(save(table("Date;Close", "{d};{p}", days))))


@pytest.mark.parametrize(
    "days", [[45363, 45364, 45365], [1710201600 + 86400 * i for i in range(3)]]
)
def test_dates_as_counts(save, days):
    assert_right(read_prices(save(table(days=days))))


@pytest.mark.parametrize("spelling", ["20240{}", "2024-0{}", "{}/2024", "2024M{}", "2024年{}月"])
def test_months_are_dated_by_their_first_days(save, spelling):
    prices = read_prices(save(table(days=[spelling.format(m) for m in (1, 2, 3)])))
    assert_right(prices, ["2024-01-01", "2024-02-01", "2024-03-01"])
    assert "monthly" in notes(prices)


@pytest.mark.parametrize("spelling", ["%d/%m/%y", "%m/%d/%y", "%y/%m/%d"])
def test_two_digit_years_cross_the_century(save, spelling):
    days = pd.bdate_range("1999-12-01", "2000-02-01")
    prices = [100.0 + i for i in range(len(days))]
    path = save(table(days=days.strftime(spelling), prices=prices))
    assert_right(read_prices(path), days, prices)


def test_intraday_rows_keep_their_times(save):
    prices = read_prices(save(table("Date,Time,Close", "2024-03-12,10:0{i},{p}")))
    assert_right(prices, [f"2024-03-12 10:0{i}" for i in range(3)])
    assert "intraday" in notes(prices)


@pytest.mark.parametrize(
    "cell",
    ["1,201.50", "1.201,50", "1 201,5", "1\u202f201,5", "1’201.5", "$1,201.5", "1201,5 €",
     "１２０１．５", "CHF 1'201.50", "1.2015E+03", '="1201.5"'],
)  # fmt: skip
def test_spellings_of_numbers(save, cell):
    assert read_prices(save(f"Date\tClose\n2024-03-12\t{cell}")).tolist() == [1201.5]


@pytest.mark.parametrize("mark", ["", ".", "NA", "null", "#N/A", "--", "停牌", "0", "-99.99"])
def test_missing_prices_are_dropped_and_reported(save, mark):
    prices = read_prices(save(table() + f"2024-03-15,{mark}"))
    assert_right(prices)
    assert "Dropped 1 row" in notes(prices)
    assert "line 5" in notes(prices)


@pytest.mark.parametrize(
    ("content", "said", "settings"),
    [
        (table(days=[f"{d}/03/24" for d in (12, 13, 14)]), None, {"dayfirst": True}),
        (table(days=[f"24/03/{d}" for d in (12, 13, 14)]), None, {"date_format": "%y/%m/%d"}),
        (STACKED, "000042, 600042.*symbol=", {"symbol": "000042"}),
        (STACKED.replace("Code", "Hisse"), "symbol=", {"symbol": 42}),
        (TWO_TICKERS, "AAA.*BBB.*symbol=", {"symbol": "bbb"}),
        (table("Date,AAA,LOW", "{d},1.5,{p}"), "column=", {"symbol": "LOW"}),
        (table("Date,000001,000002", "{d},1.5,{p}"), "column=", {"symbol": "000002"}),
        (table("Date,A.Close,B.Close", "{d},1.5,{p}"), "column=", {"symbol": "B"}),
        (table(",A,,B,\nDate,Open,Close,Open,Close", "{d},1,2,3,{p}"), "column=", {"symbol": "B"}),
        (table("Date,AAA,PX,BBB", "{d},1.5,{p},2.5"), "column=", {"symbol": "PX"}),
        (table("", "{d},1.5,{p}"), "column=", {"column": 3}),
        (table() + "2024-03-13,1211", "line 3.*line 5.*duplicates=", {"duplicates": "first"}),
        (workbook(A=SHEET[:3], B=SHEET), "sheet=", {"sheet": "B"}),
        (
            table("Date,Close,,Date,Close", "2020-01-2{i},1.5,,{d},{p}"),
            "date_column=",
            {"date_column": 4},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_ambiguity_names_the_argument_that_settles_it(save, content, said, settings):
    if said:
        with pytest.raises(ValueError, match=said):
            read_prices(save(content))
    assert_right(read_prices(save(content), **settings))


def test_day_or_month_first_is_not_guessed(save):
    path = save(table(days=["01/03/2024", "02/03/2024", "03/03/2024"]))
    with pytest.raises(ValueError, match=r"line 2 may be 01 March 2024 or 03 January.*dayfirst="):
        read_prices(path)
    assert read_prices(path, dayfirst=True).index[0] == pd.Timestamp("2024-03-01")
    assert read_prices(path, dayfirst=False).index[0] == pd.Timestamp("2024-01-03")


def test_a_mark_before_three_digits_is_not_guessed(save):
    text = table("Date;Close", "{d};1.20{i}")
    with pytest.raises(ValueError, match="decimal="):
        read_prices(save(text))
    assert read_prices(save(text), decimal=",").tolist() == [1200, 1201, 1202]
    assert read_prices(save(text), decimal=".").tolist() == [1.2, 1.201, 1.202]
    assert read_prices(save(table("Date;Close;Low", "{d};1.20{i};999,5"))).iloc[0] == 1200
    assert read_prices(save(workbook(A=[SHEET[0], [45363, 1.201]]))).tolist() == [1.201]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        ("Close\n1.5\n1.6", "No rows of a date"),
        (b"PK\x03\x04 broken", "workbook"),
        (table().replace("03-12", "02-30"), "'2024-02-30' on line 2"),
        (table().replace("03-14", "13-14"), "line 4 is not a date"),
        (table().replace("1210.25", "12l0.25"), "line 3 is not a number"),
        (table().replace("1210.25", "1,210.25"), "Line 3 has 3 cells"),
        (table().replace("1210.25", '"1210,25"'), "decimal comma"),
        (table("Date,Close,Note", "{d},{p},x").replace("x", '"x', 1), "never closed"),
        (table(days=["13/03/2024", "03/14/2024", "03/15/2024"]), "different ways"),
        (table(days=["2024-11-03", "2024-12-03", "13/03/2024", "14/03/2024"], prices=[1, 1, 1, 1]),
         "swapped"),
        (table(prices=["$5", "€5", "$5"]), "mixes units"),
        (table("Date,Volume"), "No column seems"),
        (table("Date,Return", prices=[0.5, 0.2, 0.1]), "read_returns"),
        (table("Date,XYZ", prices=[0.5, -0.2, 0.1]), "read_returns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)  # fmt: skip
def test_a_fault_is_named(save, content, said):
    with pytest.raises(ValueError, match=said):
        read_prices(save(content))


@pytest.mark.parametrize("first", ["2024-03-11,#DIV/0!", ",1200.5"])
def test_a_faulty_first_row_is_not_taken_for_a_heading(save, first):
    prices = read_prices(save(table(f"Date,Close\n{first}")))
    assert_right(prices)
    assert "(line 2)" in notes(prices)


def test_a_table_for_each_symbol(save):
    path = save(table("AAA\nDate,Close", "{d},5.{i}") + table("BBB\nDate,Close"))
    with pytest.warns(DataWarning, match="table="):
        read_prices(path)
    assert_right(read_prices(path, symbol="BBB"))


def test_returns_under_a_vague_heading(save):
    assert read_returns(save(table("Date,Value", prices=[1, -2, 3]))).tolist() == [1, -2, 3]


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(ValueError, match="larger than 50 MB"):
        read_prices(tmp_path / "big.csv")


def test_a_split_is_kept_with_a_warning(save):
    with pytest.warns(DataWarning, match="split on 2024-03-14"):
        assert read_prices(save(table(prices=[100, 101, 50]))).tolist() == [100, 101, 50]
    index = read_prices(save("Acme Index\n" + table(prices=[100, 101, 205])))
    assert "Large jump on 2024-03-14" in notes(index)


def test_the_report_names_the_file_but_not_its_folder(save, capsys):
    path = save(LAYOUTS["newest first"] + "2024-03-12,1201.5")
    prices = read_prices(path, quiet=True)
    assert capsys.readouterr().out == ""
    read_prices(path)
    assert [line.strip() for line in capsys.readouterr().out.splitlines()] == prices.attrs["notes"]
    assert prices.attrs["notes"] == [
        "export.csv: 3 prices from 'Close', 2024-03-12 to 2024-03-14.",
        "Dropped 1 row with the date and value of another (line 5).",
        "Order: the file has the newest first; reversed.",
    ]


@pytest.mark.parametrize(
    ("cells", "values", "said"),
    [
        (["1.5%", "(0.5%)", "−2 %"], [1.5, -0.5, -2], "in percent"),
        ([1.5, 0, -2], [1.5, 0, -2], "like percent"),
        ([".015", "-.005", "0"], [0.015, -0.005, 0], "like decimals"),
    ],
)
def test_returns_are_never_rescaled(save, cells, values, said):
    returns = read_returns(save(table("Date,XYZ", prices=cells)))
    assert_right(returns, values=values)
    assert said in notes(returns)


def test_factors_with_a_second_table(save):
    path = save(
        "Made up, for a test\n\n,Mkt-RF,RF\n199001,1.5,0.2\n199002,-99.99,0.2\n199003,-2.5,0.3\n"
        "\nAnnual\n,Mkt-RF,RF\n1990,9.5,3.1\n1991,-4.5,2.9\n\nCopyright 1992 Nobody"
    )
    with pytest.raises(ValueError, match="column="):
        read_returns(path)
    assert_right(read_returns(path, "mkt-rf"), ["1990-01-01", "1990-03-01"], [1.5, -2.5])
    assert_right(read_returns(path, "Mkt-RF", table=2), ["1990-01-01", "1991-01-01"], [9.5, -4.5])


@pytest.mark.parametrize("heading", ["Date,Close", "Date,XYZ"])
def test_prices_are_not_returns(save, heading):
    with pytest.raises(ValueError, match="read_prices"):
        read_returns(save(table(heading)))


def test_a_saved_series_comes_back_and_fits(save):
    original = volref.datasets.sp500()[-800:]
    prices = read_prices(save(original.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y")))
    assert list(prices.index) == list(original.index)
    np.testing.assert_array_equal(prices, original)
    assert volref.fit(volref.log_returns(prices)).converged
