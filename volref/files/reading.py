"""`read_prices` and `read_returns`: from a file to a dated series, with a report."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from volref.files import checks
from volref.files.columns import Kind, choose_column
from volref.files.headings import INDEX, sense
from volref.files.layouts import read_table
from volref.files.options import Duplicates, Options
from volref.files.report import Report, counted
from volref.files.roles import name_at, role_at
from volref.files.table import Table, require_sound_rows
from volref.files.text import read_sheets
from volref.files.values import read_series
from volref.inputs import position, warn


def read_prices(
    path: str | Path,
    column: str | int | None = None,
    symbol: str | int | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    duplicates: Duplicates = "error",
    date_column: str | int | None = None,
    date_format: str | None = None,
    sheet: str | None = None,
    table: int | None = None,
    encoding: str | None = None,
    calendar: str | None = None,
    quiet: bool = False,
) -> pd.Series:
    """Prices from a CSV, text, xlsx or xls file of up to 50 MB, in ascending order of date.

    The adjusted close is read if there is one, or else the close. Rows with a missing or zero
    price are dropped. What was chosen and dropped is printed, unless ``quiet``, and kept in
    ``attrs["notes"]``. A jump that looks like a split gives a `DataWarning`.

    Where the file is ambiguous, a ValueError names the argument that settles it:

    - ``column``, ``date_column``: a heading, or a column's number counted from 1.
    - ``symbol``: one of several stocks, whether stacked or side by side.
    - ``dayfirst``: whether 01/02/2024 is in February. ``date_format`` is as for ``strptime``.
    - ``decimal``: "." or ",".
    - ``duplicates``: keep the "first" or "last" in the file of the rows that share a date.
    - ``sheet``, ``table``: a sheet's name, and a table's number within it counted from 1.
    - ``encoding``: a code page, if the headings come out garbled.
    - ``calendar``: "gregorian", "taiwan" or "thai", for years of two digits.
    """
    options = Options(
        column=column,
        symbol=None if symbol is None else str(symbol),
        dayfirst=dayfirst,
        decimal=decimal,
        duplicates=duplicates,
        date_column=date_column,
        date_format=date_format,
        sheet=sheet,
        table=table,
        encoding=encoding,
        calendar=calendar,
    )
    return read_file(path, "price", options, quiet, partial(_series, "price", options))


def read_returns(
    path: str | Path,
    column: str | int | None = None,
    symbol: str | int | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    duplicates: Duplicates = "error",
    date_column: str | int | None = None,
    date_format: str | None = None,
    sheet: str | None = None,
    table: int | None = None,
    encoding: str | None = None,
    calendar: str | None = None,
    quiet: bool = False,
) -> pd.Series:
    """Returns from a file, with the arguments and the report of `read_prices`.

    Values are never rescaled: "1.5%" reads as 1.5 and 0.015 as 0.015. The report says whether
    they look like percent or decimals. Zeros are kept.
    """
    options = Options(
        column=column,
        symbol=None if symbol is None else str(symbol),
        dayfirst=dayfirst,
        decimal=decimal,
        duplicates=duplicates,
        date_column=date_column,
        date_format=date_format,
        sheet=sheet,
        table=table,
        encoding=encoding,
        calendar=calendar,
    )
    return read_file(path, "return", options, quiet, partial(_series, "return", options))


def read_file(
    path: str | Path,
    kind: Kind,
    options: Options,
    quiet: bool,
    read: Callable[[Table, Report], pd.Series],
) -> pd.Series:
    """Find the file's table, let ``read`` make a series of it, and report what was done."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not a {type(path).__name__}.")
    path, report = Path(path), Report()
    sheets = read_sheets(path, options.encoding, sense)
    try:
        table = read_table(path, sheets, options, report)
        require_sound_rows(table)
        series = read(table, report)
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    summary = (
        f"{path.name}: {counted(len(series), kind)} from {series.name!r}, "
        f"{position(0, series.index)} to {position(-1, series.index)}."
    )
    series.attrs["notes"] = [summary, *report.notes, *report.doubts]
    if not quiet:
        print(summary, *report.notes, sep="\n  ")
    for doubt in report.doubts:
        warn(f"{path.name}: {doubt}")
    return series


def _series(kind: Kind, options: Options, table: Table, report: Report) -> pd.Series:
    at = choose_column(table, kind, options, report)
    series, percent = read_series(table, at, kind, options, report)
    series = series.rename(name_at(table, at)).rename_axis("date")
    checks.note_frequency(series.index, report)
    if kind == "price":
        # The file's own name is no evidence: it may be that of a fund, or of an index's members.
        is_index = any(map(INDEX.occurs_in, table.titles[:-2] + table.labels(at)))
        checks.check_prices(series, percent, is_index, report)
    else:
        checks.check_returns(series, role_at(table, at), percent, report)
    return series
