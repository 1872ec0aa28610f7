"""Stochastic volatility (Taylor 1986, lesson 19).

The log variance x is hidden, and has a shock of its own::

    eps[t] = exp(x[t] / 2) z[t]
    x[t] = level + phi (x[t-1] - level) + eta[t]

z and eta are independent and normal, with standard deviations 1 and ``sigma_eta``. `fit_qml` and
`fit_mcmc` estimate the three parameters, and `grid_filter` gives the one-step forecasts and the
likelihood that can be compared with those of GARCH. Each result has a ``forecast(horizon)`` for the
days after the sample.
"""

from volref.stochastic.chains import effective_sample_size, split_rhat
from volref.stochastic.forecasting import Forecast
from volref.stochastic.grid import GridFilter, grid_filter
from volref.stochastic.mcmc import Posterior, fit_mcmc
from volref.stochastic.mixture import mixture_components
from volref.stochastic.model import log_squares, simulate
from volref.stochastic.qml import QMLResult, fit_qml
from volref.stochastic.sampler import Prior
from volref.stochastic.state_space import States, kalman

__all__ = [
    "Forecast",
    "GridFilter",
    "Posterior",
    "Prior",
    "QMLResult",
    "States",
    "effective_sample_size",
    "fit_mcmc",
    "fit_qml",
    "grid_filter",
    "kalman",
    "log_squares",
    "mixture_components",
    "simulate",
    "split_rhat",
]
