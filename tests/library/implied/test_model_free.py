"""Chains, the VIX formula, the market with jumps, and the variance premium."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import volref
from volref import implied

pytestmark = pytest.mark.filterwarnings("error")
KINDS, STRIKES = [["call"], ["put"]], np.arange(10, 250, 0.25)
CRASHES = implied.JumpMarket(0.12, 0.5, -0.15, 0.1)


def exact_chain(prices):
    return implied.quote_chain(STRIKES, *prices, tick=1e-12, spread=1e-9)


def flat(sigma, maturity):
    return implied.black_scholes(100, STRIKES, maturity, 0.05, sigma, KINDS, 0.02)


@pytest.fixture
def chain():
    rows = [
        (50, 53.0, 55.0, 0.1, 0.3),  # beyond two zero bids
        (60, 43.0, 45.0, 0.0, 0.2),
        (65, 38.0, 40.0, 0.0, 0.2),
        (70, 33.0, 35.0, 0.2, 0.4),
        (80, 23.0, 25.0, 0.0, 0.8),  # a lone zero bid
        (90, 15.0, 17.0, 1.0, 3.0),
        (100, 7.0, 9.0, 3.0, 5.0),
        (105, 4.0, 6.0, 5.0, 7.0),  # parity is read here, above the forward
        (120, 0.1, 0.3, 15.0, 17.0),
        (130, 0.0, 0.0, 0.0, 0.0),  # an empty row, whose call and put are equal
    ]
    return pd.DataFrame(rows, columns=["strike", "call_bid", "call_ask", "put_bid", "put_ask"])


@pytest.mark.parametrize(("kind", "low", "high"), [("put", 55, 400), ("call", 10, 145)])
def test_a_note_gives_the_variance_beyond_the_last_strike(kind, low, high):
    strikes = np.arange(10, 400.1, 0.1).round(1)
    calls, puts = implied.black_scholes(100, strikes, 1, 0, 0.4, [["call"], ["put"]])
    quotes = {"call_bid": calls, "call_ask": calls, "put_bid": puts, "put_ask": puts}
    chain = pd.DataFrame({"strike": strikes, **quotes})
    found = implied.model_free_variance(chain[chain["strike"].between(low, high)], 1, 0)
    (note,) = found.notes
    stated = float(note.split("would add ")[1].split("%")[0]) / 100
    assert f"last {kind}" in note
    assert found.variance * (1 + stated) == pytest.approx(0.4**2, rel=0.001)


def test_cboes_rules_on_a_chain_worked_by_hand(chain):
    growth = np.exp(0.04 * 0.5)
    total = 20 * 0.3 / 70**2 + 15 * 2 / 90**2 + 7.5 * 6 / 100**2 + 10 * 5 / 105**2
    total += 15 * 0.2 / 120**2
    found = implied.model_free_variance(chain.iloc[::-1], 0.5, 0.04)
    assert list(found.strip.index) == [70, 90, 100, 105, 120] and found.pivot == 100
    assert found.forward == implied.parity_forward(chain, 0.5, 0.04) == pytest.approx(105 - growth)
    expected = (2 * growth * total - ((105 - growth) / 100 - 1) ** 2) / 0.5
    assert found.variance == pytest.approx(expected, rel=1e-13)
    assert implied.model_free_variance(1e6 * chain, 0.5, 0.04).variance == pytest.approx(expected)
    assert f"{expected**0.5:.2%}" in repr(found) and "<table" in found._repr_html_()


def test_a_forward_on_a_strike_makes_that_strike_the_pivot(chain):
    chain.loc[7, ["put_bid", "put_ask"]] = [4.0, 6.0]
    assert implied.model_free_variance(chain, 0.5, 0.04).pivot == 105


def test_the_strip_finds_the_variance_of_a_mixture_and_the_forward():
    quotes = exact_chain(0.8 * flat(0.1, 0.25) + 0.2 * flat(0.3, 0.25))
    found = implied.model_free_variance(quotes, 0.25, 0.05)
    assert found.variance == pytest.approx(0.026, rel=3e-4)
    assert found.forward == pytest.approx(100 * np.exp(0.03 * 0.25)) and not found.notes


def test_with_jumps_the_strip_prices_the_logarithm_and_misses_the_variance():
    quotes = exact_chain(CRASHES.price(100, STRIKES, 0.25, 0.05, KINDS))
    found = implied.model_free_variance(quotes, 0.25, 0.05).variance
    assert found == pytest.approx(CRASHES.strip_variance, rel=3e-4)
    assert found < 0.97 * CRASHES.variance
    (note,) = implied.model_free_variance(quotes[STRIKES >= 90], 0.25, 0.05).notes
    assert "last put" in note


def test_jump_prices_and_variance_match_a_simulation():
    rng, n = np.random.default_rng(15), 400_000
    count = rng.poisson(0.5 * 2, n)
    logs = rng.normal(0, 0.12 * 2**0.5, n) + rng.normal(-0.15 * count, 0.1 * count**0.5)
    ends = 100 * np.exp(0.03 * 2) * np.exp(logs) / np.exp(logs).mean()
    payoffs = np.exp(-0.05 * 2) * np.maximum([80 - ends, ends - 110], 0)
    prices = CRASHES.price(100, [80, 110], 2, 0.05, ["put", "call"], 0.02)
    assert (abs(payoffs.mean(axis=1) - prices) < 4 * payoffs.std(axis=1) / n**0.5).all()
    assert logs.var() / 2 == pytest.approx(CRASHES.variance, rel=0.01)


def test_no_jumps_is_black_scholes_and_many_keep_parity():
    none = replace(CRASHES, intensity=0).price(100, STRIKES, 1, 0.05, KINDS, 0.02)
    assert_allclose(none, flat(0.12, 1), 1e-10)
    call, put = implied.JumpMarket(0.1, 20, 0.3, 0.2).price(100, 90, 5, 0, ["call", "put"])
    assert call - put == pytest.approx(10)


def test_the_bid_and_ask_of_a_flat_smile_bracket_the_truth():
    quotes = implied.quote_chain(STRIKES, *flat(0.2, 0.5), tick=0.01)
    curve = implied.smile(quotes, 0.5, 0.05)
    assert (curve["bid"] < 0.2001).all() and (curve["ask"] > 0.1999).all()
    assert 50 < curve.index[0] < 75 and 140 < curve.index[-1] < 170
    assert_allclose(implied.smile(exact_chain(flat(0.2, 0.5)), 0.5, 0.05)[60:160], 0.2, 1e-6)


def test_the_index_interpolates_total_variance_and_never_extrapolates():
    near, later = (
        implied.model_free_variance(exact_chain(flat(sigma, days / 365)), days / 365, 0.05)
        for sigma, days in [(0.2, 20), (0.4, 50)]
    )
    total = 2 / 3 * 20 * 0.2**2 + 1 / 3 * 50 * 0.4**2
    assert implied.vix(near, later) == pytest.approx(100 * (total / 30) ** 0.5, rel=2e-4)
    assert implied.vix(near, later, days=50) == pytest.approx(100 * later.volatility)
    for arguments in [(later, near), (near, later, 60)]:
        with pytest.raises(ValueError, match="an earlier and then a later expiry"):
            implied.vix(*arguments)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda x: x.drop(columns="put_ask"), "with the columns"),
        (lambda x: pd.concat([x, x]), "one expiry at a time"),
        (lambda x: x.assign(put_bid=x["put_ask"] + 1), "put at strike 50 has a bid"),
        (lambda x: x.replace(0.8, np.nan), "put_ask has 1 missing"),
        (lambda x: x.assign(call_bid=0.0), "no forward"),
        (lambda x: x.iloc[:7], "out-of-the-money call"),
        (lambda x: x.iloc[7:], "out-of-the-money put"),
        (lambda x: x.set_axis(x.columns[[0, 3, 4, 1, 2]], axis=1), "swapped"),
    ],
)
def test_a_damaged_chain_is_refused(chain, damage, words):
    with pytest.raises(ValueError, match=words):
        implied.model_free_variance(damage(chain), 0.5, 0.04)


def test_minutes_for_years_and_percent_for_decimals_are_refused(chain):
    with pytest.raises(ValueError, match="in years"):
        implied.model_free_variance(chain, 43_200, 0.04)
    with pytest.raises(ValueError, match="in decimals"):
        implied.model_free_variance(chain, 0.5, 4)
    with pytest.raises(ValueError, match="in decimals"):
        implied.JumpMarket(0.12, 0.5, -15, 0.1)


def test_future_variance_starts_the_day_after_its_origin():
    assert_allclose(implied.future_variance([3, 1, -2, 0], 2), [630, 504, np.nan, np.nan])


def test_the_premium_and_its_error_match_statsmodels():
    vix, returns = volref.datasets.vix(), volref.log_returns(volref.datasets.sp500())
    gap = (vix**2 - 12 * (returns**2).rolling(21).sum().shift(-21)).dropna()
    theirs = sm.OLS(gap.to_numpy(), np.ones(len(gap))).fit(cov_type="HAC", cov_kwds={"maxlags": 42})
    ours = implied.variance_premium(vix, returns)
    assert ours.daily.index.equals(gap.index)
    assert_allclose([ours.mean, ours.std_error], [theirs.params[0], theirs.bse[0]], 1e-9)
    for arguments, words in [
        ((vix, returns / 100), "tenfold"),
        ((returns, vix), "swapped"),
        ((vix, returns[:"2010"]), "share 0 dates"),
        ((vix.to_numpy(), returns), "must be a Series"),
    ]:
        with pytest.raises(ValueError, match=words):
            implied.variance_premium(*arguments)


def test_a_maturity_that_looks_like_days_gets_a_note():
    quotes = exact_chain(flat(0.2, 30 / 365))
    assert not implied.model_free_variance(quotes, 30 / 365, 0.05).notes
    assert "If you meant days" in implied.model_free_variance(quotes, 30, 0.05).notes[-1]
