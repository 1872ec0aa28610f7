"""Which symbol's rows, and which column, hold the series that was asked for."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import filterfalse, islice
from typing import Literal

from volref.files.date_column import DATE_ROLES, cell_at
from volref.files.headings import WITHOUT_DIVIDENDS, Role, name_in, plain, role_of, words
from volref.files.numerals import is_missing, read_number, unwrapped
from volref.files.options import Options
from volref.files.patterns import groups
from volref.files.report import Report, listed, quoted
from volref.files.roles import (
    VAGUE,
    likely_role,
    moves_like_prices,
    name_at,
    often_negative,
    role_at,
)
from volref.files.rows import characters, widths_of
from volref.files.table import Table

Kind = Literal["price", "return"]
PRICE_ROLES: list[Role] = ["adjusted", "close", "price"]


def _described(table: Table, columns: Iterable[int]) -> str:
    return listed(
        quoted(" ".join(table.labels(at)))
        if table.labels(at)
        else f"{at + 1} (such as {cell_at(table.rows[0], at)})"
        for at in columns
    )


def _code(text: str) -> str:
    """Spreadsheets drop the leading zeros of codes, and people drop the caret of an index."""
    return unwrapped(text).casefold().lstrip("^0")


def matching(symbol: str, names: Iterable[str]) -> set[str]:
    """The names that are ``symbol``, or else contain it, as 600519.SH and AAPL.Close do."""
    names = set(names)
    part = re.compile(rf"(?<![a-z\d])(?:sh|sz|bj)?0*{re.escape(_code(symbol))}(?![a-z\d])")
    exact = {name for name in names if name and _code(name) == _code(symbol)}
    return exact or {name for name in names if _code(symbol) and part.search(name.casefold())}


def _filled_down(cells: Iterable[str]) -> list[str]:
    last, bare = "", cache(unwrapped)
    return [last := bare(cell) or last for cell in cells]


def _symbol_columns(table: Table) -> list[int]:
    """Columns headed as symbols, and those whose values tell apart the rows of one date."""
    dates = table.cells(table.date_at)
    repeats = cache(lambda: len(dates) - len(groups(characters(dates))[1]))
    headed, telling = [], []
    for at in range(widths_of(table.rows).max()):
        role = role_at(table, at)
        if role == "symbol":
            headed.append(at)
        elif at != table.date_at and role in ("", "name") and repeats() >= len(dates) / 10:
            cells = _filled_down(table.cells(at))
            values = set(cells)
            coded = all(value.isdigit() or not read_number(value) for value in values)
            coded = coded and not any(re.match(r"\d\d?:\d\d", value) for value in values)
            left = len(dates) - len(set(zip(dates, cells, strict=True)))
            if coded and 1 < len(values) <= len(dates) / 2 and left <= repeats() / 10:
                telling.append(at)
    varied = [at for at in headed if len(set(table.cells(at))) > 1]
    return varied + telling + [at for at in headed if at not in varied]


def select_symbol(table: Table, symbol: str | None, report: Report) -> tuple[list[int], str | None]:
    """Keep one symbol's rows. Gives the columns of symbols, and ``symbol`` if it is in none."""
    columns = _symbol_columns(table)
    present = sorted(set(_filled_down(table.cells(columns[0]))) - {""}) if columns else []
    if symbol is None:
        if len({_code(name) for name in present}) > 1:
            raise ValueError(
                f"There are {len(present)} symbols: {listed(present)}. "
                f"Choose one with symbol=, such as symbol={present[0]!r}."
            )
        return columns, None
    names = [at for at in range(len(table.rows[0])) if role_at(table, at) == "name"]
    for at in columns + names:
        cells = _filled_down(table.cells(at))
        if found := matching(symbol, cells):
            if len({_code(name) for name in found}) > 1:
                raise ValueError(
                    f"symbol={symbol!r} may be {listed(sorted(found))}. Give it whole."
                )
            table.keep([cell in found for cell in cells])
            report.note(f"Symbol {min(found)}: {len(table.rows)} of the {len(cells)} rows.")
            return columns, None
    if present:
        raise ValueError(f"There is no symbol {symbol!r}. Choose symbol= from {listed(present)}.")
    return columns, symbol


def choose_column(table: Table, kind: Kind, options: Options, report: Report) -> int:
    symbols, symbol = select_symbol(table, options.symbol, report)
    columns = [at for at in _beside_dates(table) if at not in symbols]
    if symbol is not None:
        found = matching(symbol, (label for at in columns for label in table.labels(at)))
        if not found and not matching(symbol, table.titles):
            raise ValueError(
                f"There is no symbol {symbol!r}. The columns are {_described(table, columns)}. "
                "Choose among them, or leave symbol= out."
            )
        columns = [at for at in columns if found & set(table.labels(at))] or columns
    if options.column is not None:
        best = _named(table, columns, options.column)
    else:
        columns = [at for at in columns if _holds_values(table, at)]
        best = _likeliest(table, columns, kind)
        if len(best) == 1 and kind == "price":
            _note_rivals(table, best[0], columns, report)
    if len(best) > 1 and kind == "price" and all(often_negative(table, at) for at in best):
        raise ValueError(
            f"{_described(table, best)} are often negative, so they look like returns, not "
            "prices. Use read_returns, with column=."
        )
    if len(best) > 1:
        raise ValueError(
            f"Several columns could hold the {kind}s: {_described(table, best)}. Choose one with "
            "column= (its heading, or its number from 1), or with symbol= if they are symbols."
        )
    return best[0]


