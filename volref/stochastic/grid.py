"""The exact filter and likelihood of the returns, by Bayes' rule on a grid (lesson 19)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from volref.inputs import Array, Data, Params, as_returns, index_of, position
from volref.stochastic.forecasting import Forecaster, LastState
from volref.stochastic.model import read_params
from volref.tables import number

REACH = 10  # stationary standard deviations each way
MOST_POINTS = 3000


@dataclass(frozen=True, eq=False, repr=False)
class GridFilter(Forecaster):
    """What `grid_filter` returns. Both series are predictions, dated by their target.

    ``variance`` is each day's expected squared shock given the days before, and ``log_density``
    is the log of the density that those days gave to its shock. ``forecast`` is exact for the given
    parameters.
    """

    variance: pd.Series
    log_density: pd.Series

    @property
    def loglik(self) -> float:
        """The log-likelihood of the shocks, with its constant. It is comparable with GARCH's."""
        return float(self.log_density.sum())

    def __repr__(self) -> str:
        return f"Grid filter over {len(self.variance)} days: log-likelihood {number(self.loglik)}"


def bayes_update(prior: Array, log_variances: Array, shock: float) -> tuple[Array, float]:
    """The probability of each log variance once the shock is seen, and the shock's log density."""
    likelihood = -0.5 * (np.log(2 * np.pi) + log_variances + shock**2 * np.exp(-log_variances))
    # In logs, so that a crash which every likely candidate rules out does not give 0 / 0.
    with np.errstate(divide="ignore"):
        joint = np.log(prior) + likelihood
    peak = joint.max()
    weights = np.exp(joint - peak)
    return weights / weights.sum(), float(peak + np.log(weights.sum()))


def grid_filter(shocks: Data, params: Params) -> GridFilter:
    """Predict each day from those before it, with no normal approximation and no simulation.

    ``shocks`` are returns less their mean, and may be zero. The log variance is confined to a fine
    grid, and starts from its stationary distribution. Each day its probabilities are updated by
    Bayes' rule and then moved on by the AR(1) (Kitagawa 1987).
    """
    level, phi, sigma_eta = read_params(params)
    eps, index = as_returns(shocks, "shocks"), index_of(shocks)
    spread = sigma_eta / np.sqrt(1 - phi**2)
    # Sums of normal densities are almost exact once the spacing is below their width.
    points = int(2 * REACH * spread / min(sigma_eta / 1.5, 0.25)) + 2
    if points > MOST_POINTS or abs(level) + REACH * spread > 600:
        raise ValueError(
            f"With level {level:g} and a stationary sd of {spread:.3g}, in steps of {sigma_eta:g}, "
            "the log variance ranges too widely for a grid. Use a phi further from one, or kalman."
        )
    gaps = np.linspace(-REACH * spread, REACH * spread, points)
    moves = np.exp(-0.5 * ((gaps - phi * gaps[:, None]) / sigma_eta) ** 2)
    moves[moves < 1e-150] = 0.0  # products that underflow are slow
    moves /= moves.sum(axis=1, keepdims=True)
    belief = np.exp(-0.5 * (gaps / spread) ** 2)
    belief /= belief.sum()

    x, variances = level + gaps, np.exp(level + gaps)
    variance, log_density = np.empty(len(eps)), np.empty(len(eps))
    for t, shock in enumerate(eps):
        variance[t] = belief @ variances
        filtered, log_density[t] = bayes_update(belief, x, shock)
        if not filtered[0] + filtered[-1] < 1e-6:
            raise ValueError(
                f"At {position(t, index)} the shocks call for a log variance over {REACH} standard "
                "deviations from its level. Are params in the units of the shocks? If so, look "
                "there for a data error or a long run of zeros."
            )
        belief = filtered @ moves
    return GridFilter(
        pd.Series(variance, index, name="variance"),
        pd.Series(log_density, index, name="log_density"),
        _last=LastState(filtered, x, 0.0, level, phi, sigma_eta),
    )
