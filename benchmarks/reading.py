"""Reading 200,000 rows in several layouts, beside pandas' ``read_csv`` on the same file.

    python benchmarks/reading.py

``read_csv`` runs with its defaults, so it leaves the dates as text. Times are the least CPU time of
three turns.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import volref
from volref import realized

ROWS = 200_000


def layouts() -> dict[str, tuple[pd.DataFrame, str, str]]:
    """Each table, with its separator and its decimal mark."""
    rng = np.random.default_rng(1)
    close = 100 * np.exp(np.cumsum(rng.normal(0, 5e-4, ROWS)))
    minutes = pd.date_range("2023-01-02", periods=ROWS, freq="min")
    trades = minutes[0] + pd.to_timedelta(np.cumsum(rng.integers(1, 9000, ROWS)), "ms")
    volume = rng.integers(1, 10**6, ROWS)
    prices = {"Open": np.roll(close, 1), "High": close + 0.05, "Low": close - 0.05, "Close": close}
    bars = pd.DataFrame(prices).round(4).assign(Volume=volume)

    def dated(**columns: object) -> pd.DataFrame:
        return pd.concat([pd.DataFrame(columns), bars], axis=1)

    unix = minutes.as_unit("ms").astype("int64")
    local = minutes.tz_localize("UTC").tz_convert("America/New_York")
    european = dated(Datum=minutes.strftime("%d.%m.%Y"), Zeit=minutes.strftime("%H:%M"))
    trading = {"Time": trades, "Price": close.round(2), "Size": volume}
    return {
        "minute bars": (dated(Date=minutes), ",", "."),
        "with offsets from UTC": (dated(Datetime=local), ",", "."),
        "with Unix times": (dated(open_time=unix), ",", "."),
        "with AM and PM": (dated(Date=minutes.strftime("%m/%d/%Y %I:%M %p")), ",", "."),
        "European, time apart": (european, ";", ","),
        "trades": (pd.DataFrame(trading), ",", "."),
        "time and close only": (pd.DataFrame({"Date": minutes, "Close": close}), ",", "."),
    }


def cpu_time(call: Callable[[], object]) -> float:
    began = time.process_time()
    call()
    return time.process_time() - began


def main() -> None:
    print(f"{'':24}{'read_csv':>9}{'read_prices':>17}{'read_intraday':>17}")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "prices.csv"
        for name, (table, separator, decimal) in layouts().items():
            table.to_csv(path, sep=separator, decimal=decimal, index=False)
            calls = [
                partial(pd.read_csv, path, sep=separator, decimal=decimal),
                partial(volref.read_prices, path, quiet=True),
                partial(realized.read_intraday, path, quiet=True),
            ]
            base, *ours = np.min([list(map(cpu_time, calls)) for _ in range(3)], axis=0)
            cells = "".join(f"{seconds:8.2f} s ({seconds / base:4.1f}x)" for seconds in ours)
            print(f"{name:24}{base:7.2f} s{cells}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
