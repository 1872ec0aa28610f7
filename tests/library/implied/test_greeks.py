"""The Greeks against Hull's example, numerical derivatives and the Black-Scholes equation."""

import numpy as np
import pandas as pd
import pytest

from volref import implied

RNG = np.random.default_rng(15)
TERMS = {
    "spot": RNG.uniform(50, 150, 500),
    "strike": RNG.uniform(50, 150, 500),
    "maturity": RNG.uniform(0.05, 3, 500),
    "rate": RNG.uniform(-0.02, 0.1, 500),
    "volatility": RNG.uniform(0.1, 0.8, 500),
    "dividend": RNG.uniform(0, 0.06, 500),
}


def slope(function, name, **extra):
    up, down = (function(**TERMS | {name: TERMS[name] + h}, **extra) for h in (1e-5, -1e-5))
    return (up - down) / 2e-5


def test_hulls_call_at_49():
    greeks = (implied.delta, implied.gamma, implied.theta, implied.vega, implied.rho)
    found = [greek(49, 50, 0.3846, 0.05, 0.2) for greek in greeks]
    assert list(map(round, found, (3, 3, 2, 1, 2))) == [0.522, 0.066, -4.31, 12.1, 8.91]


@pytest.mark.parametrize("kind", ["call", "put"])
def test_each_is_a_numerical_derivative(kind):
    for greek, name, sign in [
        (implied.delta, "spot", 1),
        (implied.theta, "maturity", -1),
        (implied.rho, "rate", 1),
    ]:
        expected = sign * slope(implied.black_scholes, name, kind=kind)
        assert greek(**TERMS, kind=kind) == pytest.approx(expected, abs=1e-6)
    assert implied.gamma(**TERMS) == pytest.approx(
        slope(implied.delta, "spot", kind=kind), abs=1e-9
    )


@pytest.mark.parametrize("kind", ["call", "put"])
def test_they_solve_the_black_scholes_equation(kind):
    spot, _, _, rate, volatility, dividend = TERMS.values()
    drift = (rate - dividend) * spot * implied.delta(**TERMS, kind=kind)
    curvature = (volatility * spot) ** 2 / 2 * implied.gamma(**TERMS)
    total = implied.theta(**TERMS, kind=kind) + drift + curvature
    assert total == pytest.approx(rate * implied.black_scholes(**TERMS, kind=kind), abs=1e-11)


def test_the_limits_at_expiry():
    terms = ([90, 100, 110], 100, 0, 0.05, 0.2)
    assert implied.delta(*terms).tolist() == [0, 0.5, 1]
    assert implied.delta(*terms, "put").tolist() == [-1, -0.5, 0]
    assert implied.gamma(*terms).tolist() == [0, np.inf, 0]
    assert implied.theta(*terms).tolist() == [0, -np.inf, -5]
    assert not implied.rho(*terms).any()


def test_labels_are_kept_and_bad_terms_refused():
    strikes = pd.Series([90.0, 110.0], ["low", "high"])
    assert implied.delta(100, strikes, 1, 0, 0.2, ["put", "call"]).index.equals(strikes.index)
    with pytest.raises(ValueError, match="maturity must be zero or more"):
        implied.theta(100, 100, -1, 0, 0.2)
    with pytest.raises(ValueError, match="dividend"):
        implied.gamma(100, 100, 1, 0, 0.2, "put")
