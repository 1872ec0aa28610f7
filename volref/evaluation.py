"""Scoring variance forecasts against what happened (lesson 09).

The variance is never observed, so a forecast is compared with a *proxy* that is right on average,
such as the squared shock. MSE and QLIKE are losses whose expected ranking of forecasts is the same
with such a proxy as with the variance itself (Patton 2011).

Both series are variances, and a forecast bears the date of its target. Series on different dates
are refused, since lining them up in silence would hide a forecast that is out by a day.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from volref.inputs import (
    Array,
    Data,
    as_array,
    as_count,
    as_variances,
    index_of,
    position,
    require_same_dates,
    require_variation,
)
from volref.stats.hypothesis_tests import HypothesisTest, chi_square_test
from volref.stats.least_squares import long_run_covariance, newey_west_lags, ols
from volref.tables import Table, number

__all__ = ["MincerZarnowitz", "contest", "diebold_mariano", "mincer_zarnowitz", "mse", "qlike"]

FEWEST_DAYS = 4
ALIGN = "Date each forecast by its target, and keep the days that both have."


def mse(proxy: Data, forecast: Data) -> Any:
    """Each day's squared error, ``(proxy - forecast)^2``. Their mean is the MSE."""
    y, f, index = _variances(proxy, forecast)
    return _dated((y - f) ** 2, index, "MSE")


def qlike(proxy: Data, forecast: Data) -> Any:
    """Each day's ``ln(forecast) + proxy / forecast``, which is defined when the proxy is zero.

    It may be negative, and a change of units adds the same constant to every forecast's loss. So
    only differences mean anything. They are the same as in the form ``x - ln(x) - 1``, where
    ``x = proxy / forecast``.
    """
    y, f, index = _variances(proxy, forecast)
    return _dated(_qlike(y, f, index), index, "QLIKE")


@dataclass(frozen=True, repr=False)
class MincerZarnowitz:
    """What `mincer_zarnowitz` returns. ``test`` is of intercept 0 and slope 1 together."""

    intercept: float
    slope: float
    intercept_error: float
    slope_error: float
    r_squared: float
    test: HypothesisTest

    def __repr__(self) -> str:
        return (
            f"intercept {number(self.intercept)} (standard error {number(self.intercept_error)}), "
            f"slope {number(self.slope)} (standard error {number(self.slope_error)}), "
            f"R-squared {number(self.r_squared)}\n{self.test!r}"
        )


def mincer_zarnowitz(proxy: Data, forecast: Data, lags: int | None = None) -> MincerZarnowitz:
    """The regression ``proxy = a + b forecast + error``. An ideal forecast has a = 0 and b = 1.

    The standard errors and the Wald test are Newey-West, with ``lags`` as in `diebold_mariano`.
    When the variance itself has heavy tails, a few days decide the slope, and the test rejects a
    true model more often than its level says. A noisy proxy keeps R^2 low even for the true model.
    """
    y, f, _ = _variances(proxy, forecast, FEWEST_DAYS)
    require_variation(y, "proxy")
    require_variation(f, "forecast")
    lags, unit = _lags(lags, len(y)), f.mean()
    line = ols(y / unit, f / unit)
    covariance = line.covariance("newey-west", lags).to_numpy()
    if line.r_squared > 1 - 1e-14 or np.linalg.matrix_rank(covariance) < 2:
        raise ValueError(
            "proxy lies exactly on a line in forecast, on all or nearly all days, so there are no "
            "residuals to test with. Was the forecast made from the target day's own return?"
        )
    estimates, errors = line.params.to_numpy(), np.sqrt(covariance.diagonal())
    gap = estimates - [0.0, 1.0]
    wald = float(gap @ np.linalg.solve(covariance, gap))
    null = "intercept 0 and slope 1"
    return MincerZarnowitz(
        intercept=float(estimates[0] * unit),
        slope=float(estimates[1]),
        intercept_error=float(errors[0] * unit),
        slope_error=float(errors[1]),
        r_squared=line.r_squared,
        test=chi_square_test("Mincer-Zarnowitz", null, wald, 2),
    )


