"""Corsi's (2009) heterogeneous autoregression, HAR, of a realised measure (lesson 17)::

    v[t+1] = mu + b_day v[t] + b_week mean(v[t-4..t]) + b_month mean(v[t-21..t]) + error

With ``log=True``, the logarithm of ``v[t+1]`` is regressed on the logarithms of the three means.
The forecast is then the exponential of the fitted value times the mean of ``exp(residual)``, so
that it estimates the mean of the variance and not its median.

Three extensions combine freely:

- ``horizon=h`` is a direct forecast: the dependent variable is ``mean(v[t+1..t+h])``.
- ``regressors`` adds ``b_name x[t]`` for each column (HAR-X).
- ``jumps`` splits ``v`` into the jump variation J and the continuous part ``C = v - J``, and gives
  each its own three means (HAR-CJ; Andersen, Bollerslev and Diebold 2007). In logs the terms are
  ``ln C`` and ``ln(1 + J / C)``. The usual ``ln(1 + J)`` would make the fit depend on the units.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from volref.inputs import (
    Array,
    Data,
    as_count,
    as_variances,
    calendar_days_of,
    check_frequency,
    index_of,
    position,
    require_same_dates,
    warn,
)
from volref.means.regression import as_regressors
from volref.stats.least_squares import OLSResult, newey_west_lags, ols
from volref.tables import Summarised, Summary, Table, number

SPANS = {"day": 1, "week": 5, "month": 22}
WEEK, MONTH = SPANS["week"], SPANS["month"]
NAMES = ["mu", *(f"b_{name}" for name in SPANS)]
FEWEST_DAYS = MONTH + len(NAMES) + 1  # for plain HAR


def har_design(variance: Data, *, week: int = WEEK, month: int = MONTH) -> pd.DataFrame:
    """Row t has the ``day``, ``week`` and ``month``: the means of 1, 5 and 22 days ending at t.

    It is known on the evening of day t, and explains day t + 1. Every day has a row, with NaN for a
    mean that reaches back before the data, so ``.dropna()`` removes the first 21.
    """
    spans = _spans(variance, week, month)
    return _design(_variances(variance, month), spans)


def _spans(variance: Data, week: int, month: int) -> dict[str, int]:
    week = as_count(week, "week", at_least=2)
    spans = {"day": 1, "week": week, "month": as_count(month, "month", at_least=week + 1)}
    if spans == SPANS:
        cure = "Pass daily values, or say with week= and month= how many rows to average."
        check_frequency(variance, "variance", cure=cure)
    return spans


def _design(v: pd.Series, spans: dict[str, int]) -> pd.DataFrame:
    return pd.DataFrame({name: v.rolling(days).mean() for name, days in spans.items()})


@dataclass(frozen=True, eq=False, repr=False)
class HARResult(Summarised):
    """What `fit_har` returns.

    ``regression`` is the `volref.OLSResult`, dated by the last day of each target. ``forecast`` is
    the mean daily variance expected over the ``horizon`` days after the data end, with the floor
    that `rolling_har` describes.
    """

    regression: OLSResult
    log: bool
    forecast: float
    notes: tuple[str, ...]
    horizon: int = 1

    @property
    def params(self) -> pd.Series:
        """``mu``, ``b_day``, ``b_week`` and ``b_month``, then those of jumps and regressors."""
        return self.regression.params

    def std_errors(self) -> pd.Series:
        """Newey-West standard errors. Overlapping targets get at least ``2 (horizon - 1)`` lags."""
        days = len(self.regression.resid)
        lags = max(newey_west_lags(days), 2 * (self.horizon - 1))
        return self.regression.std_errors("newey-west", min(lags, days - 1))

    def summary(self) -> Summary:
        """The estimates, with `std_errors`."""
        ahead = f"Mean variance, next {self.horizon} days"
        facts = {
            "Days": len(self.regression.resid),
            "R-squared": number(self.regression.r_squared),
            "Next day's variance" if self.horizon == 1 else ahead: number(self.forecast),
        }
        table = Table({"estimate": self.params, "std_error": self.std_errors()})
        return Summary("HAR in logs" if self.log else "HAR", facts, table, self.notes)


def fit_har(
    variance: Data,
    log: bool = False,
    *,
    horizon: int = 1,
    jumps: Data | None = None,
    regressors: Data | None = None,
    week: int = WEEK,
    month: int = MONTH,
) -> HARResult:
    """Estimate HAR by least squares on a daily series, such as `parkinson` gives.

    The mean of the next ``horizon`` days is regressed on each row of `har_design`, or with ``log``
    its logarithm on that row's logarithms. The forecast is of the variance itself in either case.

    ``jumps`` is the part of each day's variance that is due to jumps, such as `jump_variation`
    gives. To add it as one more slope instead (HAR-J), pass it as ``regressors``.

    Row t of ``regressors`` is known on the evening of day t, like ``v[t]``, so **do not shift it**.
    Regressors enter as they are, also with ``log``. With dates, they may cover more days than
    ``variance``. For a market that never closes, use ``week=7, month=30``.
    """
    v, x, y = _regression(variance, log, horizon, jumps, regressors, week, month)
    extra = x.iloc[:-horizon, len(SPANS) :]
    if len(constant := extra.columns[_is_constant(extra.to_numpy())]):
        raise ValueError(f"{constant[0]} is the same on every day, so it has no slope. Drop it.")
    regression = ols(y, x.iloc[:-horizon].set_axis(y.index))
    line, resid = regression.params.to_numpy(), regression.resid.to_numpy()
    expected = _expected(line, x.to_numpy()[-1], resid, log)
    notes = []
    if expected <= 0:
        expected = _floor(v.to_numpy())
        notes.append("The fitted forecast is not positive, and was replaced. Try log=True.")
    if extra.empty and line[1:].sum() >= 1:
        notes.append("The slopes sum to one or more, so the fit has no long-run level.")
    if horizon > 1 and len(y) < 10 * horizon:
        notes.append(
            f"The sample holds only {len(y) // horizon} separate periods of {horizon} days, so the "
            "standard errors are too small."
        )
    return HARResult(regression, log, expected, tuple(notes), horizon)


def rolling_har(
    variance: Data,
    window: int = 1000,
    *,
    log: bool = False,
    expanding: bool = False,
    horizon: int = 1,
    jumps: Data | None = None,
    regressors: Data | None = None,
    week: int = WEEK,
    month: int = MONTH,
) -> pd.DataFrame:
    """A forecast from each origin, in a row that bears the date of its *target*, ``horizon`` later.

    Each is that of `fit_har` on the ``window`` days that end at the origin or, if ``expanding``, on
    all so far. Later data change nothing in it. The first origin is the last day of the first
    window, as in `volref.rolling_forecast`.

    The columns are the ``origin``, the forecast ``variance``, the ``actual`` value, ``floored`` and
    the parameters. Beyond one day, ``variance`` and ``actual`` are *means* over the horizon, and
    ``cumulative_variance`` is the sum to compare with that of `volref.rolling_forecast`.

    A regression in levels can forecast a variance of zero or less. The smallest positive value in
    the window then takes its place, and ``floored`` is True. A jump term or a regressor that is
    constant in a window, as a dummy can be, is left out there, and its slope is NaN.
    """
    v, x, y = _regression(variance, log, horizon, jumps, regressors, week, month)
    window = as_count(window, "window", at_least=_fewest_days(x.shape[1], horizon, month))
    values = as_variances(v.to_numpy(), "variance", at_least=window + horizon)
    design, targets = x.to_numpy(), y.to_numpy()
    rows, floored = [], []
    for end in range(window, len(v) - horizon + 1):
        start, origin = 0 if expanding else end - window, end - month
        # The last row whose whole target has been seen is ``horizon`` days before the origin.
        known = slice(start, origin - horizon + 1)
        fitted = _least_squares(design[known], targets[known])
        if fitted is None:
            raise ValueError(
                f"variance hardly varies in the window that ends at {position(end - 1, v.index)}, "
                "or a regressor repeats the others, so HAR cannot be fitted there. Use a longer "
                "window, or drop those days or that regressor."
            )
        line, resid = fitted
        expected = _expected(np.nan_to_num(line), design[origin], resid, log)
        floored.append(expected <= 0)
        rows.append([_floor(values[start:end]) if floored[-1] else expected, *line])
    first = window + horizon - 1
    names = ["variance", "mu", *(f"b_{name}" for name in x.columns)]
    table = pd.DataFrame(rows, v.index[first:].rename("target"), names)
    table.insert(0, "origin", v.index[window - 1 : -horizon])
    table.insert(2, "actual", _means(values, horizon)[window:])
    table.insert(3, "floored", floored)
    if horizon > 1:
        table.insert(3, "cumulative_variance", horizon * table["variance"])
    return table


def _regression(
    variance: Data,
    log: bool,
    horizon: int,
    jumps: Data | None,
    regressors: Data | None,
    week: int,
    month: int,
) -> tuple[pd.Series, pd.DataFrame, pd.Series]:
    """The variances, the regressors of every origin, and the targets of all but the last ones."""
    horizon, spans = as_count(horizon, "horizon"), _spans(variance, week, month)
    v = _variances(variance, _fewest_days(len(SPANS), horizon, month))
    jump = 0 * v if jumps is None else _jumps(jumps, variance, v)
    continuous = (v - jump).clip(lower=0)
    if log and not continuous.all():
        raise ValueError(
            f"variance{'' if jumps is None else ' minus jumps'} is zero at "
            f"{position(int(continuous.argmin()), v.index)}, which has no logarithm. "
            "Use log=False, or a measure that is positive on every day."
        )
    means = _design(continuous, spans)
    parts = [np.log(means) if log else means]
    if jumps is not None:
        jump_means = _design(jump, spans)
        parts.append((np.log1p(jump_means / means) if log else jump_means).add_prefix("jump_"))
    if regressors is not None:
        parts.append(_on_the_same_days(regressors, "regressors", variance, v))
    x = pd.concat(parts, axis=1).iloc[month - 1 :]
    if x.columns.has_duplicates:
        name = x.columns[x.columns.duplicated()][0]
        raise ValueError(f"HAR has a term called {name!r} already. Rename that regressor.")
    fewest = _fewest_days(x.shape[1], horizon, month)
    values = as_variances(v.to_numpy(), "variance", at_least=fewest)
    y = pd.Series(_means(values, horizon)[month:], v.index[month + horizon - 1 :])
    return v, x, np.log(y) if log else y


def _fewest_days(slopes: int, horizon: int, month: int) -> int:
    return FEWEST_DAYS + (month - MONTH) + (horizon - 1) + (slopes - len(SPANS))


def _means(values: Array, days: int) -> Array:
    """Element t is the mean of the ``days`` values that begin at t."""
    return np.lib.stride_tricks.sliding_window_view(values, days).mean(axis=1)


def _on_the_same_days(data: Data, name: str, variance: Data, v: pd.Series) -> pd.DataFrame:
    """Matched with the variances by date if both have dates, and otherwise by position."""
    labels, wanted = index_of(data), calendar_days_of(v.index)
    own = calendar_days_of(labels)
    if own is None or wanted is None:
        # Row numbers start again after a .dropna(), so they are never used to match rows.
        if labels is not None and index_of(variance) is not None:
            require_same_dates(v, labels, ("variance", name))
    elif isinstance(data, pd.Series | pd.DataFrame) and not own.equals(wanted):
        if own.has_duplicates:
            raise ValueError(f"{name} has two rows for one date. Pass one asset at a time.")
        if (absent := ~wanted.isin(own)).any():
            raise ValueError(
                f"{name} has no row for {absent.sum()} day(s) of variance, the first at "
                f"{position(int(absent.argmax()), v.index)}. Put both in one DataFrame, and use "
                ".dropna()."
            )
        data = data.iloc[own.get_indexer(wanted)]
    names, rows = as_regressors(data)
    if rows.shape[1] != len(v):
        raise ValueError(f"variance has {len(v)} days, but {name} has {rows.shape[1]}.")
    return pd.DataFrame(rows.T, v.index, names)


def _jumps(jumps: Data, variance: Data, v: pd.Series) -> pd.Series:
    table = _on_the_same_days(jumps, "jumps", variance, v)
    if table.shape[1] != 1:
        raise ValueError(f"jumps must be one series, but has {table.shape[1]} columns.")
    jump = table.iloc[:, 0]
    cure = "Pass the jump variation in the units of variance, such as (rv - bv).clip(lower=0)."
    if (jump > v / 2).mean() > 0.5:
        raise ValueError(f"jumps is over half of variance on most days, as BV would be. {cure}")
    if (outside := (jump < 0) | (jump > v * (1 + 1e-9))).any():
        at = position(int(outside.argmax()), v.index)
        raise ValueError(f"jumps is negative or above variance at {at}. {cure}")
    if 0 < (jump / v).max() < 1e-3:
        warn(f"jumps is never a thousandth of variance, as if it were in decimals. {cure}")
    return jump


def _is_constant(x: Array) -> NDArray[np.bool_]:
    return np.ptp(x, axis=0) <= 1e-11 * np.abs(x).max(axis=0)


def _least_squares(x: Array, y: Array) -> tuple[Array, Array] | None:
    """The coefficients and the residuals, or None if the regressors are collinear."""
    design = np.column_stack([np.ones(len(x)), x])
    used = np.append(np.full(len(NAMES), True), ~_is_constant(x[:, len(SPANS) :]))
    design = design[:, used]
    # Without scaling, tiny variances would look like columns of zeros beside the intercept.
    sizes = np.abs(design).max(axis=0)
    sizes[sizes == 0] = 1.0
    scaled, _, rank, _ = np.linalg.lstsq(design / sizes, y, rcond=1e-9)
    if rank < used.sum():
        return None
    line = np.full(len(used), np.nan)
    line[used] = scaled / sizes
    return line, y - design @ line[used]


def _expected(line: Array, latest: Array, resid: Array, log: bool) -> float:
    fitted = line[0] + line[1:] @ latest
    return float(np.exp(fitted) * np.exp(resid).mean() if log else fitted)


def _floor(values: Array) -> float:
    return float(values[values > 0].min())


def _variances(variance: Data, at_least: int) -> pd.Series:
    return pd.Series(as_variances(variance, "variance", at_least=at_least), index_of(variance))
