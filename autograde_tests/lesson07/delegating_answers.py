"""Answers that give the right numbers by handing the job to a library."""

import numpy as np
from arch import univariate
from scipy import stats
from statsmodels.stats import stattools
from statsmodels.tools import eval_measures

import volref


def calculate_standardized_residuals(returns, model, params, initial_variance):
    eps, variance = returns - params["mu"], np.empty(len(returns))
    omega, alpha, beta = params["omega"], params["alpha1"], params["beta1"]
    if model == "garch":
        process, theta = univariate.GARCH(), [omega, alpha, beta]
        backcast = (initial_variance - omega) / (alpha + beta)
    else:
        process, theta = univariate.EGARCH(o=1), [omega, alpha, params["gamma1"], beta]
        backcast = (np.log(initial_variance) - omega) / beta
    bounds = np.tile([1e-12, 1e12], (len(eps), 1))
    process.compute_variance(np.array(theta), eps, variance, backcast, bounds)
    return eps / np.sqrt(variance)


def information_criteria(loglik, k, n):
    return volref.information_criteria(loglik, k, n)


def information_criteria__statsmodels(loglik, k, n):
    return eval_measures.aic(loglik, n, k), eval_measures.bic(loglik, n, k)


def jarque_bera(x):
    test = volref.jarque_bera(x)
    return test.statistic, test.p_value


def jarque_bera__scipy(x):
    return tuple(stats.jarque_bera(x))


def jarque_bera__statsmodels(x):
    return stattools.jarque_bera(x)[:2]


def student_t_logpdf(z, nu):
    return volref.StudentT(nu).logpdf(z)


def student_t_logpdf__scipy(z, nu):
    return stats.t.logpdf(z, nu, scale=np.sqrt((nu - 2) / nu))


def student_t_logpdf__arch(z, nu):
    return univariate.StudentsT().loglikelihood([nu], z, np.ones(len(z)), individual=True)


def judge_models(fits):
    def passes(x):
        n, rho = len(x), np.asarray(volref.acf(x, 10))
        return n * (n + 2) * np.sum(rho**2 / (n - np.arange(1, 11))) <= stats.chi2.isf(0.05, 10)

    bic = {
        name: -2 * fit["loglik"] + fit["k"] * np.log(len(fit["eps"]))
        for name, fit in fits.items()
        if all(passes((fit["eps"] / np.sqrt(fit["variance"])) ** power) for power in (1, 2))
    }
    verdicts = {name: "adequate" if name in bic else "rejected" for name in fits}
    return verdicts | ({min(bic, key=bic.get): "chosen"} if bic else {})


def screen_for_arch(prices, lags):
    returns = np.diff(np.log(prices))
    if np.ptp(abs(returns - returns.mean())) == 0:
        return "cannot tell"
    n, squares = len(returns), (returns - returns.mean()) ** 2
    terms = [volref.autocorrelation(squares, k) ** 2 / (n - k) for k in range(1, lags + 1)]
    p_value = stats.chi2.sf(n * (n + 2) * sum(terms), lags)
    return "ARCH effect" if p_value < 0.05 else "no ARCH effect"
