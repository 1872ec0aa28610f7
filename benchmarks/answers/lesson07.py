import numpy as np
import pandas as pd
from arch import arch_model
from scipy import special, stats
from statsmodels.stats.diagnostic import acorr_ljungbox

import volref
from autograde_tests import checker
from volref import plots


def calculate_standardized_residuals__wrong_1(
    returns: np.ndarray, model: str, params: dict, initial_variance: float
) -> np.ndarray:
    """Filters the raw returns instead of the shocks."""
    process = volref.GARCH() if model == "garch" else volref.EGARCH()
    h = process.filter(params, returns, initial_variance=initial_variance)  # slip
    return (returns - params["mu"]) / np.sqrt(h)


def calculate_standardized_residuals__wrong_2(
    returns: np.ndarray, model: str, params: dict, initial_variance: float
) -> np.ndarray:
    """Reads gamma1 before looking at the model, although GARCH has none."""
    mu, w, a, b = (params[k] for k in ["mu", "omega", "alpha1", "beta1"])
    g = params["gamma1"]  # slip
    v, out = initial_variance, []
    for r in returns:
        z = (r - mu) / np.sqrt(v)
        out.append(z)
        if model == "garch":
            v = w + a * (r - mu) ** 2 + b * v
        else:
            v = np.exp(w + a * (abs(z) - np.sqrt(2 / np.pi)) + g * z + b * np.log(v))
    return np.array(out)


def calculate_standardized_residuals__wrong_3(
    returns: np.ndarray, model: str, params: dict, initial_variance: float
) -> np.ndarray:
    """Two slips: inverts the fraction in E|z|, and divides the final shocks by the variance."""
    p = params
    e = returns - p["mu"]
    s2 = np.full(len(e), float(initial_variance))
    c = np.sqrt(np.pi / 2)  # slip
    for t in range(1, len(e)):
        if model == "egarch":
            u = e[t - 1] / s2[t - 1] ** 0.5
            s2[t] = np.exp(
                p["omega"]
                + p["alpha1"] * (abs(u) - c)
                + p["gamma1"] * u
                + p["beta1"] * np.log(s2[t - 1])
            )
        else:
            s2[t] = p["omega"] + p["alpha1"] * e[t - 1] ** 2 + p["beta1"] * s2[t - 1]
    return e / s2  # slip


def information_criteria__wrong_1(loglik: float, k: int, n: int) -> tuple[float, float]:
    """Keeps the factor 2 of AIC in the penalty of BIC."""
    aic = -2 * loglik + 2 * k
    bic = -2 * loglik + 2 * k * np.log(n)  # slip
    return aic, bic


def information_criteria__wrong_2(loglik: float, k: int, n: int) -> tuple[float, float]:
    """Takes the logarithm of what is already a log-likelihood."""
    deviance = -2 * np.log(loglik)  # slip
    return deviance + 2 * k, deviance + k * np.log(n)


def information_criteria__wrong_3(loglik: float, k: int, n: int) -> tuple[float, float]:
    """Adds one parameter for the mean, which k already counts."""
    n_params = k + 1  # slip
    return tuple(c * n_params - 2 * loglik for c in (2, np.log(n)))


def jarque_bera__wrong_1(x: np.ndarray) -> tuple[float, float]:
    """Subtracts 3 from SciPy's kurtosis, which is already the excess."""
    S, K = stats.skew(x), stats.kurtosis(x)
    jb = len(x) / 6 * (S**2 + (K - 3) ** 2 / 4)  # slip
    return jb, stats.chi2.sf(jb, 2)


def jarque_bera__wrong_2(x: np.ndarray) -> tuple[float, float]:
    """Omits the brackets around 6/n and 24/n."""
    n = len(x)
    skew, kurt = volref.skewness(x), volref.kurtosis(x)
    stat = skew**2 / 6 / n + (kurt - 3) ** 2 / 24 / n  # slip
    return stat, stats.chi2.sf(stat, df=2)


def jarque_bera__wrong_3(x: np.ndarray) -> tuple[float, float]:
    """Two slips: standardises with the pandas divisor n - 1, and uses 1 - cdf for the p-value."""
    s = pd.Series(x)
    u = (s - s.mean()) / s.std()  # slip
    value = len(s) * ((u**3).mean() ** 2 / 6 + ((u**4).mean() - 3) ** 2 / 24)
    return value, 1 - stats.chi2.cdf(value, 2)  # slip


def student_t_logpdf__wrong_1(z: np.ndarray, nu: float) -> np.ndarray:
    """Rescales the argument but forgets the Jacobian."""
    s = np.sqrt((nu - 2) / nu)
    x = z / s
    const = special.gammaln((nu + 1) / 2) - special.gammaln(nu / 2) - 0.5 * np.log(np.pi * nu)
    return const - (nu + 1) / 2 * np.log1p(x**2 / nu)  # slip


