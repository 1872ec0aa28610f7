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
    """Feeds the returns to the filter instead of the shocks."""
    process = volref.GARCH() if model == "garch" else volref.EGARCH()
    var = process.filter(params, returns, initial_variance=initial_variance)  # slip
    return (returns - params["mu"]) / np.sqrt(var)


def calculate_standardized_residuals__wrong_2(
    returns: np.ndarray, model: str, params: dict, initial_variance: float
) -> np.ndarray:
    """In EGARCH, beta multiplies the variance instead of its log."""
    e = returns - params["mu"]
    w, a, b = params["omega"], params["alpha1"], params["beta1"]
    h = np.full(len(e), float(initial_variance))
    for t in range(1, len(e)):
        if model == "garch":
            h[t] = w + a * e[t - 1] ** 2 + b * h[t - 1]
        else:
            z = e[t - 1] / np.sqrt(h[t - 1])
            news = a * (abs(z) - np.sqrt(2 / np.pi)) + params["gamma1"] * z
            h[t] = np.exp(w + news + b * h[t - 1])  # slip
    return e / np.sqrt(h)


def calculate_standardized_residuals__wrong_3(
    returns: np.ndarray, model: str, params: dict, initial_variance: float
) -> np.ndarray:
    """Two slips: GARCH uses the squared z instead of the squared shock, and EGARCH centres on sqrt(pi / 2)."""
    p, s2, out = params, initial_variance, []
    for r in returns:
        z = (r - p["mu"]) / s2**0.5
        out.append(z)
        if model == "egarch":
            size = abs(z) - np.sqrt(np.pi / 2)  # slip
            s2 = np.exp(p["omega"] + p["alpha1"] * size + p["gamma1"] * z + p["beta1"] * np.log(s2))
        else:
            s2 = p["omega"] + p["alpha1"] * z**2 + p["beta1"] * s2  # slip
    return np.array(out)


def information_criteria__wrong_1(loglik: float, k: int, n: int) -> tuple[float, float]:
    """Adds one parameter for the mean, which k already includes."""
    npar = k + 1  # slip
    return -2 * loglik + 2 * npar, -2 * loglik + npar * np.log(n)


def information_criteria__wrong_2(loglik: float, k: int, n: int) -> tuple[float, float]:
    """Carries AIC's factor of 2 into BIC's penalty."""
    aic = 2 * (k - loglik)
    bic = 2 * (k * np.log(n) - loglik)  # slip
    return aic, bic


def information_criteria__wrong_3(loglik: float, k: int, n: int) -> tuple[float, float]:
    """Takes the logarithm of the log-likelihood again."""
    deviance = -2 * np.log(loglik)  # slip
    return tuple(deviance + k * np.array([2, np.log(n)]))


def jarque_bera__wrong_1(x: np.ndarray) -> tuple[float, float]:
    """Subtracts 3 from SciPy's kurtosis, which is already the excess."""
    S = stats.skew(x)
    K = stats.kurtosis(x)  # slip
    jb = len(x) / 6 * (S**2 + (K - 3) ** 2 / 4)
    return jb, stats.chi2.sf(jb, 2)


def jarque_bera__wrong_2(x: np.ndarray) -> tuple[float, float]:
    """Standardises with pandas' standard deviation, which divides by n - 1."""
    s = pd.Series(x)
    u = (s - s.mean()) / s.std()  # slip
    stat = s.size * ((u**3).mean() ** 2 / 6 + ((u**4).mean() - 3) ** 2 / 24)
    return stat, stats.chi2.sf(stat, df=2)


def jarque_bera__wrong_3(x: np.ndarray) -> tuple[float, float]:
    """Two slips: leaves the skewness unsquared, and returns the density as the p-value."""
    n = len(x)
    first = volref.skewness(x) / (6 / n)  # slip
    second = (volref.kurtosis(x) - 3) ** 2 / (24 / n)
    return first + second, stats.chi2.pdf(first + second, 2)  # slip


def student_t_logpdf__wrong_1(z: np.ndarray, nu: float) -> np.ndarray:
    """Keeps the ordinary t's nu under the square root in the constant."""
    c = special.gammaln((nu + 1) / 2) - special.gammaln(nu / 2)
    c -= 0.5 * np.log(np.pi * nu)  # slip
    return c - (nu + 1) / 2 * np.log1p(z**2 / (nu - 2))


