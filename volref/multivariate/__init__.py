"""Conditional covariances of several assets (lesson 18).

Returns have a row for each day and a column for each asset. `fit_ccc`, `fit_dcc`, `fit_bekk` and
`fit_diagonal_vech` estimate a model, with standard errors. `DCC`, `BEKK`, `FullBEKK` and
`DiagonalVECH` make one from given parameters. A series of matrices is a frame indexed by day and
asset, so ``.loc[day]`` is one matrix, which was known the day before.

>>> import volref
>>> returns = volref.datasets.stocks()[["JPM", "KO"]].apply(volref.log_returns)
>>> result = volref.multivariate.fit_dcc(returns[:"2019"])
>>> result.filter(returns["2020":]).correlation.loc["2020-03-17"].shape
(2, 2)
"""

from volref.multivariate.bekk import BEKK, fit_bekk
from volref.multivariate.dcc import DCC, dcc_correlations, fit_ccc, fit_dcc
from volref.multivariate.dvech import DiagonalVECH, fit_diagonal_vech
from volref.multivariate.full_bekk import FullBEKK
from volref.multivariate.likelihood import loglikelihood
from volref.multivariate.portfolios import (
    hedge_ratio,
    minimum_variance_weights,
    portfolio_variance,
)
from volref.multivariate.results import CovarianceFit, Covariances, Sample
from volref.multivariate.rolling import rolling_covariance
from volref.multivariate.vech import diagonal_vech, ewma_covariance, parameter_counts

__all__ = [
    "BEKK",
    "DCC",
    "CovarianceFit",
    "Covariances",
    "DiagonalVECH",
    "FullBEKK",
    "Sample",
    "dcc_correlations",
    "diagonal_vech",
    "ewma_covariance",
    "fit_bekk",
    "fit_ccc",
    "fit_dcc",
    "fit_diagonal_vech",
    "hedge_ratio",
    "loglikelihood",
    "minimum_variance_weights",
    "parameter_counts",
    "portfolio_variance",
    "rolling_covariance",
]
