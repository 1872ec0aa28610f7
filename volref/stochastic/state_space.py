"""The Kalman filter and smoother for a hidden AR(1) that is observed with noise (lesson 19)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, Params, as_array, as_between, index_of
from volref.numerics.compiled import compiled
from volref.stochastic.forecasting import Forecaster, LastState
from volref.stochastic.model import NOISE_VARIANCE, read_params
from volref.tables import Summarised, Summary, Table, number


@compiled
def forward(
    y: Array, noise: Array, level: float, phi: float, sigma_eta: float
) -> tuple[Array, Array, Array, Array]:
    """Predicted means and variances (a, A), then filtered ones (b, B). NaN in y is skipped."""
    n = len(y)
    a, big_a, b, big_b = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    mean, variance = level, sigma_eta**2 / (1 - phi**2)
    for t in range(n):
        a[t], big_a[t] = mean, variance
        if not np.isnan(y[t]):
            gain = variance / (variance + noise[t])
            mean, variance = mean + gain * (y[t] - mean), gain * noise[t]
        b[t], big_b[t] = mean, variance
        mean, variance = level + phi * (mean - level), phi**2 * variance + sigma_eta**2
    return a, big_a, b, big_b


@compiled
def backward(
    b: Array, big_b: Array, level: float, phi: float, sigma_eta: float, normals: Array
) -> Array:
    """A draw of the whole path given all the observations. With zeros for normals, its mean."""
    x = np.empty(len(b))
    x[-1] = b[-1] + np.sqrt(big_b[-1]) * normals[-1]
    for t in range(len(b) - 2, -1, -1):
        share = big_b[t] / (phi**2 * big_b[t] + sigma_eta**2)
        surprise = x[t + 1] - level - phi * (b[t] - level)
        x[t] = b[t] + phi * share * surprise + sigma_eta * np.sqrt(share) * normals[t]
    return x


def log_densities(y: Array, noise: Array, level: float, phi: float, sigma_eta: float) -> Array:
    """Each observation's normal log density given those before it, and zero on a missing day."""
    a, big_a, _, _ = forward(y, noise, level, phi, sigma_eta)
    terms = -0.5 * (np.log(2 * np.pi * (big_a + noise)) + (y - a) ** 2 / (big_a + noise))
    return np.where(np.isnan(y), 0.0, terms)


@dataclass(frozen=True, eq=False, repr=False)
class States(Summarised, Forecaster):
    """Three estimates of each day's log variance, each a frame of its ``mean`` and ``variance``.

    ``predicted`` uses the days before, ``filtered`` that day too, and ``smoothed`` the whole
    sample. ``loglik`` is the normal log-likelihood **of the log squares**, with its constant. It
    cannot be compared with a likelihood of returns: for that, see `grid_filter`.
    """

    predicted: pd.DataFrame
    filtered: pd.DataFrame
    smoothed: pd.DataFrame
    loglik: float

    @property
    def variance(self) -> pd.Series:
        """Each day's variance as forecast the day before: ``exp(mean + variance / 2)``."""
        return np.exp(self.predicted["mean"] + self.predicted["variance"] / 2).rename("variance")

    def summary(self) -> Summary:
        """How uncertain each estimate is, on average over the days."""
        beliefs = {name: getattr(self, name) for name in ("predicted", "filtered", "smoothed")}
        spread = {name: np.sqrt(frame["variance"]).mean() for name, frame in beliefs.items()}
        facts = {"Days": len(self.predicted), "Quasi-log-likelihood": number(self.loglik)}
        return Summary("Kalman filter", facts, Table({"sd of the log variance": spread}), ())


def kalman(y: Data, params: Params, noise_variance: float = NOISE_VARIANCE) -> States:
    """Filter and smooth ``y[t] = x[t] + noise``, where y comes from `log_squares`.

    The state starts from its stationary distribution, and NaN marks a day with no observation. With
    a and A the predicted mean and variance, and b and B the filtered ones::

        K = A[t] / (A[t] + noise_variance)
        b[t] = a[t] + K (y[t] - a[t])             B[t] = (1 - K) A[t]
        a[t+1] = level + phi (b[t] - level)       A[t+1] = phi^2 B[t] + sigma_eta^2

    These are exact for normal noise. For log squares they are the best *linear* estimates and
    their mean squared errors.
    """
    level, phi, sigma_eta = read_params(params)
    missing = pd.isna(y)
    filled = y.fillna(0) if isinstance(y, pd.Series | pd.DataFrame) else np.where(missing, 0, y)
    if np.isin(filled, [-np.inf, np.inf]).any():
        raise ValueError(
            "y has an infinite value, such as the log square of a zero return. "
            "Mark that day with NaN, as log_squares does."
        )
    values = as_array(filled, "y")
    values[np.ravel(missing)] = np.nan
    noise = np.full(len(values), as_between(noise_variance, "noise_variance", 0))

    a, big_a, b, big_b = forward(values, noise, level, phi, sigma_eta)
    smoothed = backward(b, big_b, level, phi, sigma_eta, np.zeros(len(b)))
    spread = big_b.copy()
    for t in range(len(b) - 2, -1, -1):
        spread[t] += (phi * big_b[t] / big_a[t + 1]) ** 2 * (spread[t + 1] - big_a[t + 1])

    def belief(mean: Array, variance: Array) -> pd.DataFrame:
        return pd.DataFrame({"mean": mean, "variance": variance}, index=index_of(y))

    loglik = float(log_densities(values, noise, level, phi, sigma_eta).sum())
    last = LastState(np.ones(1), b[-1:], big_b[-1:], level, phi, sigma_eta)
    return States(belief(a, big_a), belief(b, big_b), belief(smoothed, spread), loglik, _last=last)