def diebold_mariano(loss_a: Data, loss_b: Data, lags: int | None = None) -> HypothesisTest:
    """``mean(d) / sqrt(S / n)`` for ``d = loss_a - loss_b``, with a two-sided normal p-value.

    **A negative statistic favours a**, whose loss is the smaller, and a positive one favours b.
    S is Newey and West's long-run variance of d about its mean. ``lags`` defaults to
    `volref.newey_west_lags`. Forecasts of h days overlap, and need at least ``h - 1``; the weights
    taper, so twice that is safer.
    """
    a, b, _ = _pair(loss_a, loss_b, ("loss_a", "loss_b"), as_array, FEWEST_DAYS)
    d, lags = a - b, _lags(lags, len(a))
    if np.ptp(d) <= 1e-12 * max(np.abs(a).max(), np.abs(b).max()):
        raise ValueError(
            "The two losses are equal, or differ by the same amount every day, so there is no "
            "variation to test with. Are they of the same forecast?"
        )
    d /= np.abs(d).max()
    statistic = float(d.mean() / np.sqrt(long_run_covariance(d - d.mean(), lags).item() / len(d)))
    p_value = float(2 * special.ndtr(-abs(statistic)))
    return HypothesisTest(f"Diebold-Mariano({lags})", "equal expected loss", statistic, p_value)


def contest(
    proxy: Data,
    forecasts_by_name: Mapping[str, Data] | pd.DataFrame,
    benchmark: str,
    lags: int | None = None,
) -> Table:
    """Every forecast against the one named ``benchmark``, with a row for each loss and forecast.

    The columns are the ``mean_loss``, its ``difference`` from the benchmark's, and the
    ``statistic`` and ``p_value`` of `diebold_mariano`. **Negative numbers beat the benchmark**,
    whose own rows have NaN for the test. ``table.loc["QLIKE"]`` or ``table.loc["MSE"]`` picks one
    loss. The p-values make no allowance for the number of forecasts that were tried.
    """
    if not isinstance(forecasts_by_name, Mapping | pd.DataFrame):
        raise ValueError("forecasts_by_name must be a dict, or a DataFrame with a column for each.")
    names = list(forecasts_by_name)
    if benchmark not in names:
        raise ValueError(f"benchmark must be one of {names}, not {benchmark!r}.")
    y, days = as_variances(proxy, "proxy"), index_of(proxy)
    standards: dict[str, Array] = {}  # the benchmark comes first
    rows = {}
    for name in (order := list(dict.fromkeys([benchmark, *names]))):
        try:
            f = as_variances(forecast := forecasts_by_name[name], "forecast")
            dated = range(len(y)) if days is None else days  # or else the first forecast dates it
            days = require_same_dates(dated, forecast, ("proxy", "forecast"), ALIGN)
            for label, loss in [("QLIKE", _qlike(y, f, days)), ("MSE", (y - f) ** 2)]:
                standard, verdict = standards.setdefault(label, loss), [np.nan, np.nan]
                if name != benchmark:
                    test = diebold_mariano(loss, standard, lags)
                    verdict = [test.statistic, test.p_value]
                rows[label, name] = [loss.mean(), loss.mean() - standard.mean(), *verdict]
        except ValueError as error:
            raise ValueError(f"In scoring {name!r}: {error}") from None
    rows = {(label, name): rows[label, name] for label in ("QLIKE", "MSE") for name in order}
    index = pd.MultiIndex.from_tuples(list(rows), names=["loss", "forecast"])
    return Table(list(rows.values()), index, ["mean_loss", "difference", "statistic", "p_value"])


def _pair(
    first: Data, second: Data, names: tuple[str, str], read: Callable[..., Array], at_least: int
) -> tuple[Array, Array, pd.Index | None]:
    """Two series for the same days, and those days' labels if either has any."""
    x, y = read(first, names[0], at_least=at_least), read(second, names[1], at_least=at_least)
    return x, y, require_same_dates(first, second, names, ALIGN)


def _variances(
    proxy: Data, forecast: Data, at_least: int = 1
) -> tuple[Array, Array, pd.Index | None]:
    return _pair(proxy, forecast, ("proxy", "forecast"), as_variances, at_least)


def _qlike(y: Array, f: Array, index: pd.Index | None) -> Array:
    if not f.all():
        at = position(int(f.argmin()), index)
        raise ValueError(f"forecast is zero at {at}, and QLIKE needs it to be positive.")
    return np.log(f) + y / f


def _dated(values: Array, index: pd.Index | None, name: str) -> Any:
    return values if index is None else pd.Series(values, index=index, name=name)


def _lags(lags: int | None, days: int) -> int:
    lags = newey_west_lags(days) if lags is None else as_count(lags, "lags", at_least=0)
    if lags >= days:
        raise ValueError(f"lags ({lags}) must be less than the number of days ({days}).")
    return lags
