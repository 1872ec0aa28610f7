"""Inputs, references and worked answers for ``12_gmm``."""

import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import optimize, stats

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref import gmm
from volref.inputs import Array

Lengths: TypeAlias = tuple[int, ...]
Estimates: TypeAlias = Sequence[float] | Array

GARCH, ZERO = volref.GARCH(), volref.ZeroMean()
PARAMETERS = ("omega", "alpha", "beta")
WINDOWS = (1, 5, 21, 63)
BOUNDS = [(1e-6, 10), (0, 1), (0, 0.999)]
PIECES = (volref.GARCH.filter, volref.moving_window_volatility)
STAND_INS = (
    *PIECES,
    volref.GARCH.from_free,
    volref.long_run_covariance,
    gmm.garch_moments,
    gmm.objective,
    gmm.efficient_weights,
)
NOT_STATSMODELS = ("statsmodels:fit", "statsmodels:fitgmm", "statsmodels:fititer")

# 12.1


def moment_cases(rng: Generator) -> list[Case]:
    eps = np.array([1.0, -1.0, 2.0, 1.0, -4.0, 1.0])
    lengths = (int(rng.integers(8, 20)), 1, int(rng.integers(2, 7)))
    return [{"params": np.array([0.4, 0.1, 0.8]), "eps": eps, "windows": (1, 2)}] + [
        {
            "params": np.array(list(garch11_params(rng).values())),
            "eps": market_returns(rng, days),
            "windows": windows,
        }
        for days, windows in [(200, WINDOWS), (80, lengths)]
    ]


@exercise(moment_cases, allowed=PIECES)
def garch11_moments(params: Array, eps: Array, windows: Lengths) -> Array:
    return gmm.garch_moments(params, eps, gmm.Windows(windows))


@garch11_moments.worked
def _(params: Array, eps: Array, windows: Lengths) -> Any:
    omega, alpha, beta = params
    v = np.mean(eps**2)
    variance = np.zeros(len(eps))
    variance[0] = omega + (alpha + beta) * v
    for t in range(1, len(eps)):
        variance[t] = omega + alpha * eps[t - 1] ** 2 + beta * variance[t - 1]
    z_squared = eps**2 / variance
    residual = z_squared - 1
    instruments = np.full((len(eps), 1 + len(windows)), np.nan)
    instruments[:, 0] = 1
    for column, w in enumerate(windows, start=1):
        for t in range(w, len(eps)):
            mean_square = np.mean(eps[t - w : t] ** 2)
            instruments[t, column] = np.sqrt(mean_square / v)
    moments = residual[:, np.newaxis] * instruments
    return moments[max(windows) :]


# 12.2

SMALL = np.array([[1.0, 2.0], [-1.0, 0.0], [3.0, 1.0], [1.0, 5.0]])


def _drawn(rng: Generator, days: int, columns: int, shift: float) -> Array:
    """Correlated moments, whose means are ``shift`` standard deviations from zero."""
    mixing = np.eye(columns) + rng.uniform(0.1, 0.6, (columns, columns))
    return (rng.normal(size=(days, columns)) + shift) @ mixing


def objective_cases(rng: Generator) -> list[Case]:
    drawn = [_drawn(rng, 150, 5, 0.1), _drawn(rng, 60, 3, -0.3)]
    return [{"moments": SMALL, "weights": np.array([[2.0, -1.0], [-1.0, 3.0]])}] + [
        {"moments": m, "weights": np.linalg.inv(np.cov(m[:40].T))} for m in drawn
    ]


@exercise(objective_cases, forbidden=("statsmodels:gmmobjective",))
def gmm_objective(moments: Array, weights: Array) -> float:
    return gmm.objective(moments, weights)


@gmm_objective.worked
def _(moments: Array, weights: Array) -> Any:
    n = len(moments)
    sample_moments = np.mean(moments, axis=0)
    quadratic_form = sample_moments @ weights @ sample_moments
    return n * quadratic_form


