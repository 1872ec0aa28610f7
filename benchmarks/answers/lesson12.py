import numpy as np
import pandas as pd
from scipy import optimize, special, stats
from statsmodels.sandbox.regression.gmm import GMM

import volref
from autograde_tests import checker
from volref import gmm, plots


def garch11_moments(params, eps, windows):
    eps = np.asarray(eps)
    sq = pd.Series(eps**2)
    u = eps**2 / volref.GARCH().filter(params, eps) - 1
    x = [np.ones(len(eps))]
    x += [np.sqrt(sq.rolling(w).mean().shift(1) / sq.mean()).to_numpy() for w in windows]
    return (np.column_stack(x) * u[:, None])[max(windows) :]


def gmm_objective(moments, weights):
    m = moments.mean(axis=0)
    return float(len(moments) * m @ weights @ m)


def gmm_weights(moments):
    return np.linalg.inv(moments.T @ moments / len(moments))


def garch11_moments__wrong_1(
    params: np.ndarray, eps: np.ndarray, windows: tuple[int, ...]
) -> np.ndarray:
    """The rolling windows are not shifted, so they include today's shock."""
    sq = pd.Series(eps**2)
    resid = sq / volref.GARCH().filter(params, eps) - 1
    table = pd.DataFrame({"const": resid})
    for w in windows:
        table[w] = resid * np.sqrt(sq.rolling(w).mean() / sq.mean())  # slip
    return table.iloc[max(windows) :].to_numpy()


def garch11_moments__wrong_2(
    params: np.ndarray, eps: np.ndarray, windows: tuple[int, ...]
) -> np.ndarray:
    """The instruments are divided by v instead of its square root."""
    v = np.mean(eps**2)
    u = eps**2 / volref.GARCH().filter(params, eps) - 1
    cols = [u]
    for w in windows:
        x = volref.moving_window_volatility(eps, w) / np.sqrt(252) / v  # slip
        cols.append(u * x)
    return np.column_stack(cols)[max(windows) :]


def garch11_moments__wrong_3(
    params: np.ndarray, eps: np.ndarray, windows: tuple[int, ...]
) -> np.ndarray:
    """Two slips: the recursion starts at v, and the window sums are not divided by their length."""
    omega, alpha, beta = params
    v = (eps**2).mean()
    h = [v]  # slip
    for e in eps[:-1]:
        h.append(omega + alpha * e**2 + beta * h[-1])
    rows = []
    for t in range(max(windows), len(eps)):
        inst = [1.0] + [np.sqrt(np.sum(eps[t - w : t] ** 2) / v) for w in windows]  # slip
        rows.append((eps[t] ** 2 / h[t] - 1) * np.array(inst))
    return np.array(rows)


def gmm_objective__wrong_1(moments: np.ndarray, weights: np.ndarray) -> float:
    """The multiplier is the number of moments instead of the number of days."""
    mbar = moments.mean(axis=0)
    n = len(mbar)  # slip
    return float(n * mbar @ weights @ mbar)


def gmm_objective__wrong_2(moments: np.ndarray, weights: np.ndarray) -> float:
    """It sums each day's quadratic form instead of taking the form of the mean."""
    q = 0.0
    for row in moments:
        q += row.dot(weights).dot(row)  # slip
    return q


def gmm_objective__wrong_3(moments: np.ndarray, weights: np.ndarray) -> float:
    """The weighting matrix is inverted as if it were S."""
    g = np.mean(moments, 0)
    return moments.shape[0] * np.dot(g, np.linalg.solve(weights, g))  # slip


def gmm_weights__wrong_1(moments: np.ndarray) -> np.ndarray:
    """It uses a covariance, which subtracts the column means."""
    return np.linalg.inv(pd.DataFrame(moments).cov(ddof=0).values)  # slip


def gmm_weights__wrong_2(moments: np.ndarray) -> np.ndarray:
    """The inverse is taken element by element."""
    S = sum(np.outer(m, m) for m in moments) / len(moments)
    return S**-1  # slip


def gmm_weights__wrong_3(moments: np.ndarray) -> np.ndarray:
    """The division by n is outside the inverse."""
    n = moments.shape[0]
    return np.linalg.inv(moments.T @ moments) / n  # slip


def two_step_gmm__wrong_1(eps: np.ndarray) -> tuple[float, float, float]:
    """The second step's weights are computed at the starting values instead of the first estimate."""
    x0 = [0.1 * np.mean(eps**2), 0.1, 0.8]
    box = [(1e-6, None), (0, 1), (0, 0.999)]

    def Q(p, W):
        return gmm.objective(gmm.garch_moments(p, eps), W)

    first = optimize.minimize(Q, x0, args=(np.eye(5),), bounds=box, method="Nelder-Mead")
    W2 = gmm.efficient_weights(gmm.garch_moments(x0, eps))  # slip
    second = optimize.minimize(Q, first.x, args=(W2,), bounds=box, method="Nelder-Mead")
    return tuple(second.x)


