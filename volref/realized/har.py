"""Corsi's (2009) heterogeneous autoregression, HAR, of a measured variance (lesson 17)::

    v[t+1] = mu + b_day v[t] + b_week mean(v[t-4..t]) + b_month mean(v[t-21..t]) + error

With ``log=True``, the logarithm of ``v[t+1]`` is regressed on the logarithms of the three means.
The forecast is then the exponential of the fitted value times the mean of ``exp(residual)``, so
that it aims at the mean of the variance and not at its median.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, as_count, as_variances, index_of, position
from volref.stats.least_squares import OLSResult, ols
from volref.tables import Summarised, Summary, Table, number

SPANS = {"day": 1, "week": 5, "month": 22}
MONTH = SPANS["month"]
NAMES = ["mu", *(f"b_{name}" for name in SPANS)]
FEWEST_DAYS = MONTH + len(NAMES) + 1


def har_design(variance: Data) -> pd.DataFrame:
    """Row t has the ``day``, ``week`` and ``month``: the means of 1, 5 and 22 days ending at t.

    It is known on the evening of day t, and explains day t + 1. Every day has a row, with NaN for a
    mean that reaches back before the data, so ``.dropna()`` removes the first 21.
    """
    v = _variances(variance, MONTH)
    return pd.DataFrame({name: v.rolling(days).mean() for name, days in SPANS.items()})


@dataclass(frozen=True, eq=False, repr=False)
class HARResult(Summarised):
    """What `fit_har` returns.

    ``regression`` is the `volref.OLSResult`, dated by target. ``forecast`` is the variance expected
    on the day after the data end, with the floor that `rolling_har` describes.
    """

    regression: OLSResult
    log: bool
    forecast: float
    notes: tuple[str, ...]

    @property
    def params(self) -> pd.Series:
        """``mu``, ``b_day``, ``b_week`` and ``b_month``."""
        return self.regression.params

    def summary(self) -> Summary:
        """The estimates, with Newey and West's standard errors."""
        facts = {
            "Days": len(self.regression.resid),
            "R-squared": number(self.regression.r_squared),
            "Next day's variance": number(self.forecast),
        }
        errors = self.regression.std_errors("newey-west")
        table = Table({"estimate": self.params, "std_error": errors})
        return Summary("HAR in logs" if self.log else "HAR", facts, table, self.notes)


def fit_har(variance: Data, log: bool = False) -> HARResult:
    """Estimate HAR by least squares on a daily series, such as `parkinson` gives.

    Each day is regressed on the previous day's row of `har_design`, or with ``log`` its logarithm
    on that row's logarithms. The forecast is of the variance itself in either case.
    """
    v = _variances(variance, FEWEST_DAYS)
    means = _regressors(v, log)
    regression = ols(means["day"].iloc[1:], means.shift().iloc[1:])
    line, resid = regression.params.to_numpy(), regression.resid.to_numpy()
    expected = _expected(line, means.to_numpy()[-1], resid, log)
    notes = []
    if expected <= 0:
        expected = _floor(v.to_numpy())
        notes.append("The line's forecast is not positive, and was replaced. Try log=True.")
    if line[1:].sum() >= 1:
        notes.append("The slopes sum to one or more, so the fit has no long-run level.")
    return HARResult(regression, log, expected, tuple(notes))


def rolling_har(
    variance: Data, window: int = 1000, *, log: bool = False, expanding: bool = False
) -> pd.DataFrame:
    """A forecast of the next day from each origin, in a row that bears the date of its *target*.

    Each is that of `fit_har` on the ``window`` days that end at the origin or, if ``expanding``, on
    all so far. Later data change nothing in it. The first target is at position ``window``, as in
    `volref.rolling_forecast`.

    The columns are the ``origin``, the forecast ``variance``, the ``actual`` value, ``floored`` and
    the parameters. A line fitted in levels can forecast a variance of zero or less. The smallest
    positive value in the window then takes its place, and ``floored`` is True.
    """
    window = as_count(window, "window", at_least=FEWEST_DAYS)
    v = _variances(variance, window + 1)
    values, means = v.to_numpy(), _regressors(v, log).to_numpy()
    design = np.column_stack([np.ones(len(means)), means])
    rows, floored = [], []
    for target in range(window, len(v)):
        start, origin = 0 if expanding else target - window, target - MONTH
        x, y = design[start:origin], means[start + 1 : origin + 1, 0]
        # Without this, tiny variances would look like columns of zeros beside the intercept.
        unit = 1.0 if log else values[start:target].max() or 1.0
        sizes = np.array([1.0, unit, unit, unit])
        scaled, _, rank, _ = np.linalg.lstsq(x / sizes, y, rcond=1e-9)
        if rank < len(NAMES):
            raise ValueError(
                f"variance hardly varies in the window that ends at {position(target - 1, v.index)}"
                ", so HAR cannot be fitted there. Use a longer window, or drop those days."
            )
        line = scaled / sizes
        expected = _expected(line, means[origin], y - x @ line, log)
        floored.append(expected <= 0)
        rows.append([_floor(values[start:target]) if floored[-1] else expected, *line])
    table = pd.DataFrame(rows, v.index[window:].rename("target"), ["variance", *NAMES])
    table.insert(0, "origin", v.index[window - 1 : -1])
    table.insert(2, "actual", values[window:])
    table.insert(3, "floored", floored)
    return table


def _expected(line: Array, latest: Array, resid: Array, log: bool) -> float:
    fitted = line[0] + line[1:] @ latest
    return float(np.exp(fitted) * np.exp(resid).mean() if log else fitted)


def _floor(values: Array) -> float:
    return float(values[values > 0].min())


def _regressors(v: pd.Series, log: bool) -> pd.DataFrame:
    """The complete rows of `har_design`, or their logarithms."""
    means = har_design(v).iloc[MONTH - 1 :]
    if log and not v.all():
        raise ValueError(
            f"variance is zero at {position(int(v.argmin()), v.index)}, which has no logarithm. "
            "Use log=False, or a measure that is positive on every day."
        )
    return np.log(means) if log else means


def _variances(variance: Data, at_least: int) -> pd.Series:
    return pd.Series(as_variances(variance, "variance", at_least=at_least), index_of(variance))