# 12.3


def weight_cases(rng: Generator) -> list[Case]:
    return [{"moments": m} for m in (SMALL, _drawn(rng, 200, 5, 0.1), _drawn(rng, 50, 3, 0.4))]


@exercise(weight_cases, forbidden=("statsmodels:calc_weightmatrix",))
def gmm_weights(moments: Array) -> Array:
    return gmm.efficient_weights(moments)


@gmm_weights.worked
def _(moments: Array) -> Any:
    n = len(moments)
    sum_of_outer_products = moments.T @ moments
    S = sum_of_outer_products / n
    return np.linalg.inv(S)


# 12.4

TOLERANCE = 0.05


def _simulated(rng: Generator, days: int, alpha: float, beta: float, nu: float = 0) -> Array:
    params = [rounded(rng, 0.8, 1.3) * (1 - alpha - beta), alpha, beta, *[nu] * bool(nu)]
    dist = volref.StudentT() if nu else volref.Normal()
    path = volref.simulate(params, days, mean=ZERO, dist=dist, rng=rng, burn=100)
    return path["returns"].to_numpy().copy()


def _usual_start(eps: Array) -> list[float]:
    return [0.1 * np.mean(eps**2), 0.1, 0.8]


@lru_cache(maxsize=16)
def _fit_of(data: bytes) -> gmm.GMMResult:
    eps = np.frombuffer(data)
    with warnings.catch_warnings(action="ignore", category=volref.ConvergenceWarning):
        return gmm.fit_garch(eps, mean=ZERO, start=_usual_start(eps))


def _fit(eps: Array) -> gmm.GMMResult:
    return _fit_of(eps.tobytes())


def _excess(params: Estimates, eps: Array, weights: Array | None = None) -> float:
    """How far Q lies above its minimum: by default that of the second step."""
    if not GARCH.is_valid(params):
        return np.inf
    fit = _fit(eps)
    best = fit.params if weights is None else fit.history.iloc[0]
    weights = fit.weights if weights is None else weights
    ours, lowest = (gmm.objective(gmm.garch_moments(p, eps), weights) for p in (params, best))
    return ours - lowest


def _clear_sample(rng: Generator, nu: float) -> Array:
    """Both minima lie well inside the valid region, and the second step makes a difference."""
    while True:
        eps = _simulated(rng, 1500, rounded(rng, 0.13, 0.18), rounded(rng, 0.72, 0.77), nu)
        fit = _fit(eps)
        _, alpha, beta = fit.history.to_numpy().T
        inside = (alpha > 0.08) & (beta > 0.6) & (alpha + beta < 0.96)
        if fit.converged and inside.all() and 0.3 < _excess(fit.history.iloc[0], eps) < 4:
            return eps


def _sensitive_sample() -> Array:
    """Shocks for which it matters at which estimate W is computed, as it does for few samples.

    With no first step, or with a third, Q ends at least 0.38 above the second step's minimum.
    """
    truth, rng = [0.06, 0.2, 0.74, 5.0], np.random.default_rng(448)
    path = volref.simulate(truth, 1500, mean=ZERO, dist=volref.StudentT(), rng=rng, burn=100)
    return path["returns"].to_numpy().copy()


def two_step_cases(rng: Generator) -> list[Case]:
    return [*({"eps": _clear_sample(rng, nu)} for nu in (0, 8)), {"eps": _sensitive_sample()}]


def _shown(got: Estimates) -> str:
    return ", ".join(f"{name} = {value:.4g}" for name, value in zip(PARAMETERS, got, strict=True))


def _invalid(got: Estimates) -> str:
    return (
        f"got {_shown(got)}. A valid model has omega > 0, alpha >= 0, beta >= 0, alpha + beta < 1."
    )


