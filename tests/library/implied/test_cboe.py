"""Cboe's download, written here from Black-Scholes prices with a known volatility."""

import numpy as np
import pandas as pd
import pytest

import volref
from volref import implied

SIDE = "Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest"
NOW = pd.Timestamp("2024-05-20 14:05")
SERIES = [
    ("SPXW", "2024-05-17 16:00", 0.2),
    ("SPXW", "2024-06-14 16:00", 0.2),
    ("SPX", "2024-06-21 09:30", 0.2),
    ("SPXW", "2024-06-21 16:00", 0.3),
]
STRIKES = np.arange(3500, 7000, 12.5)


def lines(stamp="May 20, 2024 at 2:05 PM EDT", name="S&P 500 INDEX"):
    text = ["", f"{name},Last: 5000.25,Change:  -3.5", f'"Date: {stamp}",Bid: 4999,Ask: 5001']
    text.append(f"Expiration Date,Calls,{SIDE},Strike,Puts,{SIDE}")
    for root, settles, volatility in SERIES:
        day = pd.Timestamp(settles)
        years = abs(day - NOW) / pd.Timedelta(days=365)
        prices = implied.black_scholes(5000, STRIKES, years, 0.05, volatility, [["call"], ["put"]])
        for strike, *quotes in implied.quote_chain(STRIKES, *prices, spread=0.002).to_numpy():
            call, put = (
                f"{root}{day:%y%m%d}{kind}{1000 * strike:08.0f},0,0,{bid:.2f},{ask:.2f},0,0,0,0,0"
                for kind, bid, ask in [("C", *quotes[:2]), ("P", *quotes[2:])]
            )
            text.append(f"{day:%a %b %d %Y},{call},{strike:.2f},{put}")
    return text


LINES = lines()


@pytest.fixture
def read(tmp_path):
    def read(text=LINES, **options):
        (tmp_path / "quotes.csv").write_text("\n".join(text), "utf-8")
        return implied.read_cboe(tmp_path / "quotes.csv", **options)

    return read


def test_the_known_volatility_comes_back(read):
    found = read()
    assert (found.name, found.spot, found.time) == ("S&P 500 INDEX", 5000.25, NOW)
    assert found.maturity("2024-06-21", "SPX") * 525_600 == pytest.approx(595 + 31 * 1440 + 570)
    assert found.expiries["strikes"].tolist() == [len(STRIKES)] * 3
    key = ("2024-06-21", "spxw")
    smile = implied.smile(found.chain(*key), found.maturity(*key), 0.05)
    np.testing.assert_allclose(smile["mid"][4500.0:5500.0], 0.3, atol=5e-4)
    assert found.vix(0.05) == pytest.approx(20, abs=0.03)
    assert "280 rows that had expired" in repr(found)


@pytest.mark.parametrize(
    "stamp",
    [
        "20 May 2024 at 14:05 GMT-4",
        "20. Mai 2024 um 20:05 GMT+2",
        "20 de mayo de 2024, 2:05 p. m. GMT-4",
        "20 mai 2024 à 14:05 UTC−4",
        "2024年5月20日 GMT-4 14:05",
        "2024年5月20日 GMT-4 下午2:05",
        "20 мая 2024 г. в 14:05 GMT-4",
        "May 20 2024 @ 14:05 ET",
    ],
)
def test_the_time_is_read_in_the_language_of_the_browser(read, stamp):
    assert read([*LINES[:2], f'"Date: {stamp}",Bid: 1', *LINES[3:4], *LINES[-150:]]).time == NOW


def test_a_file_saved_again_with_decimal_commas_is_the_same(read):
    saved = [line.replace(",", ";").replace(".", ",") for line in LINES]
    assert read([*saved[:2], LINES[2], *saved[3:]]).quotes.equals(read().quotes)


def test_faulty_rows_are_dropped_and_counted(read):
    crossed, cut = LINES[-100].split(","), LINES[-1].split(",")[:17]
    crossed[4] = "9999"
    found = read([*LINES[:-100], ",".join(crossed), "Delayed", *LINES[-99:-1], ",".join(cut)])
    assert len(found.chain("2024-06-21", "SPXW")) == len(STRIKES) - 2
    assert "1 row without the symbols" in found.notes[0]
    assert "2 rows with a quote missing, or a bid above" in found.notes[1]


def test_options_on_a_stock_are_said_to_be_american(read):
    text = [line.replace("SPXW", "ABC").replace("SPX", "ABC1") for line in lines(name="Abc Inc")]
    with pytest.warns(volref.DataWarning, match="American"):
        assert len(read(text).expiries) == 3


def test_what_is_unclear_is_named(read):
    found = read()
    for call, words in [
        (lambda: found.chain("2024-06-21"), "SPX, SPXW expire on that day"),
        (lambda: found.chain("2024-06-22"), "Choose from 2024-06-14 SPXW"),
        (lambda: found.vix(0.05, 60), "25.1 to 32.1 days away"),
        (lambda: found.vix(5), "in decimals"),
        (lambda: read(["Date,Close", "2024-01-02,1"]), "not Cboe's table"),
        (lambda: read(LINES[3:]), "time="),
        (lambda: read(lines("05/06/2024 14:05")), "time="),
        (lambda: read(lines("May 20, 2024 at 1:05 PM CDT")), "time="),
        (lambda: read(time="2025-01-01"), "No option that expires after"),
        (lambda: read([*LINES, LINES[-1].replace(",0.05,", ",0.1,")]), "other quotes"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    assert read(LINES[3:], time="2024-05-20 14:05").quotes.equals(found.quotes)
