"""Heston and Nandi's formula, and the estimation of their model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import volref
from volref import implied, pricing
from volref.pricing import HestonNandi

MODEL = HestonNandi(omega=5e-7, alpha=5e-6, beta=0.8, gamma=170, premium=2.5, next_variance=2e-4)
STRIKES = np.array([70.0, 90, 100, 104, 130])
TRUTH = [0.03, 0.03, 0.04, 1.5, 0.84]
SP500 = volref.log_returns(volref.datasets.sp500())


@pytest.mark.parametrize("kind", ["call", "put"])
@pytest.mark.parametrize("days", [1, 21, 504])
def test_without_alpha_the_price_is_black_and_scholes_at_the_mean_variance(kind, days):
    model = HestonNandi(omega=1e-5, alpha=0, beta=0.9, gamma=100, next_variance=3e-4)
    volatility = np.sqrt(252 * np.mean(1e-4 + 2e-4 * 0.9 ** np.arange(days)))
    expected = implied.black_scholes(100, STRIKES, days / 252, 0.05, volatility, kind, 0.02)
    assert model.price(100, STRIKES, days, 0.05, kind, 0.02) == pytest.approx(expected, abs=1e-9)


def test_hulls_example_is_reached():
    model = HestonNandi(omega=0.04 / 252, alpha=0, beta=0, next_variance=0.04 / 252)
    assert model.price(42, 40, 126, 0.1) == pytest.approx(4.759422, abs=5e-7)
    assert model.price(42, 40, 126, 0.1, "put") == pytest.approx(0.808599, abs=5e-7)


@pytest.mark.parametrize("strike", [96.0, 100.0, 103.0])
def test_three_days_agree_with_quadrature_over_two_and_black_and_scholes_on_the_last(strike):
    nodes, weights = np.polynomial.hermite_e.hermegauss(120)
    spot, variance = 100.0, 2e-4
    for z in np.meshgrid(nodes, nodes):
        spot = spot * np.exp(0.03 / 252 - variance / 2 + np.sqrt(variance) * z)
        real = z - (2.5 + 0.5) * np.sqrt(variance)  # the innovation that the real world would see
        variance = 5e-7 + 5e-6 * (real - 170 * np.sqrt(variance)) ** 2 + 0.8 * variance
    last = implied.black_scholes(spot, strike, 1 / 252, 0.05, np.sqrt(252 * variance), "call", 0.02)
    expected = np.exp(-0.05 * 2 / 252) * weights @ last @ weights / (2 * np.pi)
    assert MODEL.price(100, strike, 3, 0.05, "call", 0.02) == pytest.approx(expected, abs=1e-9)


def test_the_generating_function_gives_the_integrands_of_foptions():
    # R's fOptions at a frequency of 20, as recorded in the tests of the finoptions package.
    level = (2.3e-6 + 2.9e-6) / (1 - 0.85 - 2.9e-6 * 184.25**2)
    model = HestonNandi(
        omega=2.3e-6, alpha=2.9e-6, beta=0.85, gamma=184.25, premium=-0.5, next_variance=level
    )
    u = np.array([1 + 20j, 20j])
    moments = (100 * np.exp(0.05)) ** u * model.generating_function(u, 252)
    integrands = (100**-20j * moments / 20j).real / np.pi
    assert integrands == pytest.approx([0.01201465, 0.0001524204], rel=5e-7)


def test_the_price_is_a_martingale_and_a_moment_that_does_not_exist_is_infinite():
    assert MODEL.generating_function([0, 1], 252) == pytest.approx([1, 1], abs=1e-12)
    assert MODEL.generating_function(-500.0, 252) == np.inf


def test_prices_keep_their_labels_and_scale_with_the_currency():
    strikes = pd.Series(STRIKES, index=list("abcde"))
    prices = MODEL.price(100, strikes, 63, 0.04)
    assert list(prices.index) == list("abcde")
    assert MODEL.price(1e6, 1e4 * STRIKES, 63, 0.04) == pytest.approx(1e4 * prices.to_numpy())
    assert 0 <= MODEL.price(100, 300, 5, 0.04) < 1e-9


@np.errstate(all="ignore")  # SciPy tries parameters at which the variance overflows
def plain_filter(theta, returns, carry=0.0):
    premium, omega, alpha, gamma, beta = theta
    variance, terms = returns.var(), []
    for r in returns:
        z = (r - carry - premium * variance) / variance**0.5
        terms.append((z, variance))
        variance = omega + alpha * (z - gamma * variance**0.5) ** 2 + beta * variance
    z, variances = np.transpose(terms)
    return stats.norm.logpdf(z) - np.log(variances) / 2, variances, variance


def history(days, rng):
    """Real-world percent returns, with the parameters TRUTH."""
    (premium, omega, alpha, gamma, beta), variance, returns = TRUTH, 1.0, []
    for z in rng.standard_normal(days).tolist():
        returns.append(premium * variance + variance**0.5 * z)
        variance = omega + alpha * (z - gamma * variance**0.5) ** 2 + beta * variance
    return np.array(returns)


@pytest.mark.slow
def test_the_fit_agrees_with_a_plain_loop_and_scipy_finds_nothing_higher():
    returns = SP500["2015":"2018"]
    fit = pricing.fit_heston_nandi(returns, carry=0.0252)
    terms, variances, tomorrow = plain_filter(fit.params, returns.to_numpy(), 0.01)
    assert fit.converged and fit.loglik == pytest.approx(terms.sum(), abs=1e-8)
    assert fit.variance.index.equals(returns.index)
    assert fit.variance.to_numpy() == pytest.approx(variances)
    assert fit.model.next_variance == pytest.approx(tomorrow / 1e4)
    other = optimize.minimize(
        lambda theta: -plain_filter(theta, returns.to_numpy(), 0.01)[0].sum(),
        TRUTH,
        method="SLSQP",
        bounds=[(-1, 1), (0, 1), (1e-3, 1), (0, 5), (0, 1)],
        tol=1e-10,
    )
    assert -other.fun == pytest.approx(fit.loglik, abs=1e-5)


def test_percent_and_decimal_returns_give_one_model():
    percent, decimal = (pricing.fit_heston_nandi(SP500 * k / 100, scale=k) for k in (100, 1))
    assert vars(percent.model) == pytest.approx(vars(decimal.model), rel=1e-6)
    assert decimal.params.to_dict() == pytest.approx(
        {name: getattr(decimal.model, name) for name in decimal.params.index}
    )
    assert percent.notes == ("omega is on its bound of zero.",)
    assert np.isnan(percent.std_errors()["omega"]) and "Converged" in repr(percent)


def test_independent_returns_get_a_note():
    fit = pricing.fit_heston_nandi(np.random.default_rng(0).standard_normal(1000))
    assert any("little sign" in note for note in fit.notes)


@pytest.mark.slow
def test_known_parameters_are_recovered_within_their_errors():
    rng = np.random.default_rng(16)
    fits = [pricing.fit_heston_nandi(history(5000, rng)) for _ in range(200)]
    covered = np.mean([abs(f.params - TRUTH) < 1.96 * f.std_errors() for f in fits], axis=0)
    assert all(fit.converged for fit in fits)
    assert covered.min() >= 0.9 and covered.mean() < 0.98, covered


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: MODEL.price(100, 100, 0.25, 0.04), "Three months are 63"),
        (lambda: MODEL.price(100, 100, 63, 4), "write 4% as 0.04"),
        (lambda: MODEL.price(100, [100, -1], 63, 0.04), "above zero"),
        (lambda: MODEL.price(100, 100, 63, 0.04, "Put"), '"call" or "put"'),
        (lambda: replace(MODEL, next_variance=2.0), "10,000"),
        (lambda: replace(MODEL, alpha=0.05), "10,000"),
        (lambda: replace(MODEL, beta=-0.1), "beta must be at least 0"),
        (lambda: replace(MODEL, gamma=np.nan), "gamma must be one finite number"),
        (lambda: pricing.fit_heston_nandi(SP500 / 100), "scale=1"),
        (lambda: pricing.fit_heston_nandi(SP500, scale=1), "scale=100"),
        (lambda: pricing.fit_heston_nandi(volref.datasets.sp500()), "not prices"),
        (lambda: pricing.fit_heston_nandi(SP500[:20]), "at least 50"),
    ],
)
@pytest.mark.filterwarnings("ignore::volref.DataWarning")
def test_bad_input_names_its_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()
