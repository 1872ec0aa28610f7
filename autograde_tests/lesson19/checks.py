"""Inputs, references and worked answers for ``19_stochastic_volatility``."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from autograde_tests import Case, exercise
from autograde_tests.inputs import rounded
from volref import stochastic
from volref.inputs import Array
from volref.stochastic import grid, state_space

# The stationary variance of this log variance is 1.
SMALL = {"level": 1.0, "phi": 0.6, "sigma_eta": 0.8}


def _params(rng: Generator) -> Case:
    return {
        "level": rounded(rng, -1.5, -0.3),
        "phi": rounded(rng, 0.85, 0.99),
        "sigma_eta": rounded(rng, 0.1, 0.4),
    }


def _beliefs(rng: Generator, days: int) -> Case:
    means, variances = rng.normal(-0.5, 0.8, days), rng.uniform(0.1, 0.6, days)
    return {"means": means.round(2), "variances": variances.round(2)} | _params(rng)


# 19.1

Update = tuple[Array, float]


def update_cases(rng: Generator) -> list[Case]:
    def case(candidates: int, shock: float) -> Case:
        prior, x = rng.dirichlet(np.full(candidates, 3.0)), np.linspace(-2, 2.5, candidates)
        return {"prior": prior, "log_variances": x, "shock": shock}

    small = {"prior": np.array([0.8, 0.2]), "log_variances": np.log([1.0, 4.0]), "shock": -2.0}
    return [small, case(4, 0.0), case(10, rounded(rng, 0.3, 0.8)), case(50, rounded(rng, -6, -3))]


@exercise(update_cases, parts=("posterior", "density"))
def bayes_update(prior: Array, log_variances: Array, shock: float) -> Update:
    posterior, log_density = grid.bayes_update(prior, log_variances, shock)
    return posterior, np.exp(log_density)


@bayes_update.worked
def _(prior: Array, log_variances: Array, shock: float) -> Any:
    standard_deviations = np.exp(log_variances / 2)
    likelihood = stats.norm.pdf(shock, scale=standard_deviations)
    joint = prior * likelihood
    density = np.sum(joint)
    posterior = joint / density
    return posterior, density


# 19.2

Run = tuple[Array, Array, float]


def filter_cases(rng: Generator) -> list[Case]:
    def case(days: int, missing: list[int], noise_variance: float) -> Case:
        y = rng.normal(-0.5, 2.3, days).round(2)
        y[missing] = np.nan
        return {"y": y, "noise_variance": noise_variance} | _params(rng)

    small = SMALL | {"y": np.array([5.0, 0.0]), "noise_variance": 3.0}
    gap = small | {"y": np.array([5.0, np.nan, 0.0])}
    plain = [case(1, [], 4.93), case(200, [], rounded(rng, 0.5, 6))]
    return [small, *plain, gap, case(40, [0, 7, 8, 39], 4.93)]


@exercise(
    filter_cases,
    parts=("means", "variances", "loglik"),
    forbidden=("statsmodels:filter", "statsmodels:smooth", "statsmodels:loglike"),
)
def kalman_filter(
    y: Array, level: float, phi: float, sigma_eta: float, noise_variance: float
) -> Run:
    states = stochastic.kalman(y, [level, phi, sigma_eta], noise_variance)
    means, variances = states.filtered.to_numpy().T
    return means, variances, states.loglik


@kalman_filter.worked
def _(y: Array, level: float, phi: float, sigma_eta: float, noise_variance: float) -> Any:
    means, variances, loglik = np.zeros(len(y)), np.zeros(len(y)), 0.0
    predicted_mean = level
    predicted_variance = sigma_eta**2 / (1 - phi**2)
    for t in range(len(y)):
        if np.isnan(y[t]):
            means[t] = predicted_mean
            variances[t] = predicted_variance
        else:
            error = y[t] - predicted_mean
            error_variance = predicted_variance + noise_variance
            gain = predicted_variance / error_variance
            means[t] = predicted_mean + gain * error
            variances[t] = (1 - gain) * predicted_variance
            log_density = -(np.log(2 * np.pi * error_variance) + error**2 / error_variance) / 2
            loglik = loglik + log_density
        predicted_mean = level + phi * (means[t] - level)
        predicted_variance = phi**2 * variances[t] + sigma_eta**2
    return means, variances, loglik


# 19.3

BELIEFS = {"means": np.array([2.0, 0.0, 3.0]), "variances": np.array([1.0, 0.5, 0.25])} | SMALL


def path_cases(rng: Generator) -> list[Case]:
    def case(days: int) -> Case:
        return _beliefs(rng, days) | {"normals": rng.standard_normal(days).round(2)}

    by_hand = [BELIEFS | {"normals": z} for z in (np.zeros(3), np.array([1.0, -1.0, 2.0]))]
    return [*by_hand, case(1), case(60)]


@exercise(path_cases, plot="Log variance")
def draw_path(
    means: Array, variances: Array, level: float, phi: float, sigma_eta: float, normals: Array
) -> Array:
    return state_space.backward(means, variances, level, phi, sigma_eta, normals)


@draw_path.worked
def _(
    means: Array, variances: Array, level: float, phi: float, sigma_eta: float, normals: Array
) -> Any:
    x = np.zeros(len(means))
    x[-1] = means[-1] + np.sqrt(variances[-1]) * normals[-1]
    for t in range(len(means) - 2, -1, -1):
        predicted_mean = level + phi * (means[t] - level)
        predicted_variance = phi**2 * variances[t] + sigma_eta**2
        j = phi * variances[t] / predicted_variance
        mean = means[t] + j * (x[t + 1] - predicted_mean)
        variance = (1 - phi * j) * variances[t]
        x[t] = mean + np.sqrt(variance) * normals[t]
    return x


# 19.4


def gibbs_cases(rng: Generator) -> list[Case]:
    def case(rho: float, sweeps: int) -> Case:
        normals = rng.standard_normal((sweeps, 2)).round(2)
        return {"rho": rho, "start": rounded(rng, 2, 5), "normals": normals}

    small = {"rho": 0.6, "start": 5.0, "normals": np.array([[1.0, -1.0], [0.0, 2.0], [0.5, 0.0]])}
    return [small, case(rounded(rng, -0.8, -0.3), 2), case(rounded(rng, 0.9, 0.99), 100)]


@exercise(gibbs_cases)
def gibbs_normal(rho: float, start: float, normals: Array) -> Array:
    draws, latest = np.empty(normals.size), start
    for i, move in enumerate(np.sqrt(1 - rho**2) * normals.ravel()):
        draws[i] = latest = rho * latest + move
    return draws.reshape(normals.shape)


@gibbs_normal.worked
def _(rho: float, start: float, normals: Array) -> Any:
    conditional_variance = 1 - rho**2
    standard_deviation = np.sqrt(conditional_variance)
    pairs = np.zeros(normals.shape)
    v = start
    for sweep in range(len(normals)):
        u = rho * v + standard_deviation * normals[sweep, 0]
        v = rho * u + standard_deviation * normals[sweep, 1]
        pairs[sweep] = u, v
    return pairs


# 19.5


def rhat_cases(rng: Generator) -> list[Case]:
    def noise(chains: int, draws: int) -> Array:
        return rng.standard_normal((chains, draws)).round(2)

    small = np.array([[0.0, 2.0, 2.0, 6.0], [1.0, 3.0, 7.0, 9.0]])
    apart, drifting = noise(3, 20) + np.arange(3)[:, None], noise(1, 30) + np.arange(30) / 8
    return [{"chains": chains} for chains in (small, noise(4, 50), apart, drifting)]


@exercise(rhat_cases)
def split_rhat(chains: Array) -> float:
    return stochastic.split_rhat(chains)


@split_rhat.worked
def _(chains: Array) -> Any:
    length = chains.shape[1] // 2
    halves = chains.reshape(-1, length)
    means = halves.mean(axis=1)
    variances = halves.var(axis=1, ddof=1)
    variance_within = variances.mean()
    variance_of_means = means.var(ddof=1)
    r_hat = np.sqrt((length - 1) / length + variance_of_means / variance_within)
    return r_hat


# 19.6


def forecast_cases(rng: Generator) -> list[Case]:
    return [BELIEFS, _beliefs(rng, 1), _beliefs(rng, 80)]


@exercise(forecast_cases, plot="Variance")
def variance_forecasts(
    means: Array, variances: Array, level: float, phi: float, sigma_eta: float
) -> Array:
    # volref forecasts from observations, and here the filtered values are given.
    a = np.r_[level, level + phi * (means[:-1] - level)]
    p = np.r_[sigma_eta**2 / (1 - phi**2), phi**2 * variances[:-1] + sigma_eta**2]
    return np.exp(a + p / 2)


@variance_forecasts.worked
def _(means: Array, variances: Array, level: float, phi: float, sigma_eta: float) -> Any:
    predicted_mean, predicted_variance = np.zeros(len(means)), np.zeros(len(means))
    predicted_mean[0] = level
    predicted_variance[0] = sigma_eta**2 / (1 - phi**2)
    for t in range(1, len(means)):
        predicted_mean[t] = level + phi * (means[t - 1] - level)
        predicted_variance[t] = phi**2 * variances[t - 1] + sigma_eta**2
    forecasts = np.exp(predicted_mean + predicted_variance / 2)
    return forecasts