def reaches_the_minimum(got: Estimates, expected: Estimates, eps: Array) -> str | None:
    if not GARCH.is_valid(got):
        return _invalid(got)
    if (excess := _excess(got, eps)) <= TOLERANCE:
        return None
    lowest = _fit(eps).objective
    return (
        f"got {_shown(got)}, where the second step's Q is {lowest + excess:.3f}. Its minimum is "
        f"{lowest:.3f}, and you need to come within {TOLERANCE} of it."
    )


@exercise(
    two_step_cases,
    parts=PARAMETERS,
    allowed=STAND_INS,
    forbidden=NOT_STATSMODELS,
    accept=reaches_the_minimum,
)
def two_step_gmm(eps: Array) -> Estimates:
    return tuple(_fit(eps).params)


# The wrong searches of mistakes.toml, and how it recognises their results.


def _one_step(moments: Callable[[Array], Array], start: Any, weights: Any = None) -> Estimates:
    with warnings.catch_warnings(action="ignore", category=volref.ConvergenceWarning):
        fit = gmm.estimate(moments, start, method="one-step", weights=weights, bounds=BOUNDS)
    return tuple(fit.params)


def _near(got: Estimates, wanted: Estimates, within: float = 0.003) -> bool:
    return bool(np.allclose(got, wanted, rtol=0, atol=within))


def _weights_at(params: Estimates, eps: Array) -> Array:
    return gmm.efficient_weights(gmm.garch_moments(params, eps))


def _q(params: Estimates, eps: Array, weights: Array) -> float:
    return gmm.objective(gmm.garch_moments(params, eps), weights)


def _minimiser(eps: Array, weights: Any) -> Estimates:
    return _one_step(lambda p: gmm.garch_moments(p, eps), _usual_start(eps), weights)


def _weighted_at(point: Estimates, got: Estimates, eps: Array) -> bool:
    """Does ``got`` minimise Q for the weighting matrix computed at ``point``?"""
    if not GARCH.is_valid(got):
        return False
    weights = _weights_at(point, eps)
    return abs(_q(got, eps, weights) - _q(_minimiser(eps, weights), eps, weights)) < 0.002


def _continuously_updated(eps: Array) -> Array:
    start = _fit(eps).history.iloc[0]
    return optimize.minimize(lambda p: _q(p, eps, _weights_at(p, eps)), start, bounds=BOUNDS).x


# 12.5


def j_cases(rng: Generator) -> list[Case]:
    small = {"moments": SMALL, "weights": np.array([[0.5, -0.2], [-0.2, 0.25]]), "n_params": 1}
    drawn = [(_drawn(rng, 300, 7, 0.03), 3), (_drawn(rng, 400, 6, 0.5), int(rng.integers(1, 3)))]
    return [small] + [
        {"moments": m, "weights": gmm.efficient_weights(m[::2]), "n_params": k} for m, k in drawn
    ]


@exercise(
    j_cases,
    parts=("J", "degrees of freedom", "p-value"),
    allowed=(gmm.objective,),
    forbidden=("statsmodels:jtest",),
    atol=0,
)
def hansen_j_test(moments: Array, weights: Array, n_params: int) -> tuple[float, int, float]:
    test = gmm.j_test(moments, weights, n_params)
    return test.statistic, len(weights) - n_params, test.p_value


@hansen_j_test.worked
def _(moments: Array, weights: Array, n_params: int) -> Any:
    n, M = moments.shape
    sample_moments = np.mean(moments, axis=0)
    J = n * sample_moments @ weights @ sample_moments
    degrees_of_freedom = M - n_params
    p_value = stats.chi2.sf(J, degrees_of_freedom)
    return J, degrees_of_freedom, p_value


# 12.6

REACH = np.array([0.05, 0.10])


def _qmle(eps: Array) -> Array:
    return volref.fit(eps, mean=ZERO).params.to_numpy()


def _z(params: Estimates, eps: Array) -> Array:
    return eps / np.sqrt(GARCH.filter(params, eps))


