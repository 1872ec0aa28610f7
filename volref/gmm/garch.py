"""GARCH(1,1) by the generalised method of moments (lesson 12).

The variance equation says that ``z[t]^2 - 1`` cannot be forecast. So for any instruments ``x[t]``
that are known on day t - 1, and whatever the distribution of z::

    E[(z[t]^2 - 1) x[t]] = 0

The recursion starts from the mean squared shock, as in `volref.fit`.
"""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from volref.fitting.estimation import fit, scale_of
from volref.gmm.estimator import Problem, solve
from volref.gmm.result import GMMResult
from volref.inputs import (
    Array,
    Data,
    Params,
    as_count,
    as_params,
    as_returns,
    as_varying,
    require_same_dates,
)
from volref.means.base import Mean
from volref.means.constant import ConstantMean, ZeroMean
from volref.model import DEFAULT_MEAN
from volref.results.cautions import about_data
from volref.stats.hypothesis_tests import lag_matrix
from volref.variance.garch import GARCH, garch_recursion

NAMES = ("omega", "alpha1", "beta1")
STARTS = [(0.08, 0.9), (0.15, 0.7), (0.2, 0.3)]
# Past this standard error, a 95% interval for beta covers over half of its range.
VAGUE = 0.13


@dataclass(frozen=True)
class Windows:
    """A constant and, for each length in ``days``, the moving-window volatility before day t.

    Each volatility is a root mean square, and is divided by that of the whole sample.
    """

    days: tuple[int, ...] = (1, 5, 21, 63)

    def __post_init__(self) -> None:
        lengths = [as_count(length, "each of days") for length in np.ravel(self.days).tolist()]
        if not lengths or len(set(lengths)) < len(lengths):
            raise ValueError(f"days must list windows of different lengths, not {self.days!r}.")
        object.__setattr__(self, "days", tuple(lengths))

    @property
    def lost(self) -> int:
        return max(self.days)

    def columns(self, eps: Array) -> Array:
        squares = eps[:-1] ** 2 / np.mean(eps**2)
        sums = [np.convolve(squares[self.lost - w :], np.ones(w), "valid") / w for w in self.days]
        return np.sqrt([np.ones(len(eps) - self.lost), *sums])


@dataclass(frozen=True)
class LaggedSquares:
    """A constant, and ``z[t-1]^2`` to ``z[t-lags]^2``. Beta shows only in many lags."""

    lags: int = 10

    def __post_init__(self) -> None:
        as_count(self.lags, "lags")

    @property
    def lost(self) -> int:
        return self.lags


@dataclass(frozen=True)
class Efficient:
    """The gradient of ``ln s2[t]``. The moments are then twice the scores of QMLE."""

    lost = 0


Instruments: TypeAlias = Windows | LaggedSquares | Efficient
DEFAULT_INSTRUMENTS = Windows()


def _recursion(first: float, constant: float, news: Array, beta: float) -> Array:
    """``y[t] = constant + news[t-1] + beta y[t-1]``, from ``y[0] = first``."""
    path = np.full(len(news), first)
    garch_recursion(constant, np.ones((1, 1)), np.array([beta]), news[np.newaxis], path, 1)
    return path


class _Conditions:
    """The moments as a function of the parameters. What does not move with them is kept.

    Inside, each moment is a row, which makes the sums over days several times faster.
    """

    def __init__(self, y: Array, instruments: Instruments, with_mean: bool, signals: Array) -> None:
        if not isinstance(instruments, Instruments):
            raise ValueError(
                f"instruments must be Windows, LaggedSquares or Efficient, not {instruments!r}."
            )
        self.y, self.instruments, self.with_mean = y, instruments, with_mean
        self.lost = max(instruments.lost, min(len(signals), 1))
        if len(y) <= self.lost:
            raise ValueError(f"The instruments use up {self.lost} days, and there are {len(y)}.")
        self.fixed = np.roll(signals, 1, axis=1)[:, self.lost :]
        if isinstance(instruments, Windows):
            self.fixed = np.vstack([instruments.columns(y - with_mean * y.mean()), self.fixed])

    def __call__(self, theta: Array) -> Array:
        omega, alpha, beta = theta[-3:]
        eps = self.y - theta[0] if self.with_mean else self.y
        squares = eps**2
        v = squares.mean()
        variance = _recursion(omega + (alpha + beta) * v, omega, alpha * squares, beta)
        surprise, x = squares / variance - 1, self.fixed
        of_mean = [2 * eps / variance] if self.with_mean else []
        if isinstance(self.instruments, LaggedSquares):
            lagged = lag_matrix(squares / variance, self.lost).T
            x = np.vstack([np.ones(lagged.shape[1]), lagged, x])
        elif isinstance(self.instruments, Efficient):
            # Each derivative of the variance follows the recursion of the variance itself.
            drives = [(1.0, np.ones(len(eps))), (v, squares), (v, variance)]
            slopes = np.array([_recursion(first, 0.0, news, beta) for first, news in drives])
            x = np.vstack([(slopes / variance)[:, self.lost :], x])
            if self.with_mean:
                slope = _recursion(-2 * (alpha + beta) * eps.mean(), 0.0, -2 * alpha * eps, beta)
                of_mean[0] += surprise * slope / variance
        rows = surprise[self.lost :] * x
        return (np.vstack([of_mean[0][self.lost :], rows]) if of_mean else rows).T