def two_step_gmm__wrong_2(eps: np.ndarray) -> tuple[float, float, float]:
    """The free numbers are returned without being converted to parameters."""

    def unpack(x):
        p, share = special.expit(x[1]), special.expit(x[2])
        return np.array([np.exp(x[0]), p * share, p * (1 - share)])

    free = np.array([np.log(0.1 * np.mean(eps**2)), special.logit(0.9), special.logit(1 / 9)])
    W = np.identity(5)
    for step in range(2):
        free = optimize.minimize(
            lambda x: gmm_objective(gmm.garch_moments(unpack(x), eps), W),
            free,
            method="Nelder-Mead",
        ).x
        W = gmm_weights(gmm.garch_moments(unpack(free), eps))
    return tuple(free)  # slip


def two_step_gmm__wrong_3(eps: np.ndarray) -> tuple[float, float, float]:
    """Two slips: the five-day window is left out, and the second search still uses the identity matrix."""
    wins = (1, 21, 63)  # slip
    ident = np.eye(len(wins) + 1)
    bnds = [(1e-6, 10), (1e-6, 0.5), (0.3, 0.99)]
    res1 = optimize.minimize(
        lambda th: gmm_objective(garch11_moments(th, eps, wins), ident),
        [0.1 * np.mean(eps**2), 0.1, 0.8],
        bounds=bnds,
    )
    W_opt = gmm_weights(garch11_moments(res1.x, eps, wins))
    res2 = optimize.minimize(
        lambda th: gmm_objective(garch11_moments(th, eps, wins), ident), res1.x, bounds=bnds
    )  # slip
    omega, alpha, beta = res2.x
    return omega, alpha, beta


def hansen_j_test__wrong_1(
    moments: np.ndarray, weights: np.ndarray, n_params: int
) -> tuple[float, int, float]:
    """Q is multiplied by n a second time."""
    n, M = moments.shape
    J = n * gmm.objective(moments, weights)  # slip
    return J, M - n_params, stats.chi2.sf(J, M - n_params)


def hansen_j_test__wrong_2(
    moments: np.ndarray, weights: np.ndarray, n_params: int
) -> tuple[float, int, float]:
    """The degrees of freedom count the days rather than the moment conditions."""
    stat = gmm_objective(moments, weights)
    dof = len(moments) - n_params  # slip
    return stat, dof, stats.chi2(dof).sf(stat)


def hansen_j_test__wrong_3(
    moments: np.ndarray, weights: np.ndarray, n_params: int
) -> tuple[float, int, float]:
    """Two slips: the weights are recomputed from the moments, and the p-value is the lower tail."""
    avg = moments.mean(axis=0)
    W = gmm_weights(moments)  # slip
    j = len(moments) * avg @ W @ avg
    df = avg.size - n_params
    p = stats.chi2.cdf(j, df)  # slip
    return j, df, p


def repaired_gmm__wrong_1(eps: np.ndarray, start: np.ndarray) -> tuple[float, float, float]:
    """Instruments are added but the normal fourth-moment condition is kept."""

    def mean_moments(params):
        z2 = eps**2 / volref.GARCH().filter(params, eps)
        m = gmm.garch_moments(params, eps).mean(axis=0)
        return np.append(m, np.mean(z2**2 - 3))  # slip

    bounds = ([1e-6, 0, 0], [10, 1, 0.999])
    return tuple(optimize.least_squares(mean_moments, start, bounds=bounds).x)


def repaired_gmm__wrong_2(eps: np.ndarray, start: np.ndarray) -> tuple[float, float, float]:
    """The moment matrix is averaged across columns, keeping the original axis."""

    def f(theta):
        return np.mean(gmm.garch_moments(theta, eps), axis=1)  # slip

    sol = optimize.least_squares(f, start, bounds=([1e-6, 0, 0], [10, 1, 0.999]))
    return tuple(sol.x)


def repaired_gmm__wrong_3(eps: np.ndarray, start: np.ndarray) -> tuple[float, float, float]:
    """Two slips: the instruments include today's shock, and the residual uses z instead of its square."""
    sq = pd.Series(eps**2)
    inst = [np.ones(len(eps))]
    for w in (1, 5, 21, 63):
        inst.append(np.sqrt(sq.rolling(w).mean() / sq.mean()).values)  # slip
    inst = np.array(inst)[:, 63:]

    def mean_moments(params):
        z = eps / np.sqrt(volref.GARCH().filter(params, eps))
        return np.mean(inst * (z[63:] - 1), axis=1)  # slip

    bounds = ([1e-6, 0, 0], [10, 1, 0.999])
    return tuple(optimize.least_squares(mean_moments, start, bounds=bounds).x)