def student_t_logpdf__wrong_2(z: np.ndarray, nu: float) -> np.ndarray:
    """Divides the two log gammas instead of subtracting them."""
    ratio = special.gammaln(0.5 * (nu + 1)) / special.gammaln(0.5 * nu)  # slip
    root = np.log(np.sqrt(np.pi * (nu - 2)))
    return np.array([ratio - root - 0.5 * (nu + 1) * np.log(1 + v * v / (nu - 2)) for v in z])


def student_t_logpdf__wrong_3(z: np.ndarray, nu: float) -> np.ndarray:
    """Adds the log of the scale instead of subtracting it."""
    s = np.sqrt((nu - 2) / nu)
    x = z / s
    log_g = (
        special.gammaln((nu + 1) / 2)
        - special.gammaln(nu / 2)
        - np.log(np.pi * nu) / 2
        - (nu + 1) / 2 * np.log(1 + x**2 / nu)
    )
    return log_g + np.log(s)  # slip


def judge_models__wrong_1(fits: dict[str, dict]) -> dict[str, str]:
    """Never updates the best BIC, so the last passing model is chosen."""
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
    """Finds the lowest BIC among all the models, and chooses it only if it passes."""
    rows = {}
    for key, m in fits.items():
        u = m["eps"] / m["variance"] ** 0.5
        p = min(volref.ljung_box(v, 10).p_value for v in (u, u**2))
        rows[key] = {"p": p, "bic": m["k"] * np.log(len(u)) - 2 * m["loglik"]}
    df = pd.DataFrame(rows).T
    df["label"] = "adequate"
    df.loc[df["bic"].idxmin(), "label"] = "chosen"  # slip
    df.loc[df["p"] < 0.05, "label"] = "rejected"
    return df["label"].to_dict()


def judge_models__wrong_3(fits: dict[str, dict]) -> dict[str, str]:
    """Two slips: standardises by the variance, and takes n as the number of models."""

    def passes(d):
        z = d["eps"] / d["variance"]  # slip
        return all(volref.ljung_box(z**power, 10).p_value >= 0.05 for power in (1, 2))

    scores = {
        name: -2 * d["loglik"] + d["k"] * np.log(len(fits))  # slip
        for name, d in fits.items()
        if passes(d)
    }
    result = {name: "adequate" if name in scores else "rejected" for name in fits}
    if scores:
        result[min(scores, key=scores.get)] = "chosen"
    return result


def screen_for_arch__wrong_1(prices: np.ndarray, lags: int) -> str:
    """The default absolute tolerance treats all tiny squares as equal."""
    r = np.diff(np.log(prices))
    sq = (r - r.mean()) ** 2
    if np.allclose(sq, sq[0]):  # slip
        return "cannot tell"
    return "ARCH effect" if volref.ljung_box(sq, lags).p_value < 0.05 else "no ARCH effect"


def screen_for_arch__wrong_2(prices: np.ndarray, lags: int) -> str:
    """Two slips: fills the missing first return with zero, and reads the p-value of lag 1 only."""
    returns = 100 * np.log(pd.Series(prices)).diff().fillna(0)  # slip
    squares = (returns - returns.mean()) ** 2
    if squares.max() - squares.min() <= 1e-9 * squares.max():
        return "cannot tell"
    p_value = acorr_ljungbox(squares, lags=lags)["lb_pvalue"].iloc[0]  # slip
    return "ARCH effect" if p_value < 0.05 else "no ARCH effect"


def screen_for_arch__wrong_3(prices: np.ndarray, lags: int) -> str:
    """Checks whether the shocks are all equal instead of their squares."""
    ret = 100 * np.log(prices[1:] / prices[:-1])
    shock = ret - np.mean(ret)
    if np.ptp(shock) <= 1e-9 * np.abs(ret).max():  # slip
        return "cannot tell"
    table = acorr_ljungbox(shock**2, lags=[lags])
    if table["lb_pvalue"].iloc[0] < 0.05:
        return "ARCH effect"
    return "no ARCH effect"