def student_t_logpdf__wrong_2(z: np.ndarray, nu: float) -> np.ndarray:
    """Loses the brackets of the denominator, so its square-root term is added."""
    top = special.gammaln((nu + 1) / 2)
    c = top - special.gammaln(nu / 2) + np.log(np.sqrt(np.pi * (nu - 2)))  # slip
    return np.array([c - 0.5 * (nu + 1) * np.log(1 + v * v / (nu - 2)) for v in z])


def student_t_logpdf__wrong_3(z: np.ndarray, nu: float) -> np.ndarray:
    """Divides the log gammas instead of subtracting them."""
    ratio = special.gammaln((nu + 1) / 2) / special.gammaln(nu / 2)  # slip
    kernel = -(nu + 1) / 2 * np.log(1 + np.square(z) / (nu - 2))
    return ratio - np.log(np.pi * (nu - 2)) / 2 + kernel


def judge_models__wrong_1(fits: dict[str, dict]) -> dict[str, str]:
    """Never updates the best BIC, so the last model that passes is chosen."""
    labels, best, best_bic = {}, None, np.inf
    for name, f in fits.items():
        z = f["eps"] / np.sqrt(f["variance"])
        if volref.ljung_box(z, 10).p_value < 0.05 or volref.ljung_box(z**2, 10).p_value < 0.05:
            labels[name] = "rejected"
            continue
        labels[name] = "adequate"
        bic = -2 * f["loglik"] + f["k"] * np.log(len(z))
        if bic < best_bic:
            best = name  # slip
    if best is not None:
        labels[best] = "chosen"
    return labels


def judge_models__wrong_2(fits: dict[str, dict]) -> dict[str, str]:
    """Applies `or` to the two p-values before comparing, so the squares are ignored."""
    result, scores = {}, {}
    for key, m in fits.items():
        res = m["eps"] / m["variance"] ** 0.5
        p1, p2 = volref.ljung_box(res, 10).p_value, volref.ljung_box(res**2, 10).p_value
        if (p1 or p2) < 0.05:  # slip
            result[key] = "rejected"
        else:
            result[key] = "adequate"
            scores[key] = volref.information_criteria(m["loglik"], m["k"], len(res))[1]
    if scores:
        result[min(scores, key=scores.get)] = "chosen"
    return result


def judge_models__wrong_3(fits: dict[str, dict]) -> dict[str, str]:
    """Two slips: takes n as the length of the dict, and does not handle all models being rejected."""
    rows = {}
    for name, fit in fits.items():
        z = fit["eps"] / np.sqrt(fit["variance"])
        p = min(volref.ljung_box(v, 10).p_value for v in (z, z**2))
        rows[name] = {"p": p, "bic": -2 * fit["loglik"] + fit["k"] * np.log(len(fit))}  # slip
    df = pd.DataFrame(rows).T
    df["label"] = np.where(df["p"] < 0.05, "rejected", "adequate")
    df.loc[df.loc[df["p"] >= 0.05, "bic"].idxmin(), "label"] = "chosen"  # slip
    return df["label"].to_dict()


def screen_for_arch__wrong_1(prices: np.ndarray, lags: int) -> str:
    """Fills the first missing return with zero instead of dropping it."""
    r = 100 * np.log(pd.Series(prices)).diff().fillna(0)  # slip
    sq = (r - r.mean()) ** 2
    if sq.max() - sq.min() <= 1e-9 * sq.max():
        return "cannot tell"
    p = acorr_ljungbox(sq, lags=[lags])["lb_pvalue"].iloc[0]
    return "ARCH effect" if p < 0.05 else "no ARCH effect"


def screen_for_arch__wrong_2(prices: np.ndarray, lags: int) -> str:
    """Two slips: uses the default absolute tolerance on decimal squares, and reads the p-value of lag 1."""
    ret = np.diff(np.log(prices))
    e2 = (ret - ret.mean()) ** 2
    if np.allclose(e2, e2[0]):  # slip
        return "cannot tell"
    pval = acorr_ljungbox(e2, lags=lags)["lb_pvalue"].iloc[0]  # slip
    if pval < 0.05:
        return "ARCH effect"
    return "no ARCH effect"


def screen_for_arch__wrong_3(prices: np.ndarray, lags: int) -> str:
    """Checks whether the returns are constant instead of their squares."""
    returns = 100 * np.diff(np.log(prices))
    if np.allclose(returns, returns[0], rtol=1e-9, atol=0):  # slip
        return "cannot tell"
    squares = (returns - np.mean(returns)) ** 2
    significant = acorr_ljungbox(squares, lags=[lags])["lb_pvalue"].iloc[-1] < 0.05
    return "ARCH effect" if significant else "no ARCH effect"
