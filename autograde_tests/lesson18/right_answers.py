"""Right answers, written differently from the solutions. ``name__variant`` answers ``name``."""

import math

import numpy as np
from scipy import linalg, optimize, signal, special

from volref import multivariate


def portfolio_volatility(weights, variances, correlation):
    total = 0.0
    for i, j in np.ndindex(correlation.shape):
        total += weights[i] * weights[j] * correlation[i, j] * (variances[i] * variances[j]) ** 0.5
    return math.sqrt(total)


def portfolio_volatility__cholesky(weights, variances, correlation):
    return np.linalg.norm(linalg.cholesky(correlation) @ (weights * variances**0.5))


def bekk_covariances(eps, C, A, B, initial):
    """As a VECH, on flattened matrices."""
    path = [initial.ravel()]
    for e in eps[:-1]:
        path.append((C @ C.T).ravel() + np.kron(A, A) @ np.kron(e, e) + np.kron(B, B) @ path[-1])
    return [flat.reshape(C.shape) for flat in path]


def joint_loglikelihood(eps, covariance):
    sizes, directions = np.linalg.eigh(covariance)
    rotated = np.einsum("tij,ti->tj", directions, eps)
    return -0.5 * np.sum(np.log(2 * np.pi * sizes) + rotated**2 / sizes)


def joint_loglikelihood__cholesky(eps, covariance):
    total = -eps.size * math.log(2 * math.pi) / 2
    for e, root in zip(eps, np.linalg.cholesky(covariance), strict=True):
        u = linalg.solve_triangular(root, e, lower=True)
        total -= np.log(root.diagonal()).sum() + u @ u / 2
    return total


def dcc_correlations(z, a, b, target):
    surprises = np.einsum("ti,tj->tij", z, z) - target
    q = target + signal.lfilter([0, a], [1, -b], surprises, axis=0)
    sd = np.sqrt(np.einsum("tii->ti", q))
    return q / sd[:, :, None] / sd[:, None, :]


def estimate_dcc(z):
    def loss(theta):
        r = dcc_correlations(z, *theta, np.cov(z, rowvar=False))
        solved = np.linalg.solve(r, z[..., None])[..., 0]
        return np.mean(np.linalg.slogdet(r)[1] + (z * solved).sum(axis=1))

    below_one = {"type": "ineq", "fun": lambda theta: 0.999 - sum(theta)}
    return optimize.minimize(loss, [0.03, 0.9], bounds=[(0, 1)] * 2, constraints=below_one).x


def estimate_dcc__free_numbers(z):
    def pair(free):
        persistence, share = special.expit(free)
        return persistence * share, persistence * (1 - share)

    def loss(free):
        r = multivariate.dcc_correlations(z, *pair(free), np.cov(z.T))
        return -multivariate.loglikelihood(z, r)

    return pair(optimize.minimize(loss, [2.0, -2.0], bounds=[(-8, 8)] * 2).x)


def minimum_variance_weights(covariance):
    inverse = np.linalg.inv(covariance)
    return inverse.sum(axis=1) / inverse.sum(axis=(1, 2))[:, None]


def minimum_variance_weights__bordered(covariance):
    ones = np.ones((covariance.shape[1], 1))
    systems = [np.block([[h, ones], [ones.T, 0]]) for h in covariance]
    return [np.linalg.inv(system)[:-1, -1] for system in systems]


def estimate_dcc__free_numbers_without_bounds(z):
    """Nelder-Mead goes on until the logistic function is exactly 0 or 1, if a peak lies there."""

    def pair(free):
        persistence, share = special.expit(free)
        return persistence * share, persistence * (1 - share)

    def loss(free):
        r = multivariate.dcc_correlations(z, *pair(free), np.cov(z.T))
        return -multivariate.loglikelihood(z, r)

    return pair(optimize.minimize(loss, [3.0, -3.0], method="Nelder-Mead").x)
