"""Tests for ARCH effects, autocorrelation, normality and asymmetry (lessons 06 and 07)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from volref.inputs import (
    Array,
    Data,
    as_array,
    as_between,
    as_count,
    as_stationary,
    as_varying,
    check_not_prices,
    require_same_dates,
    require_variation,
)
from volref.stats.descriptive import acf, kurtosis, skewness
from volref.tables import Table, number, p_value

SHAPIRO_LIMIT = 5000


@dataclass(frozen=True, repr=False)
class HypothesisTest:
    """A small ``p_value`` is evidence against ``null``. ``df`` is for chi-square tests."""

    name: str
    null: str
    statistic: float
    p_value: float
    df: int | None = None

    def __repr__(self) -> str:
        df = "" if self.df is None else f" on {self.df} df"
        return (
            f"{self.name}: statistic {number(self.statistic)}{df}, "
            f"p-value {p_value(self.p_value)} (null: {self.null})"
        )


def chi_square_test(name: str, null: str, statistic: float, df: int) -> HypothesisTest:
    # The upper tail directly: 1 - cdf rounds every p-value below 1e-16 to zero.
    statistic = max(float(statistic), 0.0)
    return HypothesisTest(name, null, statistic, float(special.chdtrc(df, statistic)), df)


def _regress(y: Array, regressors: Array, name: str) -> tuple[Array, Array, float]:
    """Slopes, their standard errors and R^2, by least squares with an intercept."""
    require_variation(y, name)
    y, x = y - y.mean(), regressors - regressors.mean(axis=0)
    inverse = np.linalg.pinv(x.T @ x, hermitian=True)
    slopes = inverse @ (x.T @ y)
    unexplained = np.sum((y - x @ slopes) ** 2)
    errors = np.sqrt(inverse.diagonal() * unexplained / (len(y) - x.shape[1] - 1))
    return slopes, errors, float(1 - unexplained / (y @ y))


def lag_matrix(x: Data, lags: int) -> Array:
    """One row for each t from ``lags`` on, holding ``x[t-1], x[t-2], ..., x[t-lags]``."""
    values = as_array(x, "the series", at_least=as_count(lags, "lags") + 1)
    return sliding_window_view(values[:-1], lags)[:, ::-1].copy()


def arch_lm(returns: Data, lags: int = 5, *, demean: bool = True) -> HypothesisTest:
    """Engle's (1982) test: ``(T - lags) R^2`` from regressing squared shocks on their own lags.

    The shocks are the returns minus their mean. Use ``demean=False`` to take them as they are.
    """
    x = as_varying(returns, "returns", at_least=2 * as_count(lags, "lags") + 2)
    check_not_prices(x, "returns")
    shocks = x - x.mean() if demean else x
    # A small return keeps fewer digits than its prices, so equal shocks can differ in the ninth.
    if np.ptp(np.abs(shocks)) <= 1e-8 * np.abs(x).max():
        raise ValueError(
            "the squared shock is constant, apart from rounding error, so there is nothing to "
            "test. Does the price alternate between two values, or grow at a fixed rate?"
        )
    squares = (shocks / x.std()) ** 2
    *_, r_squared = _regress(squares[lags:], lag_matrix(squares, lags), "the squared shock")
    return chi_square_test(f"ARCH-LM({lags})", "no ARCH effect", (len(x) - lags) * r_squared, lags)


def ljung_box(x: Data, lags: int = 10, *, fitted: int = 0) -> HypothesisTest:
    """``T (T + 2) sum_k rho_k^2 / (T - k)``, on ``lags - fitted`` degrees of freedom.

    ``fitted`` counts the ARMA coefficients that were estimated to obtain ``x``. To test for ARCH
    effects, pass the squared shocks.
    """
    if as_count(fitted, "fitted", at_least=0) >= as_count(lags, "lags"):
        raise ValueError(
            f"lags ({lags}) must exceed fitted ({fitted}), to leave something to test."
        )
    values = as_array(x, "the series")
    rho, n = acf(values, lags).to_numpy(), len(values)
    statistic = n * (n + 2) * np.sum(rho**2 / (n - np.arange(1, lags + 1)))
    return chi_square_test(f"Ljung-Box({lags})", "no autocorrelation", statistic, lags - fitted)


def jarque_bera(x: Data) -> HypothesisTest:
    """``T (S^2 / 6 + (K - 3)^2 / 24)``, for skewness S and kurtosis K."""
    values = as_array(x, "the series", at_least=4)
    statistic = len(values) * (skewness(values) ** 2 / 6 + (kurtosis(values) - 3) ** 2 / 24)
    return chi_square_test("Jarque-Bera", "normal distribution", statistic, 2)


def shapiro_wilk(x: Data) -> HypothesisTest:
    """Shapiro and Wilk's W, by SciPy. Its p-value is tabulated for up to 5,000 observations."""
    from scipy.stats import shapiro  # slow to import, and needed nowhere else

    values = as_stationary(x, "the series", at_least=3)
    if len(values) > SHAPIRO_LIMIT:
        raise ValueError(
            f"Shapiro-Wilk's p-value holds for up to {SHAPIRO_LIMIT} observations, and there are "
            f"{len(values)}. Test a part of the series, or use jarque_bera."
        )
    statistic, p = shapiro(values / values.std())
    return HypothesisTest("Shapiro-Wilk", "normal distribution", float(statistic), float(p))


def sign_bias(std_resid: Data, shocks: Data | None = None) -> Table:
    """Engle and Ng's (1993) tests of whether yesterday's sign still predicts today's ``z^2``.

    ``z[t]^2`` is regressed on a constant, a dummy for a fall on day t-1, and that day's shock
    times the dummy for a fall and for a rise. The first three rows are t ratios, and the last is
    ``(T - 1) R^2`` on 3 degrees of freedom. ``shocks`` defaults to ``std_resid`` itself.
    The two are paired by position, so shocks that end a day earlier test the lag of two days.
    """
    z = as_varying(std_resid, "std_resid", at_least=10)
    eps = z if shocks is None else as_varying(shocks, "shocks")
    if shocks is not None:
        require_same_dates(z, eps, ("std_resid", "shocks"))
        check_not_prices(eps, "shocks")
    check_not_prices(z, "std_resid")
    before = eps[:-1] / eps.std()
    fall = before < 0
    if min(len(np.unique(before[fall])), len(np.unique(before[~fall]))) < 2:
        raise ValueError("The sign bias test needs several falls and several rises. Demean first.")
    regressors = np.column_stack([fall, fall * before, ~fall * before])
    slopes, errors, r_squared = _regress(z[1:] ** 2, regressors, "the squared residual")
    ratios = slopes / errors
    joint = chi_square_test("", "", len(before) * r_squared, 3)
    tails = 2 * special.stdtr(len(before) - 4, -np.abs(ratios))
    return Table(
        {"statistic": [*ratios, joint.statistic], "p_value": [*tails, joint.p_value]},
        index=["sign", "negative size", "positive size", "joint"],
    )


def rejection_rate(
    test: Callable[[Array], HypothesisTest], samples: Iterable[Array], level: float = 0.05
) -> float:
    """The share of ``samples`` with a p-value below ``level``: size if the null holds, or power."""
    level = as_between(level, "level", 0, 1)
    rejected = [test(sample).p_value < level for sample in samples]
    if not rejected:
        raise ValueError("samples is empty. Give one simulated series in each row.")
    return float(np.mean(rejected))
