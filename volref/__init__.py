"""The reference library of the volatility course.

>>> import volref
>>> returns = volref.log_returns(volref.datasets.sp500())
>>> result = volref.fit(returns, volref.GJR(), dist=volref.StudentT())
>>> result.converged
True

Figures are in `volref.plots`, which is imported on its own.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from volref import _moved, backtests, datasets, evaluation, nesting, risk, study
from volref.distributions import GED, Normal, SkewT, StudentT
from volref.files import DataWarning, read_prices, read_returns
from volref.fitting.comparison import compare
from volref.fitting.estimation import ConvergenceWarning, fit, fix, loglikelihood
from volref.fitting.rolling import rolling_fits, rolling_forecast
from volref.means.arma import ARMA
from volref.means.constant import ConstantMean, ZeroMean
from volref.means.in_mean import InMean
from volref.means.regression import Regression
from volref.mle.inference import half_life_interval, information_criteria, sandwich_errors
from volref.model import simulate
from volref.results.fitted import FitResult
from volref.results.fixed import FixedResult
from volref.results.forecasting import Forecast
from volref.stats.descriptive import (
    acf,
    autocorrelation,
    describe,
    kurtosis,
    leverage_correlation,
    pacf,
    skewness,
)
from volref.stats.diagnostics import diagnose
from volref.stats.historical import (
    annualise,
    ewma_variance,
    historical_volatility,
    moving_window_volatility,
)
from volref.stats.hypothesis_tests import (
    HypothesisTest,
    arch_lm,
    jarque_bera,
    lag_matrix,
    ljung_box,
    rejection_rate,
    shapiro_wilk,
    sign_bias,
)
from volref.stats.least_squares import OLSResult, long_run_covariance, newey_west_lags, ols
from volref.stats.returns import TRADING_DAYS, log_returns, simple_returns
from volref.tables import Table
from volref.variance.aparch import APARCH
from volref.variance.arch import ARCH
from volref.variance.base import half_life
from volref.variance.constant import ConstantVariance
from volref.variance.egarch import EGARCH
from volref.variance.figarch import FIGARCH
from volref.variance.garch import GARCH
from volref.variance.gjr import GJR
from volref.variance.igarch import IGARCH
from volref.variance.regressors import WithRegressors
from volref.variance.tgarch import TGARCH

if TYPE_CHECKING:
    from volref import gmm, implied, learning, multivariate, pricing, realized, stochastic

# Each serves one lesson, and is imported when it is first used.
_TOPICS = ("gmm", "implied", "learning", "multivariate", "pricing", "realized", "stochastic")

_moved.register()
Filtered = FixedResult

if not TYPE_CHECKING:  # a type checker would take this to mean that every name exists

    def __getattr__(name: str) -> object:
        if name in _TOPICS or name in _moved.MODULES:
            return _import_module(f"volref.{name}")
        raise AttributeError(f"module 'volref' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_TOPICS})


__all__ = [
    "APARCH",
    "ARCH",
    "ARMA",
    "EGARCH",
    "FIGARCH",
    "GARCH",
    "GED",
    "GJR",
    "IGARCH",
    "TGARCH",
    "TRADING_DAYS",
    "ConstantMean",
    "ConstantVariance",
    "ConvergenceWarning",
    "DataWarning",
    "Filtered",
    "FitResult",
    "FixedResult",
    "Forecast",
    "HypothesisTest",
    "InMean",
    "Normal",
    "OLSResult",
    "Regression",
    "SkewT",
    "StudentT",
    "Table",
    "WithRegressors",
    "ZeroMean",
    "acf",
    "annualise",
    "arch_lm",
    "autocorrelation",
    "backtests",
    "compare",
    "datasets",
    "describe",
    "diagnose",
    "evaluation",
    "ewma_variance",
    "fit",
    "fix",
    "gmm",
    "half_life",
    "half_life_interval",
    "historical_volatility",
    "implied",
    "information_criteria",
    "jarque_bera",
    "kurtosis",
    "lag_matrix",
    "learning",
    "leverage_correlation",
    "ljung_box",
    "log_returns",
    "loglikelihood",
    "long_run_covariance",
    "moving_window_volatility",
    "multivariate",
    "nesting",
    "newey_west_lags",
    "ols",
    "pacf",
    "pricing",
    "read_prices",
    "read_returns",
    "realized",
    "rejection_rate",
    "risk",
    "rolling_fits",
    "rolling_forecast",
    "sandwich_errors",
    "shapiro_wilk",
    "sign_bias",
    "simple_returns",
    "simulate",
    "skewness",
    "stochastic",
    "study",
]
