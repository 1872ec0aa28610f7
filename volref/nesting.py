"""Models that are special cases of others: testing one, and renaming it (lesson 10)."""

from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd
from scipy import special

from volref.fitting.comparison import require_same_returns
from volref.inputs import Params, as_count, as_params
from volref.numerics.constraints import MAX_PERSISTENCE
from volref.results.fitted import FitResult
from volref.stats.hypothesis_tests import HypothesisTest
from volref.variance.aparch import APARCH

__all__ = ["aparch_to_gjr", "aparch_to_tgarch", "likelihood_ratio", "likelihood_ratio_from_logliks"]

# Two searches for the same peak end this close, so a smaller difference is no difference.
TIE = 1e-5
# The most log-likelihood, per day, that we put down to a search stopping at MAX_PERSISTENCE.
SHORTFALL = 10 * (1 - MAX_PERSISTENCE)


def likelihood_ratio(
    restricted: FitResult, general: FitResult, boundary: bool = False
) -> HypothesisTest:
    """Test a fitted model against a larger one, fitted to the same returns.

    The degrees of freedom are the difference in the number of parameters; for the rest, see
    `likelihood_ratio_from_logliks`. It is for the caller to know that the one model is a special
    case of the other, and to give both the same ``presample``.

    A search stops just short of a persistence of one, so GARCH can end slightly below the IGARCH
    that it nests. That counts as a statistic of zero.
    """
    for name, fit in [("restricted", restricted), ("general", general)]:
        if not isinstance(fit, FitResult):
            raise ValueError(
                f"{name} must be a result of volref.fit. For plain log-likelihoods, use "
                "likelihood_ratio_from_logliks."
            )
        if not fit.converged:
            raise ValueError(f"The {name} fit did not converge, and the test needs both maxima.")
    require_same_returns([restricted, general])
    few, many = len(restricted.model.names), len(general.model.names)
    if many <= few:
        raise ValueError(
            f"The general model must have more parameters than the restricted one, but has {many} "
            f"against {few}. The restricted fit comes first; if neither nests the other, use "
            "volref.compare."
        )
    peak = restricted.loglik if _stopped_short(restricted, general) else general.loglik
    return likelihood_ratio_from_logliks(restricted.loglik, peak, many - few, boundary)


def _stopped_short(restricted: FitResult, general: FitResult) -> bool:
    """Whether the general fit is lower only because it may not reach a persistence of one."""
    if not 0 < restricted.loglik - general.loglik < SHORTFALL * len(general.returns):
        return False
    return all(
        abs(1 - fit.persistence) < 2 * (1 - MAX_PERSISTENCE) for fit in (restricted, general)
    )


def likelihood_ratio_from_logliks(
    restricted: float, general: float, df: int, boundary: bool = False
) -> HypothesisTest:
    """``LR = 2 (general - restricted)``, against a chi-square on ``df`` degrees of freedom.

    That distribution needs the assumed density of the innovations to be the true one.

    ``boundary`` says that the null puts exactly one parameter on the edge of its allowed range.
    In large samples half the estimates then stop on that edge, and LR is an equal mixture of
    chi-squares on ``df - 1`` and ``df`` degrees of freedom (Self and Liang 1987). For ``df = 1``
    this halves the p-value, except that a statistic of zero keeps its p-value of one. On 2,000
    days, a 5% test of IGARCH can still reject a true null about twice as often as it should.
    """
    for name, value in [("restricted", restricted), ("general", general)]:
        if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(value):
            raise ValueError(f"{name} must be a finite log-likelihood, not {value!r}.")
    if not isinstance(boundary, bool | np.bool_):
        raise ValueError(f"boundary must be True or False, not {boundary!r}.")
    df, gain = as_count(df, "df"), float(general - restricted)
    if gain < -TIE:
        raise ValueError(
            f"The general model's log-likelihood is lower, by {-gain:.4g}. Either the two are in "
            "the wrong order, or the models are not nested, or a search missed its maximum."
        )
    statistic = 2 * gain if gain > TIE else 0.0
    p_value = float(special.chdtrc(df, statistic))
    if boundary and statistic > 0:
        p_value = (p_value + (float(special.chdtrc(df - 1, statistic)) if df > 1 else 0.0)) / 2
    name = "Likelihood ratio, on a boundary" if boundary else "Likelihood ratio"
    return HypothesisTest(name, "the restricted model", statistic, p_value, df)


def aparch_to_gjr(params: Params) -> pd.Series:
    """The GJR parameters that give the same variances as APARCH with ``delta = 2``.

    ``alpha`` becomes ``alpha (1 - gamma)^2`` and ``gamma`` becomes ``4 alpha gamma``. ``params``
    is ``[omega, alpha1, gamma1, beta1]``, or has those names, as a fit's ``params`` do. Any others,
    such as ``mu`` and ``nu``, are kept.
    """
    return _as_threshold(params, 2, "GJR")


def aparch_to_tgarch(params: Params) -> pd.Series:
    """The TGARCH parameters that give the same variances as APARCH with ``delta = 1``.

    ``alpha`` becomes ``alpha (1 - gamma)`` and ``gamma`` becomes ``2 alpha gamma``. ``params`` is
    as for `aparch_to_gjr`.
    """
    return _as_threshold(params, 1, "TGARCH")


def _as_threshold(params: Params, delta: int, target: str) -> pd.Series:
    """A threshold model's alpha is the weight of a rise, and its gamma is what a fall adds."""
    process = APARCH(delta=delta)
    theta = as_params(params, process.names, process.label)
    process.validate(theta)
    named = isinstance(params, Mapping | pd.Series)
    converted = pd.Series(params if named else theta, None if named else process.names, dtype=float)
    if converted.get("delta", delta) != delta:
        raise ValueError(
            f"APARCH is {target} only when delta is {delta}, and here it is {converted['delta']:g}."
            f" Fit APARCH(delta={delta}) instead."
        )
    terms = process.terms(theta)
    converted = converted.drop("delta", errors="ignore")
    converted["alpha1"], converted["gamma1"] = terms.rise, terms.fall - terms.rise
    return converted
