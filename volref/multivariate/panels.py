"""Reading and labelling tables of returns and stacks of matrices."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from volref.fitting.estimation import scale_of
from volref.inputs import (
    Array,
    Data,
    as_floats,
    as_returns,
    check_time_order,
    days_of,
    index_of,
    position,
)

# A correlation matrix with an eigenvalue below this is singular, but for rounding in the data.
SINGULAR = 1e-8


class Panel(NamedTuple):
    """A row for each day and a column for each asset. Positions stand in for missing labels."""

    values: Array
    days: pd.Index
    assets: pd.Index


def assets_of(data: Any, count: int) -> pd.Index:
    assets = data.columns if isinstance(data, pd.DataFrame) else pd.RangeIndex(count)
    if assets.has_duplicates:
        twice = assets[assets.duplicated()][0]
        raise ValueError(f"There are duplicate columns called {twice}. Keep one, or rename them.")
    return assets


def as_panel(data: Data, name: str) -> Panel:
    """Two or more finite series in time order."""
    values, index = as_floats(data, name), index_of(data)
    if values.ndim != 2 or values.shape[1] < 2:
        raise ValueError(
            f"{name} needs a row for each day and a column for each of two or more assets, but has "
            f"shape {values.shape}. For one series, use volref.fit."
        )
    assets = assets_of(data, values.shape[1])
    check_time_order(data, name)
    for asset, column in zip(assets, values.T, strict=True):
        # The dates are checked already, and are needed again only to place a missing value.
        dated = column if np.isfinite(column).all() else pd.Series(column, index)
        as_returns(dated, f"Column {asset} of {name}")
    return Panel(values, days_of(data, len(values)), assets)


def as_sample(returns: Data) -> Panel:
    """Returns from which a covariance matrix can be estimated."""
    panel = as_panel(returns, "returns")
    days, count = panel.values.shape
    if days < (needed := max(20, 2 * count)):
        raise ValueError(
            f"returns has {days} days of {count} assets, and at least {needed} are needed. "
            "Days go in rows, and assets in columns."
        )
    for asset, column in zip(panel.assets, panel.values.T, strict=True):
        scale_of(column, f"Column {asset} of returns")
    sizes, directions = np.linalg.eigh(np.corrcoef(panel.values.T))
    if sizes[0] < SINGULAR:
        involved = panel.assets[np.abs(directions[:, sizes < SINGULAR]).max(axis=1) > 1e-3]
        raise ValueError(
            f"The columns {', '.join(map(str, involved))} of returns are collinear: one is a "
            "duplicate, a multiple or a combination of the others, so their covariance matrix is "
            "singular. Drop the redundant ones."
        )
    return panel


class Stack(NamedTuple):
    """Square matrices along the first axis, and what is needed to label results like them."""

    values: Array
    days: pd.Index | None  # only for a frame of many matrices
    assets: pd.Index
    single: bool
    labelled: bool

    def where(self, at: int) -> str:
        return "" if self.single else f" at {position(at, self.days)}"


def as_stack(data: Data, name: str) -> Stack:
    """One symmetric matrix, an array of them, or a frame of them as `stacked` makes."""
    values, days = as_floats(data, name), None
    if isinstance(data, pd.DataFrame):
        rows, count = data.index.get_level_values(-1), data.shape[1]
        if data.index.nlevels == 2 and count:
            days = data.index.get_level_values(0)[::count]
        if not np.array_equal(rows, np.tile(data.columns, 1 if days is None else len(days))):
            raise ValueError(
                f"{name} must hold square matrices, each with the same assets in its rows as in "
                "its columns. Select the same ones in both."
            )
        values = values if days is None else values.reshape(-1, count, count)
    if values.ndim not in (2, 3) or values.shape[-1] != values.shape[-2] or not values.size:
        raise ValueError(f"{name} must be N by N, or days by N by N, not {values.shape}.")
    count, labelled = values.shape[-1], isinstance(data, pd.DataFrame)
    matrices = values.reshape(-1, count, count)
    stack = Stack(matrices, days, assets_of(data, count), values.ndim == 2, labelled)
    if (bad := ~np.isfinite(matrices).all(axis=(1, 2))).any():
        raise ValueError(
            f"{name} has a missing or infinite value{stack.where(int(bad.argmax()))}. "
            "Remove or repair it."
        )
    gaps = np.abs(matrices - matrices.transpose(0, 2, 1)).max(axis=(1, 2))
    if (bad := gaps > 1e-9 * np.abs(matrices).max(axis=(1, 2))).any():
        raise ValueError(f"{name} must be symmetric, and is not{stack.where(int(bad.argmax()))}.")
    return stack


def as_definite(data: Data, name: str) -> Stack:
    """Like `as_stack`, for matrices that must be positive definite."""
    stack = as_stack(data, name)
    bad = (variances(stack.values) <= 0).any(axis=1)
    if not bad.any():
        bad = np.linalg.eigvalsh(normalised(stack.values))[:, 0] < 1e-13
    if bad.any():
        raise ValueError(
            f"{name} is not positive definite{stack.where(int(bad.argmax()))}: it gives some "
            "portfolio a variance of zero or less. Look for collinear assets, for fewer days than "
            "assets, or for entries that were estimated separately."
        )
    return stack


def as_matrix(data: Data, name: str, assets: pd.Index, *, definite: bool = False) -> Array:
    """One symmetric matrix for these ``assets``."""
    stack, count = as_stack(data, name), len(assets)
    if stack.values.shape != (1, count, count):
        raise ValueError(f"{name} must be one {count} by {count} matrix, not {np.shape(data)}.")
    require_assets(stack.assets, assets, name)
    return (as_definite(data, name) if definite else stack).values[0]


def as_square(data: Data, name: str, assets: pd.Index) -> Array:
    """One finite matrix for these ``assets``, which need not be symmetric."""
    values, count = as_floats(data, name), len(assets)
    if values.shape != (count, count) or not np.isfinite(values).all():
        raise ValueError(
            f"{name} must be one {count} by {count} matrix of finite numbers; its shape is "
            f"{values.shape}."
        )
    for labels in data.axes if isinstance(data, pd.DataFrame) else ():
        require_assets(labels, assets, name)
    return values


def require_assets(given: pd.Index, wanted: pd.Index, name: str) -> None:
    """As many assets as are wanted and, where both have names, the same ones."""
    named = not isinstance(given, pd.RangeIndex) and not isinstance(wanted, pd.RangeIndex)
    if len(given) != len(wanted) or (named and not given.equals(wanted)):
        raise ValueError(
            f"{name} has the assets {list(given)}, where {list(wanted)} are expected. "
            "Pass the same ones, in the same order."
        )


def stacked(matrices: Array, days: pd.Index, assets: pd.Index) -> pd.DataFrame:
    """The layout of pandas' ``rolling().cov()``, in which ``.loc[day]`` is that day's matrix."""
    index = pd.MultiIndex.from_product([days, assets], names=[days.name, "asset"])
    return pd.DataFrame(matrices.reshape(-1, len(assets)), index, assets, copy=True)


def like_panel(matrices: Array, panel: Panel, data: Data) -> Any:
    """A matrix a day, labelled if ``data`` came from pandas."""
    return matrices if index_of(data) is None else stacked(matrices, panel.days, panel.assets)


def variances(matrices: Array) -> Array:
    return np.diagonal(matrices, axis1=-2, axis2=-1)


def outer(x: Array) -> Array:
    """``x x'`` for a vector, or for each row of a table."""
    return x[..., :, np.newaxis] * x[..., np.newaxis, :]


def normalised(matrices: Array) -> Array:
    """Each entry over the roots of the diagonal entries in its row and its column."""
    return matrices * outer(1 / np.sqrt(variances(matrices)))