def _easy_sample(rng: Generator, alpha: float, beta: float, nu: float) -> Array:
    """One step and two, with the lesson's windows, both land well within reach of the QMLE."""
    while True:
        eps = _simulated(rng, 2500, alpha, beta, nu) * rng.uniform(0.5, 1.7)
        steps, qmle = _fit(eps).history.to_numpy()[:, 1:], _qmle(eps)[1:]
        typical = (abs(qmle - [alpha, beta]) < REACH).all() and steps.sum(axis=1).max() < 0.97
        level = max(abs(np.mean(_z(step, eps) ** 2) - 1) for step in _fit(eps).history.to_numpy())
        if typical and level < 0.05 and (abs(steps - qmle) < REACH / 2).all():
            return eps


def repair_cases(rng: Generator) -> list[Case]:
    normal, heavy = _easy_sample(rng, 0.12, 0.82, 0), _easy_sample(rng, 0.25, 0.55, 6)
    slow, fast = np.array([0.05, 0.05, 0.9]), np.array([0.5, 0.2, 0.3])
    pairs = [(normal, slow), (normal, fast), (heavy, slow), (_easy_sample(rng, 0.2, 0.7, 0), fast)]
    return [{"eps": eps, "start": (start * [eps.var(), 1, 1]).round(3)} for eps, start in pairs]


def agrees_with_qmle(got: Estimates, expected: Estimates, eps: Array, start: Array) -> str | None:
    if not (got[0] > 0 and 0 <= got[1] <= 1 and 0 <= got[2] <= 1):
        return _invalid(got)
    qmle, level = _qmle(eps), np.mean(_z(got, eps) ** 2)
    if not (abs(got[1:] - qmle[1:]) <= REACH).all():
        return (
            f"got {_shown(got)}. QMLE gives {_shown(qmle.tolist())}, and you need alpha within "
            f"{REACH[0]} and beta within {REACH[1]} of that."
        )
    if not abs(level - 1) <= 0.1:
        return f"got {_shown(got)}, at which z squared averages {level:.3g}, not 0.9 to 1.1."
    return None


@exercise(
    repair_cases,
    parts=PARAMETERS,
    allowed=STAND_INS,
    forbidden=NOT_STATSMODELS,
    accept=agrees_with_qmle,
)
def repaired_gmm(eps: Array, start: Array) -> Estimates:
    return tuple(_fit(eps).params)


# The wrong searches of mistakes.toml, and how it recognises their results.


def _mean_power(got: Estimates, eps: Array, power: int) -> float:
    return float(np.mean(_z(got, eps) ** power)) if got[0] > 0 and min(got) >= 0 else np.nan


def _search(residuals: Callable[[Array], Any], start: Array) -> Estimates:
    return tuple(optimize.least_squares(residuals, start, bounds=np.transpose(BOUNDS)).x)


def _looking_ahead(eps: Array, start: Array) -> Estimates:
    squares = pd.Series(eps**2 / np.mean(eps**2))
    x = np.column_stack([np.ones(len(eps)), *(squares.rolling(w).mean() ** 0.5 for w in WINDOWS)])
    return _one_step(lambda p: ((_z(p, eps) ** 2 - 1)[:, None] * x)[max(WINDOWS) :], start)


def _with_instruments_g(eps: Array, start: Array) -> Estimates:
    def means(params: Array) -> Array:
        variance = GARCH.filter(params, eps)
        moved = np.array([GARCH.filter(params + step, eps) for step in 1e-6 * np.eye(3)])
        return np.mean((eps**2 / variance - 1) * np.log(moved / variance) / 1e-6, axis=1)

    return _search(means, start)


def _tails_squeezed(got: Estimates, eps: Array) -> bool:
    heavy = _mean_power(_qmle(eps), eps, 4) > 3.5
    return heavy and _mean_power(got, eps, 2) < 0.95 and 2.8 < _mean_power(got, eps, 4) < 3.5
