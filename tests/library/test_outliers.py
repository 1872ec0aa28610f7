"""One huge day gives the likelihood several maxima, far apart. The fit must find the highest."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.signal import lfilter

import volref

FRANC = volref.log_returns(volref.datasets.euro_rates()["CHF"])


def best_garch_loglik(returns):
    """By SciPy alone, from a grid, with the persistence and alpha's share of it as parameters."""

    def loss(x):
        mu, omega, alpha, beta = x[0], np.exp(x[1]), x[2] * x[3], x[2] * (1 - x[3])
        squares = (returns - mu) ** 2
        lagged = np.r_[squares.mean(), squares[:-1]]
        s2 = lfilter([1], [1, -beta], omega + alpha * lagged, zi=[beta * squares.mean()])[0]
        return 0.5 * np.sum(np.log(2 * np.pi * s2) + squares / s2)

    bounds = [(-1, 1), (-18, 2), (0, 1 - 1e-6), (0, 1)]
    starts = [[0, np.log(w * (1 - p)), p, 0.003] for p in (0.1, 0.85, 0.999) for w in (0.3, 1)]
    return -min(minimize(loss, start, bounds=bounds).fun for start in starts)


@pytest.mark.parametrize(("first", "last"), [("2012", "2015"), ("2012-06", "2015-02")])
def test_garch_finds_the_highest_maximum_when_a_peg_breaks(first, last):
    returns = FRANC[first:last].to_numpy()
    result = volref.fit(returns)
    assert result.converged
    assert result.loglik > best_garch_loglik(returns) - 0.01
    trapped = volref.fit(returns, start=[returns.mean(), 0.99 * returns.var(), 0.01, 0.0])
    assert trapped.converged and trapped.loglik < result.loglik - 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "options",
    [
        {"variance": volref.EGARCH(asymmetric=False), "mean": volref.ZeroMean()},
        {"variance": volref.IGARCH(), "mean": volref.ARMA()},
        {"variance": volref.TGARCH(), "dist": volref.StudentT()},
    ],
    ids=lambda options: options["variance"].label,
)
def test_further_starts_never_lower_the_fit_of_other_models(options, monkeypatch):
    returns = FRANC["2014-06":"2015-06"]
    wide = volref.fit(returns, **options)
    monkeypatch.setattr("volref.mle.multistart.OUTLIER_SIZE", np.inf)
    assert wide.loglik >= volref.fit(returns, **options).loglik > -np.inf
