"""Series of numbers: read once, and checked for what they are meant to hold."""

from typing import Any

import numpy as np
import pandas as pd

from volref.inputs.base import Array, Data, warn
from volref.inputs.dates import check_time_order, index_of, position

# Rounding leaves errors of about 1e-13 in a percent return.
ROUNDING = 1e-11


def as_array(data: Data, name: str, *, at_least: int = 1, allow_bool: bool = False) -> Array:
    """One finite series in time order, as a float array that shares nothing with ``data``."""
    values = as_floats(data, name, allow_bool=allow_bool)
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise ValueError(
            f"{name} must be one series, but has shape {values.shape}. Pass a single column."
        )
    if len(values) < at_least:
        raise ValueError(f"{name} has {len(values)} values, and at least {at_least} are needed.")
    if not np.isfinite(values).all():
        bad = np.flatnonzero(~np.isfinite(values))
        raise ValueError(
            f"{name} has {len(bad)} missing or infinite value(s), the first at "
            f"{position(bad[0], index_of(data))}. Remove or repair them; for NaN, use .dropna()."
        )
    check_time_order(data, name)
    return values


def as_floats(data: Any, name: str, *, allow_bool: bool = False) -> Array:
    """Real numbers in any shape, with NaN for those that are missing."""
    try:
        raw = data.to_numpy() if isinstance(data, pd.Series | pd.DataFrame) else data
        raw = np.ma.filled(raw.astype(float), np.nan) if np.ma.isMA(raw) else np.asarray(raw)
        if raw.dtype.kind == "O":
            raw = np.where(pd.isna(raw), np.nan, raw).astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers: {error}") from None
    if raw.dtype.kind not in ("biuf" if allow_bool else "iuf"):
        raise ValueError(f"{name} must hold real numbers, not values of type {raw.dtype}.")
    return np.array(raw, dtype=np.float64, order="C")


def as_returns(data: Data, name: str = "returns", *, at_least: int = 1) -> Array:
    """Like `as_array`, for returns and shocks, which have both signs."""
    values = as_array(data, name, at_least=at_least)
    check_not_prices(values, name)
    return values


def check_not_prices(values: Array, name: str) -> None:
    """Warn if ``values`` cannot be returns."""
    if looks_like_prices(values):
        warn(
            f"The values of {name} are positive and close to one another, so they look like "
            "prices, not returns. If they are prices, pass volref.log_returns(prices); if they are "
            "gross returns, subtract 1."
        )


def looks_like_prices(values: Array) -> bool:
    """Positive, and each value near the one before, which absolute returns are not."""
    n = len(values)
    if n < 4 or np.count_nonzero(values < 0) > n / 200:  # even oil has had a negative price
        return False
    steps = np.abs(np.diff(values))
    if n < 30:  # a few returns can pass a looser test by chance
        return bool(0 < steps.max() < 0.1 * values.min())
    return bool(0 < steps.mean() < 0.3 * values.mean())


def as_varying(data: Data, name: str, *, at_least: int = 2) -> Array:
    """Like `as_array`, for statistics that divide by the standard deviation."""
    values = as_array(data, name, at_least=at_least)
    require_variation(values, name)
    return values


def as_stationary(data: Data, name: str, *, at_least: int = 2) -> Array:
    """Like `as_varying`, for a statistic of any stationary series, which may be a positive one."""
    values = as_varying(data, name, at_least=at_least)
    if len(values) >= 30 and values.min() > 0:
        logs = np.log(values)
        step = np.diff(logs).std()
        # One minus the autocorrelation. For a random walk it seldom exceeds 30 / n.
        if step < 0.06 and step**2 / (2 * logs.var()) < min(0.2, 30 / len(values)):
            warn(
                f"The values of {name} move like a random walk, so they look like prices, not "
                "returns. If they are prices, pass volref.log_returns(prices)."
            )
    return values


def as_variances(data: Data, name: str, *, at_least: int = 1) -> Array:
    """Like `as_array`, for variances and their proxies."""
    values = as_array(data, name, at_least=at_least)
    if values.min() < 0:
        at = position(int(np.argmax(values < 0)), index_of(data))
        raise ValueError(f"{name} is negative at {at}. Pass variances, not returns or logs.")
    return values


def require_variation(values: Array, name: str) -> None:
    """Refuse a series whose only movement, if any, is rounding error."""
    size = np.abs(values).max()
    # Once its mean is subtracted, a constant series is rounding error alone. Unlike data in very
    # small units, that takes only a few different values.
    is_noise = size < ROUNDING and len(np.unique(values)) <= len(values) / 2
    if is_noise or np.ptp(values) <= ROUNDING * size:
        raise ValueError(
            f"{name} is constant{', apart from rounding error' * bool(is_noise and size)}, so it "
            "has no variance to work with. Check that you passed the right column."
        )


def like(values: Array, data: Data) -> Any:
    """``values`` on the last dates of ``data`` if that came from pandas, or else as they are."""
    index = index_of(data)
    if index is None:
        return values
    name = data.columns[0] if isinstance(data, pd.DataFrame) else getattr(data, "name", None)
    return pd.Series(values, index=index[len(index) - len(values) :], name=name)