def _note_rivals(table: Table, chosen: int, columns: list[int], report: Report) -> None:
    """A column headed "Gold Price" may be the table's only price, or one of several."""
    name = name_in(name_at(table, chosen))
    if not name or likely_role(table, chosen) != "price":
        return
    unknown = [at for at in columns if not likely_role(table, at) and moves_like_prices(table, at)]
    if rivals := [at for at in unknown if not name <= name_in(name_at(table, at))]:
        report.warn(
            f"{_described(table, [chosen])} was read, but {_described(table, rivals)} may hold "
            "prices too. Choose with column=."
        )


def _beside_dates(table: Table) -> list[int]:
    """Where tables stand side by side, each with its own dates, only one of them is meant."""
    width = max([int(widths_of(table.rows).max()), *map(len, table.headings)])
    own = table.labels(table.date_at)[:1]
    twins = [at for at in range(width) if own and table.labels(at)[:1] == own]
    twins = [at for at in twins if at != table.date_at and any(table.cells(at))]
    twins = [at for at in twins if list(table.cells(at)) != list(table.cells(table.date_at))]
    twins = twins if role_at(table, table.date_at) in DATE_ROLES else []
    start = table.date_at if any(at < table.date_at for at in twins) else 0
    stop = min((at for at in twins if at > table.date_at), default=width)
    return [at for at in range(start, stop) if at != table.date_at]


def _holds_values(table: Table, at: int) -> bool:
    """Mostly numbers, and not just the numbers of the rows. An empty "Close" is still the close."""
    role = likely_role(table, at)
    cells = list(islice(filterfalse(is_missing, table.cells(at)), 200))
    if role in (*DATE_ROLES, "symbol", "name") or not cells:
        return role == "close"
    if role in PRICE_ROLES:
        return True
    if at < table.date_at and role == "" and all(map(str.isdecimal, cells)):
        numbers = sorted(map(int, cells))
        unheaded = plain("".join(table.labels(at))) in ("", "unnamed0", "index", "id", "no", "序号")
        if unheaded or numbers == list(range(numbers[0], numbers[0] + len(numbers))):
            return False
    return sum(read_number(cell) is not None for cell in cells) > len(cells) / 2


def _named(table: Table, columns: list[int], column: str | int) -> list[int]:
    if isinstance(column, str):
        names = {at: [*table.labels(at), " ".join(table.labels(at))] for at in columns}
        found = [at for at in columns if column in names[at]] or [
            at for at in columns if plain(column) and plain(column) in map(plain, names[at])
        ]
        parts = set(words(column))
        found = found or [
            at
            for at in columns
            if parts
            and parts < set(words(names[at][-1]))
            and role_of(column) == role_at(table, at) != ""
        ]
    else:
        found = [at for at in columns if at == column - 1]
    if not found:
        raise ValueError(
            f"There is no column {column!r} of values. "
            f"Choose column= from {_described(table, columns)}."
        )
    return found


def _likeliest(table: Table, columns: list[int], kind: Kind) -> list[int]:
    role = {at: likely_role(table, at) for at in columns}

    def having(*roles: Role) -> list[int]:
        found = [at for at in columns if role[at] in roles]
        return [at for at in found if not WITHOUT_DIVIDENDS.occurs_in(name_at(table, at))] or found

    prices = next(filter(None, map(having, PRICE_ROLES)), [])
    # An exchange's close is not always its last trade.
    closes = [at for at in prices if "last" not in words(name_at(table, at))]
    prices = closes or prices
    changes = having("return", "change")
    tickers = all(re.fullmatch(r"[A-Z^.]{1,5}", name_at(table, at)) for at in columns)
    if tickers and 2 * len(having("")) > len(columns):  # PX and RET are stocks too
        return columns
    if kind == "price":
        # Among unknown headings "Value" proves little, and "LOW" may be a ticker.
        if prices and role[prices[0]] == "price" and not having("quote"):
            vague = all(plain(name_at(table, at)) in VAGUE for at in prices)
            prices = having("price", "") if vague else prices
        if found := prices or having("", "quote"):
            return found
        if changes:
            raise ValueError(
                f"It holds returns ({_described(table, changes)}), not prices. Use read_returns."
            )
    elif prices and not having("return") and all(often_negative(table, at) for at in prices):
        return prices
    elif prices and not having("return"):
        other = f", or pass column= to read {_described(table, changes)}" if changes else ""
        raise ValueError(
            f"It holds prices ({_described(table, prices)}), not returns. "
            f"Use read_prices and then log_returns{other}."
        )
    elif found := having("return") if prices else having("return", "change", "", "quote"):
        named = [at for at in having("return") if plain(name_at(table, at)) not in ("rf", "mktrf")]
        return named if named and not having("") else found
    raise ValueError(
        f"No column seems to hold {kind}s. Those with numbers are: "
        f"{_described(table, columns) or 'none'}. Name one with column=."
    )