def _signals(signals: Data | None, returns: Data, days: int) -> Array:
    """One row for each signal, divided by its root mean square."""
    if signals is None:
        return np.empty((0, days))
    frame, cure = pd.DataFrame(signals), "Give one row for each return, on the same dates."
    require_same_dates(signals, returns, ("signals", "returns"), cure)
    columns = [
        column.astype(float) if column.dtype == bool else column for _, column in frame.items()
    ]
    rows = np.array([as_varying(column, "a signal") for column in columns]).reshape(-1, days)
    return rows / np.sqrt(np.mean(rows**2, axis=1, keepdims=True))


def garch_moments(
    params: Params,
    shocks: Data,
    instruments: Instruments = DEFAULT_INSTRUMENTS,
    *,
    signals: Data | None = None,
) -> Array:
    """``(z[t]^2 - 1) x[t]`` at (omega, alpha, beta), with a row for each day that has a full x.

    ``signals`` adds instruments, as in `fit_garch`.
    """
    theta, eps = as_params(params, NAMES, "GARCH(1,1)"), as_returns(shocks, "shocks")
    GARCH().validate(theta)
    with np.errstate(all="ignore"):
        matrix = _Conditions(eps, instruments, False, _signals(signals, shocks, len(eps)))(theta)
    if not np.isfinite(matrix).all():
        raise ValueError("These parameters and shocks give a variance that is zero or overflows.")
    return matrix


def fit_garch(
    returns: Data,
    instruments: Instruments = DEFAULT_INSTRUMENTS,
    *,
    mean: Mean = DEFAULT_MEAN,
    signals: Data | None = None,
    method: str = "two-step",
    lags: int = 0,
    start: Params | None = None,
) -> GMMResult:
    """Estimate GARCH(1,1) from its variance equation alone, for ``returns`` in any units.

    ``mean`` is `ZeroMean` or `ConstantMean`, which adds a first moment, ``2 eps[t] / s2[t]``.
    ``signals`` has a column for each further instrument. Its row t holds what is known at the
    *close* of day t, and is used for day t + 1. ``method`` and ``lags`` are as in `estimate`.

    The search sets out from several points, unless ``start`` gives one. `Efficient` sets out from
    the QMLE, since its moments also vanish at the likelihood's other stationary points. Alpha and
    beta each stay between 0 and 1, and their sum is free. The result's ``moments`` and ``weights``
    are for returns divided by their standard deviation.
    """
    if not isinstance(mean, ConstantMean | ZeroMean):
        raise ValueError(f"mean must be ConstantMean() or ZeroMean(), not {mean!r}.")
    raw = as_returns(returns, at_least=10)
    scale, names = scale_of(raw, "returns"), [*mean.names, *NAMES]
    y, kept = raw / scale, slice(-len(names), None)
    units = np.array([scale, scale**2, 1, 1])[kept]
    conditions = _Conditions(y, instruments, len(names) == 4, _signals(signals, returns, len(y)))
    if start is not None:
        starts = [as_params(start, names, "GARCH(1,1)") / units]
    elif isinstance(instruments, Efficient):
        starts = [fit(y, mean=mean).params.to_numpy()]
    else:
        starts = [np.array([y.mean(), 1 - a - b, a, b])[kept] for a, b in STARTS]
    low, high = np.array([-np.inf, 1e-12, 0, 0]), np.array([np.inf, 10 * np.mean(y**2), 1, 1])
    if start is None:
        starts = [np.clip(theta, low[kept], high[kept]) for theta in starts]
    problem = Problem(conditions, names, low[kept], high[kept], np.ones(len(names)))
    result = solve(problem, starts, method, None, lags)
    return replace(
        result,
        history=result.history * units,
        notes=(*about_data(raw), *result.notes, *_about_estimate(result)),
        _covariance=result._covariance * np.outer(units, units),
    )


def _about_estimate(result: GMMResult) -> list[str]:
    (alpha, beta), (alpha_error, beta_error) = result.params[-2:], result.std_errors()[-2:]
    notes = []
    if alpha < 1e-6 or alpha < 2 * alpha_error or beta_error > VAGUE:
        notes.append(
            "The parameters are weakly identified: alpha is within two standard errors of zero, "
            "or very different betas fit about as well. The standard errors and the J test may "
            "mislead. Try a longer sample, or instruments with a longer memory."
        )
    if alpha + beta >= 1:
        notes.append("Persistence is one or more, so there is no long-run variance.")
    return notes
