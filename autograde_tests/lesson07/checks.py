"""Inputs, references and worked answers for ``07_diagnostics``."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy import special, stats

import volref
from autograde_tests import Case, exercise
from autograde_tests.inputs import garch11_params, market_returns, rounded
from volref.inputs import Array
from volref.variance.base import VarianceProcess

Named: TypeAlias = dict[str, float]
Fits: TypeAlias = dict[str, dict[str, Any]]

# 7.1


def residual_cases(rng: Generator) -> list[Case]:
    drawn = garch11_params(rng)
    garch = {"omega": drawn["omega"], "alpha1": drawn["alpha"], "beta1": drawn["beta"]}
    egarch = {
        "omega": rounded(rng, 0.005, 0.03),
        "alpha1": rounded(rng, 0.15, 0.25),
        "gamma1": rounded(rng, -0.12, -0.04),
        "beta1": rounded(rng, 0.9, 0.98),
    }
    small = {
        "garch": {"mu": 1.0, "omega": 0.2, "alpha1": 0.2, "beta1": 0.5},
        "egarch": {"mu": 1.0, "omega": 0.1, "alpha1": 0.2, "gamma1": -0.1, "beta1": 0.5},
    }
    by_hand: list[Case] = [
        {
            "returns": np.array([4.0, -1.0, 2.0]),
            "model": model,
            "params": params,
            "initial_variance": 4.0,
        }
        for model, params in small.items()
    ]
    return by_hand + [
        {
            "returns": market_returns(rng, 250),
            "model": model,
            "params": {"mu": rounded(rng, 0.02, 0.1), **params},
            "initial_variance": rounded(rng, 0.5, 2.5),
        }
        for model, params in [("garch", garch), ("egarch", egarch)]
    ]


def _variance(eps: Array, model: str, params: Named, initial_variance: float | None) -> Array:
    process = volref.GARCH() if model == "garch" else volref.EGARCH()
    return process.filter(params, eps, initial_variance=initial_variance)


@exercise(residual_cases, allowed=(VarianceProcess.filter,), plot="Standardised residual")
def calculate_standardized_residuals(
    returns: Array, model: str, params: Named, initial_variance: float
) -> Array:
    eps = returns - params["mu"]
    return eps / np.sqrt(_variance(eps, model, params, initial_variance))


@calculate_standardized_residuals.worked
def _(returns: Array, model: str, params: Named, initial_variance: float) -> Any:
    omega, alpha, beta = params["omega"], params["alpha1"], params["beta1"]
    shock = returns - params["mu"]
    variance = np.full(len(returns), initial_variance)
    for t in range(1, len(returns)):
        if model == "garch":
            variance[t] = omega + alpha * shock[t - 1] ** 2 + beta * variance[t - 1]
        else:
            z = shock[t - 1] / np.sqrt(variance[t - 1])
            g = alpha * (abs(z) - np.sqrt(2 / np.pi)) + params["gamma1"] * z
            log_variance = omega + g + beta * np.log(variance[t - 1])
            variance[t] = np.exp(log_variance)
    volatility = np.sqrt(variance)
    standardised_residual = shock / volatility
    return standardised_residual


# 7.2


def criteria_cases(rng: Generator) -> list[Case]:
    return [{"loglik": -100.0, "k": 4, "n": 100}] + [
        {
            "loglik": sign * rounded(rng, 500, 7000, 2),
            "k": int(rng.integers(2, 9)),
            "n": int(rng.integers(250, 5000)),
        }
        for sign in (-1, 1)  # decimal returns have a positive log-likelihood
    ]


@exercise(criteria_cases, parts=("aic", "bic"), forbidden=("statsmodels:aic", "statsmodels:bic"))
def information_criteria(loglik: float, k: int, n: int) -> tuple[float, float]:
    return volref.information_criteria(loglik, k, n)


@information_criteria.worked
def _(loglik: float, k: int, n: int) -> Any:
    misfit = -2 * loglik
    aic = misfit + 2 * k
    bic = misfit + k * np.log(n)
    return aic, bic


# 7.3


def normality_cases(rng: Generator) -> list[Case]:
    # Quantiles of an exponential, not draws: the p-value is then tiny for every seed.
    days = int(rng.integers(120, 180))
    skewed = np.log((rng.permutation(days) + 0.5) / days) * rounded(rng, 0.5, 2)
    return [
        {"x": np.array([0.0, 1.0, 1.0, 6.0])},
        {"x": rng.normal(rounded(rng, 1, 3), rounded(rng, 0.01, 0.5), 200)},
        {"x": market_returns(rng, 300)},
        {"x": skewed},
    ]


@exercise(
    normality_cases,
    parts=("statistic", "p_value"),
    allowed=(volref.skewness, volref.kurtosis),
    forbidden=("scipy:jarque_bera", "statsmodels:jarque_bera"),
    atol=1e-300,
)
def jarque_bera(x: Array) -> tuple[float, float]:
    test = volref.jarque_bera(x)
    return test.statistic, test.p_value


@jarque_bera.worked
def _(x: Array) -> Any:
    deviation = x - np.mean(x)
    standard_deviation = np.std(x)
    z = deviation / standard_deviation
    skewness = np.mean(z**3)
    kurtosis = np.mean(z**4)
    excess_kurtosis = kurtosis - 3
    statistic = len(x) * (skewness**2 / 6 + excess_kurtosis**2 / 24)
    p_value = stats.chi2.sf(statistic, 2)
    return statistic, p_value


# 7.4


def density_cases(rng: Generator) -> list[Case]:
    return [{"z": np.array([0.0, 1.0, -2.0]), "nu": 3.0}] + [
        {"z": rng.uniform(-8, 8, 40), "nu": rounded(rng, low, high, 2)}
        for low, high in [(2.1, 3), (4, 12), (400, 500)]
    ]


@exercise(density_cases, forbidden=("scipy:logpdf", "scipy:pdf"))
def student_t_logpdf(z: Array, nu: float) -> Array:
    return volref.StudentT(nu).logpdf(z)


@student_t_logpdf.worked
def _(z: Array, nu: float) -> Any:
    log_gamma_ratio = special.gammaln((nu + 1) / 2) - special.gammaln(nu / 2)
    constant = log_gamma_ratio - 0.5 * np.log(np.pi * (nu - 2))
    exponent = (nu + 1) / 2
    term_in_z = exponent * np.log(1 + z**2 / (nu - 2))
    log_density = constant - term_in_z
    return log_density


# 7.5

LAGS, LEVEL = 10, 0.05
PASSES, FAILS = (0.15, 1.0), (0.0, 0.005)
JUST_PASSES, JUST_FAILS = (0.055, 0.095), (0.03, 0.045)


def _p(x: Array, lags: int = LAGS) -> float:
    return volref.ljung_box(x, lags).p_value


def _p_values(x: Array, lags: int = LAGS) -> Array:
    """Ljung-Box as statsmodels has it: a row for each number of lags, and NaN for no answer."""
    d, n, k = x - x.mean(), len(x), np.arange(1, lags + 1)
    rho = np.array([d[lag:] @ d[:-lag] for lag in k]) / (d @ d)
    return special.chdtrc(k, n * (n + 2) * np.cumsum(rho**2 / (n - k)))


def _within(p: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= p <= limits[1]


def _clustered_variance(rng: Generator, days: int) -> Array:
    """A variance that rises and falls enough for any test to see."""
    return np.exp(2 * np.sin(np.arange(days) / rng.uniform(10, 20) + rng.uniform(0, 6)))


def _residuals(rng: Generator, days: int, kind: str) -> tuple[Array, Array]:
    """Shocks and variances, drawn again until the two tests come out as ``kind`` requires."""
    levels, squares = {
        "correct": (PASSES, PASSES),
        "constant": (PASSES, PASSES),
        "just passes": (PASSES, JUST_PASSES),
        "just fails": (PASSES, JUST_FAILS),
        "mean just passes": (JUST_PASSES, PASSES),
        "mean just fails": (JUST_FAILS, PASSES),
        "misses clusters": (PASSES, FAILS),
        "adds clusters": (PASSES, FAILS),
        "misses mean": (FAILS, PASSES),
    }[kind]
    while True:
        z, variance = rng.standard_normal(days), _clustered_variance(rng, days)
        if kind == "misses mean":
            z[1:] += 0.25 * z[:-1]
        elif kind == "misses clusters":
            z *= variance**0.25
        elif kind == "adds clusters":
            z /= np.sqrt(variance)
        elif kind == "constant":
            variance = np.full(days, rng.uniform(0.5, 2))
        on_z, on_squares = _p_values(z), _p_values(z**2)
        # In a narrow case, the test of lag 1 alone comes out the other way.
        if "just" in kind and (min(on_z[0], on_squares[0]) < LEVEL) != ("passes" in kind):
            continue
        if _within(on_squares[-1], squares) and _within(on_z[-1], levels):
            return z * np.sqrt(variance), variance


def verdict_cases(rng: Generator) -> list[Case]:
    # Each fit is (kind, k, gain in log-likelihood). A gain of 2 a parameter pays AIC but not BIC.
    comparisons = [
        [("correct", 4, 0), ("misses clusters", 5, 20)],
        [("correct", 4, 0), ("correct", 5, 2), ("correct", 3, -15)],
        [("correct", 4, 0), ("correct", 6, 12), ("misses mean", 5, 30)],
        [("constant", 2, 0), ("adds clusters", 4, 10)],
        [("just passes", 5, 10), ("just fails", 4, 20), ("correct", 4, 0)],
        [("mean just passes", 5, 10), ("mean just fails", 4, 20)],
        [("misses clusters", 2, 0), ("misses mean", 4, 25)],
    ]
    # A lone shock makes no pattern. The zigzag has the lower BIC, but predictable signs.
    lone, zigzag = np.r_[4.0, np.zeros(11)], np.r_[3.0, np.resize([-2.0, 2.0], 11)]
    by_eye = {
        name: {"eps": eps, "variance": np.ones(12), "loglik": loglik, "k": 2}
        for name, eps, loglik in [("zigzag", zigzag, -10.0), ("lone shock", lone, -20.0)]
    }
    cases = [{"fits": by_eye}]
    for comparison in comparisons:
        days, base, fits = int(rng.integers(300, 500)), rounded(rng, -700, -400, 1), {}
        for name, position in zip("ABC", rng.permutation(len(comparison)), strict=False):
            kind, k, gain = comparison[position]
            eps, variance = _residuals(rng, days, kind)
            fits[name] = {"eps": eps, "variance": variance, "loglik": base + gain, "k": k}
        cases.append({"fits": fits})
    # Two more parameters, and a gain so near their penalty that an n off by one changes the choice.
    for shift in (-0.5, 0.5):
        days, base, fits = int(rng.integers(100, 200)), rounded(rng, -300, -150, 1), {}
        gain = round(float(np.log(days + shift)), 4)
        for name, extra in zip("AB", rng.permutation(2).tolist(), strict=True):
            eps, variance = _residuals(rng, days, "correct")
            loglik, k = round(base + extra * gain, 4), 4 + 2 * extra
            fits[name] = {"eps": eps, "variance": variance, "loglik": loglik, "k": k}
        # In both orders, so that the best is once the first adequate model and once the last.
        cases += [{"fits": fits}, {"fits": dict(reversed(fits.items()))}]
    return cases


def _z(fit: dict[str, Any]) -> Array:
    return fit["eps"] / np.sqrt(fit["variance"])


@exercise(verdict_cases, allowed=(volref.ljung_box, volref.information_criteria))
def judge_models(fits: Fits) -> dict[str, str]:
    bic = {
        name: volref.information_criteria(fit["loglik"], fit["k"], len(fit["eps"]))[1]
        for name, fit in fits.items()
        if min(_p(_z(fit)), _p(_z(fit) ** 2)) >= LEVEL
    }
    verdicts = {name: "adequate" if name in bic else "rejected" for name in fits}
    if bic:
        verdicts[min(bic, key=lambda name: bic[name])] = "chosen"
    return verdicts


@judge_models.worked
def _(fits: Fits) -> Any:
    label, bic = {}, {}
    for name, fit in fits.items():
        z = fit["eps"] / np.sqrt(fit["variance"])
        p_value_of_z = volref.ljung_box(z, 10).p_value
        p_value_of_squares = volref.ljung_box(z**2, 10).p_value
        if p_value_of_z < 0.05 or p_value_of_squares < 0.05:
            label[name] = "rejected"
        else:
            label[name] = "adequate"
            bic[name] = -2 * fit["loglik"] + fit["k"] * np.log(len(z))
    if bic:
        best = min(bic, key=lambda name: bic[name])
        label[best] = "chosen"
    return label


# 7.6

FOUND, NOT_FOUND, UNKNOWN = "ARCH effect", "no ARCH effect", "cannot tell"


def _prices(rng: Generator, lags: int, clustered: bool, drift: float) -> Array:
    """Prices on which the test is clear either way, with no autocorrelation in the returns."""
    while True:
        days = int(rng.integers(250, 400))
        eps = rng.standard_normal(days)
        if clustered:
            eps *= np.sqrt(_clustered_variance(rng, days))
        p = _p((eps - eps.mean()) ** 2, lags)
        if _within(p, FAILS if clustered else PASSES) and _within(_p(eps, lags), PASSES):
            returns = drift * (1 + eps / 50) if drift else eps
            return rounded(rng, 20, 200) * np.exp(np.cumsum(np.r_[0, returns]) / 100)


def _p_or_nan(x: Array, lags: int) -> float:
    return float(_p_values(x, lags)[-1])


def _squares(prices: Array) -> Array:
    returns = 100 * np.diff(np.log(prices))
    return (returns - returns.mean()) ** 2


def _simple_squares(prices: Array) -> Array:
    returns = prices[1:] / prices[:-1] - 1
    return (returns - returns.mean()) ** 2


def _disputed(
    rng: Generator, limits: tuple[float, float], slip: Callable[[Array, int], float]
) -> Case:
    """Volatile prices whose p-value is within ``limits``, while ``slip`` gives the other result."""
    while True:
        prices, lags = 50 * np.exp(np.cumsum(rng.normal(0, 0.2, 80))), int(rng.integers(3, 7))
        p = _p_or_nan(_squares(prices), lags)
        if _within(p, limits) and (slip(prices, lags) < LEVEL) != (p < LEVEL):
            return {"prices": prices, "lags": lags}


def _bouncing(rng: Generator) -> Case:
    """A price that alternates between two values: the squares are equal, but their mean rounds.

    Both facts hold for each usual way of computing returns. So an exact comparison of the squares
    passes, and an answer that waits for a NaN or for a variance of zero does not.
    """
    while True:
        low, days = rounded(rng, 5, 200, 2), 2 * int(rng.integers(15, 150))
        prices = np.resize([low, round(low + rounded(rng, 0.05, 2, 2), 2)], days + 1)
        logs = np.log(prices)
        ways = [np.diff(logs), np.log(prices[1:] / prices[:-1])]
        ways += [100 * ways[0], 100 * ways[1], np.diff(100 * logs)]
        squares = [(returns - returns.mean()) ** 2 for returns in ways]
        if all(np.ptp(x) == 0 and x.mean() != x[0] for x in squares):
            return {"prices": prices, "lags": int(rng.integers(3, 13))}


def screen_cases(rng: Generator) -> list[Case]:
    # With a steady drift, as on a deposit, an invented return of zero is an enormous shock.
    kinds = [(True, 0.0), (False, 0.0)] * 5 + [(True, 0.02), (False, 0.02)]
    cases: list[Case] = []
    for clustered, drift in kinds:
        lags = int(rng.integers(3, 13))
        cases.append({"prices": _prices(rng, lags, clustered, drift), "lags": lags})
    for limits in (JUST_FAILS, JUST_PASSES):
        cases += [
            _disputed(rng, limits, lambda prices, lags: _p_or_nan(_squares(prices), 1)),
            _disputed(rng, limits, lambda prices, lags: _p_or_nan(_squares(prices), LAGS)),
            _disputed(rng, limits, lambda prices, lags: _p_or_nan(_simple_squares(prices), lags)),
        ]
    for days, lags in [(10, 2), (60, 5), (250, 10)]:
        cases.append({"prices": np.full(days, float(rng.integers(2, 90))), "lags": lags})
    # A ratio of two and 16 returns keep the squares equal to their mean, to the last bit.
    cases.append({"prices": np.resize([1.0, 2.0], 17), "lags": 3})
    cases += [_bouncing(rng) for _ in range(3)]
    # Returns of two sizes whose shocks have one size, to the last bit. Then the reverse: with one
    # more rise than falls, the mean is not zero.
    cases.append({"prices": np.array([1.0, 1.0, 2.0, 2.0, 4.0]), "lags": 2})
    days = 2 * int(rng.integers(10, 20))
    cases.append({"prices": np.resize([50.0, rounded(rng, 52, 60, 1)], days), "lags": 3})
    # In percent, these squares are all below 1e-8, and rounding moves them by about 1e-17.
    for clustered in (True, False):
        lags = int(rng.integers(3, 13))
        prices = _prices(rng, lags, clustered, 0.0)
        shrunk = (prices / prices[0]) ** np.sqrt(9e-9 / _squares(prices).max())
        cases.append({"prices": shrunk, "lags": lags})
    return cases


@exercise(screen_cases, allowed=(volref.ljung_box, volref.log_returns))
def screen_for_arch(prices: Array, lags: int) -> str:
    returns = volref.log_returns(prices)
    eps = returns - returns.mean()
    if np.ptp(np.abs(eps)) < 1e-10:  # rounding moves a percent return by about 1e-13
        return UNKNOWN
    return FOUND if _p(eps**2, lags) < LEVEL else NOT_FOUND


@screen_for_arch.worked
def _(prices: Array, lags: int) -> Any:
    returns = 100 * np.diff(np.log(prices))
    shock = returns - np.mean(returns)
    squares = shock**2
    squares_are_equal = np.ptp(np.abs(shock)) < 1e-10
    if squares_are_equal:
        return "cannot tell"
    p_value = volref.ljung_box(squares, lags).p_value
    return "ARCH effect" if p_value < 0.05 else "no ARCH effect"
