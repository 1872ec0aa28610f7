"""What is done to a whole column at once gives what the rule for one cell gives."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

import volref
from volref.files import text
from volref.files.dates import spell_as, spell_column
from volref.files.numerals import read_column, read_number
from volref.files.rows import column_of, located

TIMES = pd.Timestamp("2001-01-01") + pd.to_timedelta(
    np.random.default_rng(1).integers(0, 10**12, 200), "ms"
)


@pytest.mark.parametrize("separator", [",", "\t"])
def test_located_rows_are_those_of_the_csv_module(separator):
    rng, accepted = np.random.default_rng(1), 0
    pieces = ["1", "é", " ", separator, separator, "\n", "\r\n", '"', '"a,b"', '""', "\xa0", "\r"]
    weights = np.array([8, 2, 3, 4, 4, 3, 1, 0.3, 1, 0.5, 0.1, 0.1])
    for _ in range(1500):
        content = "".join(rng.choice(pieces, 12, p=weights / weights.sum()))
        if (rows := located(content, separator)) is None:
            continue
        lines = io.StringIO(content, newline="")
        read = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        expected = [[cell.strip() for cell in row] for row in read]
        assert list(rows) == expected, content
        assert list(column_of(rows, 1)) == column_of(expected, 1)
        accepted += 1
    assert accepted > 500


@pytest.mark.parametrize(
    ("cells", "date_format"),
    [
        *(
            (TIMES.strftime(form), None)
            for form in [
                "%Y-%m-%dT%H:%M:%S.%fZ",
                "%m/%d/%Y %I:%M:%S %p",
                "%d.%m.%y %H:%M+05:30",
                "%Y年%m月%d日 下午%I:%M",
                "%Y%m%d %H%M%S",
                "%a %b %d %H:%M:%S %Y",
                "%Y-%m-%d 24:00",
            ]
        ),
        *((TIMES.as_unit(unit).astype("int64").astype(str), None) for unit in ("s", "ms", "ns")),
        (TIMES.strftime("%y|%j %H:%M:%S"), "%y|%j %H:%M:%S"),
        (["2024-01-02 9:30", "Date", "", "10:15", "2024-02-30 10:00", "2024-01-02"], None),
    ],
)
def test_a_column_of_times_is_read_as_its_cells_are(cells, date_format):
    spellings, codes, clock = spell_column(list(cells), date_format)
    for cell, code, time in zip(cells, codes, clock.tolist(), strict=True):
        expected, found = spell_as(cell, date_format), spellings[code]
        if found is not None:
            found = found._replace(readings={k: day + time for k, day in found.readings.items()})
        assert found == expected, cell


@pytest.mark.parametrize("mark", [".", ","])
def test_a_column_of_numbers_is_read_as_its_cells_are(mark):
    forms = [
        "{!r}",
        "${:,.2f}",
        "({:.3f})",
        "{:.4e}",
        "Rs.{:.0f}",
        "−{:.1f} €",
        "{:.2f}%",
        "{:.0f}.",
    ]
    values = np.random.default_rng(1).lognormal(3, 4, 100).tolist()
    swap = str.maketrans(".,", ",." if mark == "," else ".,")
    cells = [form.format(x).translate(swap).replace("Rs,", "Rs.") for x in values for form in forms]
    cells += ["１２", "0", "n/a"]
    found = read_column(cells, range(len(cells)), None, [], ";")
    assert found.values[:-1].tolist() == [read_number(cell).values[mark] for cell in cells[:-1]]
    assert np.isnan(found.values[-1]) and found.mark == mark


def test_a_long_file_is_read_as_a_short_one_is(tmp_path, monkeypatch):
    prices = volref.datasets.sp500()
    lines = [f'{day:%d/%m/%Y}, 7 ,"{price:,.2f}"' for day, price in prices.items()]
    lines[100], lines[200] = lines[100][:11] + "7,n/a", lines[200][:11] + "0.2 Dividend"
    lines[3000:3000] = ["", "Date,Volume,Close"]
    path = tmp_path / "long.csv"
    path.write_text("\r\n".join(["Índice", "Date,Volume,Close", *lines, "Source: none"]), "utf-8")
    found = volref.read_prices(path, quiet=True)
    assert found.tolist() == prices.drop(prices.index[[100, 200]]).round(2).tolist()
    monkeypatch.setattr(text, "LONG_TEXT", 10**9)
    assert volref.read_prices(path, quiet=True).attrs == found.attrs
