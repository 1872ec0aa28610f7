import numpy as np
import pandas as pd
from scipy import optimize, special, stats
from statsmodels.sandbox.regression.gmm import GMM

import volref
from autograde_tests import checker
from volref import gmm, plots


def garch11_moments__wrong_1(params, eps, windows):
    """The rolling windows are not lagged, so they include today's shock."""
    sq = pd.Series(eps) ** 2
    resid = sq / volref.GARCH().filter(params, eps) - 1
    cols = [resid]
    for w in windows:
        cols.append(resid * np.sqrt(sq.rolling(w).mean() / sq.mean()))  # slip
    return pd.concat(cols, axis=1).to_numpy()[max(windows) :]


def garch11_moments__wrong_2(params, eps, windows):
    """The instruments are divided by v instead of its square root."""
    v = np.mean(eps**2)
    u = eps**2 / volref.GARCH().filter(params, eps) - 1
    X = [np.ones(len(eps))]
    for w in windows:
        X.append(volref.moving_window_volatility(eps, w) / np.sqrt(252) / v)  # slip
    return (np.column_stack(X) * u[:, None])[max(windows) :]


def garch11_moments__wrong_3(params, eps, windows):
    """Two slips: the recursion starts at v, and the instruments lack their square root."""
    omega, alpha, beta = params
    avg = (eps**2).mean()
    h = [avg]  # slip
    for e in eps[:-1]:
        h.append(omega + alpha * e**2 + beta * h[-1])
    rows = []
    for t in range(max(windows), len(eps)):
        inst = [1] + [sum(eps[t - w : t] ** 2) / (w * avg) for w in windows]  # slip
        rows.append([(eps[t] ** 2 / h[t] - 1) * x for x in inst])
    return np.array(rows)


def gmm_objective__wrong_1(moments, weights):
    """The factor n is taken from the mean vector, so it is the number of moments."""
    mbar = moments.mean(axis=0)
    return len(mbar) * mbar @ weights @ mbar  # slip


def gmm_objective__wrong_2(moments, weights):
    """The quadratic form is summed day by day instead of applied to the mean."""
    q = 0.0
    for row in moments:
        q += row @ weights @ row  # slip
    return q


def gmm_objective__wrong_3(moments, weights):
    """The weighting matrix is inverted again, as if it were S."""
    g = np.mean(moments, 0)
    return float(moments.shape[0] * np.dot(g, np.linalg.solve(weights, g)))  # slip


def gmm_weights__wrong_1(moments):
    """np.cov subtracts the column means."""
    return np.linalg.inv(np.cov(moments.T, bias=True))  # slip


def gmm_weights__wrong_2(moments):
    """The power -1 inverts each element and not the matrix."""
    S = sum(np.outer(m, m) for m in moments) / len(moments)
    return S**-1  # slip


def gmm_weights__wrong_3(moments):
    """The division by n is outside the inverse."""
    n, M = moments.shape
    return np.linalg.inv(moments.T.dot(moments)) / n  # slip


def two_step_gmm__wrong_1(eps):
    """The weighting matrix is computed at the starting values and not the first estimate."""
    x0 = [0.1 * np.mean(eps**2), 0.1, 0.8]
    bnds = [(1e-6, None), (0, 1), (0, 0.999)]

    def Q(p, W):
        return gmm.objective(gmm.garch_moments(p, eps), W)

    first = optimize.minimize(Q, x0, args=(np.eye(5),), method="Nelder-Mead", bounds=bnds)
    W = gmm.efficient_weights(gmm.garch_moments(x0, eps))  # slip
    second = optimize.minimize(Q, first.x, args=(W,), method="Nelder-Mead", bounds=bnds)
    return tuple(second.x)


def two_step_gmm__wrong_2(eps):
    """The free numbers are returned without conversion to the parameters."""

    def natural(x):
        phi, share = special.expit(x[1:])
        return np.array([np.exp(x[0]), phi * share, phi * (1 - share)])

    free = np.array([np.log(0.1 * np.mean(eps**2)), special.logit(0.9), special.logit(1 / 9)])
    weight = np.identity(5)
    for step in range(2):
        free = optimize.minimize(
            lambda x: gmm.objective(gmm.garch_moments(natural(x), eps), weight),
            free,
            method="Nelder-Mead",
        ).x
        weight = gmm.efficient_weights(gmm.garch_moments(natural(free), eps))
    return free[0], free[1], free[2]  # slip


def two_step_gmm__wrong_3(eps):
    """The second step weights by S instead of its inverse."""

    def loss(theta, A):
        if min(theta) <= 0 or theta[1] + theta[2] >= 1:
            return 1e12
        return gmm.objective(gmm.garch_moments(theta, eps), A)

    guess = np.array([0.1 * (eps**2).mean(), 0.1, 0.8])
    theta1 = optimize.fmin(loss, guess, args=(np.eye(5),), disp=False)
    m = gmm.garch_moments(theta1, eps)
    A2 = m.T @ m / len(m)  # slip
    w, a, b = optimize.fmin(loss, theta1, args=(A2,), disp=False)
    return w, a, b


def hansen_j_test__wrong_1(moments, weights, n_params):
    """The objective, which already contains n, is multiplied by n again."""
    n, M = moments.shape
    J = n * gmm.objective(moments, weights)  # slip
    return J, M - n_params, stats.chi2.sf(J, M - n_params)


def hansen_j_test__wrong_2(moments, weights, n_params):
    """The p-value is the density instead of the upper tail."""
    avg = moments.mean(axis=0)
    stat = len(moments) * avg @ weights @ avg
    dof = len(avg) - n_params
    return stat, dof, stats.chi2(dof).pdf(stat)  # slip


def hansen_j_test__wrong_3(moments, weights, n_params):
    """Two slips: the degrees of freedom count rows, and the p-value is the lower tail."""
    j = gmm.objective(moments, weights)
    df = len(moments) - n_params  # slip
    pval = stats.chi2.cdf(j, df)  # slip
    return j, df, pval


def repaired_gmm__wrong_1(eps, start):
    """Instruments are added, but the normal fourth-moment condition is kept."""

    def mean_moments(params):
        z2 = eps**2 / volref.GARCH().filter(params, eps)
        good = gmm.garch_moments(params, eps).mean(axis=0)
        return np.append(good, np.mean(z2**2 - 3))  # slip

    bounds = ([1e-6, 0, 0], [10, 1, 0.999])
    return tuple(optimize.least_squares(mean_moments, start, bounds=bounds).x)


def repaired_gmm__wrong_2(eps, start):
    """The axis of the old code is kept, so the mean is across instruments and not days."""
    res = optimize.least_squares(
        lambda p: np.mean(gmm.garch_moments(p, eps), axis=1),  # slip
        start,
        bounds=([1e-6, 0, 0], [10, 1, 0.999]),
    )
    return tuple(res.x)


def repaired_gmm__wrong_3(eps, start):
    """Two slips: the instruments include today's shock, and the residual is z minus one."""
    s = pd.Series(eps**2 / np.mean(eps**2))
    inst = [np.ones(len(eps) - 63)]
    for w in (1, 5, 21, 63):
        inst.append(np.sqrt(s.rolling(w).mean()).values[63:])  # slip

    def conditions(theta):
        z = eps / np.sqrt(volref.GARCH().filter(theta, eps))
        return [np.mean((z[63:] - 1) * x) for x in inst]  # slip

    limits = ([1e-6, 0, 0], [10, 1, 0.999])
    return tuple(optimize.least_squares(conditions, start, bounds=limits).x)
