"""The regressors of a variance equation as data: their names, their days and their future."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from volref.inputs import (
    Array,
    Data,
    as_floats,
    calendar_days_of,
    check_time_order,
    index_of,
    match_names,
    position,
    require_same_dates,
    warn,
)

# The order of the autoregression that forecasts a lagged regressor: a month, as in the HAR model.
AR_ORDER = 22


class Column(NamedTuple):
    """One regressor as it was given. It may have gaps on days that are not used."""

    name: str
    values: Array
    labels: pd.Index | None

    def on(self, days: int, index: pd.Index | None) -> tuple[Array, Array]:
        """Its values on the days of the returns, and on any that are known to come next."""
        what, rows = f"the regressor {self.name}", np.arange(days)
        wanted, own = calendar_days_of(index), calendar_days_of(self.labels)
        if wanted is None or own is None or wanted.equals(own):
            # Row numbers start again after a .dropna(), so they are never used to match rows.
            labels = self.labels if wanted is None or own is None else None
            index = require_same_dates(
                range(days) if index is None else index,
                self.values if labels is None else labels,
                ("returns", what),
            )
            check_time_order(pd.Series(self.values, self.labels), what)
        elif own.is_unique:
            rows = own.get_indexer(wanted)
        else:
            raise ValueError(f"A date occurs twice in {what}. Keep one row for each day.")
        values = np.where(rows < 0, np.nan, self.values[rows])
        if len(gaps := np.flatnonzero(~np.isfinite(values))):
            raise ValueError(
                f"On {len(gaps)} of the {days} days of the returns, {what} has no finite value; "
                f"the first is {position(gaps[0], index)}. Put both in one DataFrame, with no "
                "shift, and use .dropna()."
            )
        # With rows between those of the returns, the next row need not be the next return's.
        in_step = (np.diff(rows) == 1).all()
        return values, self.values[rows[-1] + 1 :] if in_step else np.empty(0)


def as_columns(regressors: Data, unnamed: str) -> list[Column]:
    """The columns of a series, a table or a dict. True and False count as 1 and 0."""
    parts: list[tuple[Any, Any]]
    if isinstance(regressors, pd.DataFrame | Mapping):
        parts = list(regressors.items())
    elif np.ndim(regressors) == 1:
        name = getattr(regressors, "name", None)
        parts = [(unnamed if name is None else name, regressors)]
    elif np.ndim(regressors) == 2:
        parts = [(f"{unnamed}{at}", x) for at, x in enumerate(np.transpose(regressors), start=1)]
    else:
        parts = []
    columns = []
    for name, x in parts:
        numbers = np.asarray(x, dtype=float) if np.asarray(x).dtype == bool else x
        columns.append(Column(str(name), as_floats(numbers, f"The regressor {name}"), index_of(x)))
    if not columns or any(x.values.ndim != 1 or not np.isfinite(x.values).any() for x in columns):
        raise ValueError("Regressors must be one series, or a table with a column of numbers each.")
    return columns


def by_name(regressors: Data | None, names: Sequence[str]) -> dict[str, Column]:
    """New values for all of a model's regressors, or for some of them under their exact names."""
    if regressors is None:
        return {}
    if not names:
        raise ValueError("This model has no regressors, so it takes no regressors=.")
    if isinstance(regressors, pd.DataFrame) and set(names) <= set(map(str, regressors.columns)):
        regressors = regressors.loc[:, [str(column) in names for column in regressors.columns]]
    columns = as_columns(regressors, "x")
    given = [column.name for column in columns]
    if set(given) < set(names):
        names = [name for name in names if name in given]
    places = match_names(given, names, "regressors")
    return {name: columns[at]._replace(name=name) for name, at in zip(names, places, strict=True)}


def autoregression(x: Array, days: int) -> Array:
    """Forecasts of ``x`` by Yule-Walker estimates, which always revert to the mean."""
    order, centred = min(AR_ORDER, max(len(x) // 20, 1)), x - x.mean()
    if not np.ptp(x):
        return np.full(days, x[-1])
    covariances = np.array([centred[lag:] @ centred[: len(x) - lag] for lag in range(order + 1)])
    weights = solve_toeplitz(covariances[:-1], covariances[1:])[::-1]
    path = np.concatenate([centred[-order:], np.empty(days)])
    for day in range(days):
        path[order + day] = weights @ path[day : order + day]
    # Within the values seen, a fit's constraints keep the variance positive.
    return (path[order:] + x.mean()).clip(x.min(), x.max())


def warn_of_look_ahead(name: str, x: Array, returns: Array) -> None:
    """A series that is known in advance cannot change in step with the same day's return."""
    if len(np.unique(x)) < max(len(x) / 10, 30):  # a calendar repeats, and may well mark such days
        return
    ranks = pd.DataFrame({"x": np.diff(x), "sign": returns[1:], "size": np.abs(returns[1:])}).rank()
    correlation = ranks.corr()["x"].iloc[1:].abs().max()
    if correlation > max(0.1, 4 / np.sqrt(len(x))):
        warn(
            f"The regressor {name} moves with the same day's return (rank correlation "
            f"{correlation:.2f} in size), so it seems not to be known in advance, and the model "
            "looks ahead. If it is observed at the close, give it as lagged=."
        )
