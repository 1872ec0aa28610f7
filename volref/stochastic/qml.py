"""Quasi-maximum likelihood on the log squares (Harvey, Ruiz and Shephard 1994, lesson 19)."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from volref.fitting.estimation import ConvergenceWarning
from volref.inputs import Array, Data, as_array, like
from volref.mle.inference import covariance
from volref.numerics.derivatives import jacobian
from volref.results.cautions import WEAK_EVIDENCE
from volref.stochastic.forecasting import Forecast
from volref.stochastic.model import NAMES, NOISE_VARIANCE, readings
from volref.stochastic.state_space import States, kalman, log_densities
from volref.tables import Summarised, Summary, Table, number

# The search runs over the level less the mean observation, artanh(phi) and ln(sigma_eta).
LOWER, UPPER = np.array([-20.0, -5.0, -9.0]), np.array([20.0, 5.0, 3.0])
# The quasi-likelihood can have one maximum with a slow state and another with a fast one.
STARTS = ((0.995, 0.05), (0.95, 0.2), (0.5, 0.6), (-0.5, 0.6))
STEP = 1e-4
MANY_ZEROS = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class QMLResult(Summarised):
    """What `fit_qml` returns. ``states`` are those of `kalman` at the estimate.

    ``converged`` says that the gradient was checked there, and is zero or pushes against a bound.
    """

    params: pd.Series
    states: States
    converged: bool
    notes: tuple[str, ...]
    _errors: Array

    @property
    def loglik(self) -> float:
        """The quasi-log-likelihood of the log squares. It is not comparable with GARCH's."""
        return self.states.loglik

    def std_errors(self) -> pd.Series:
        """Robust standard errors, as the noise is not normal. NaN if a parameter is on a bound."""
        return pd.Series(self._errors, index=self.params.index, name="std_error")

    def forecast(self, horizon: int = 1) -> Forecast:
        """The days after the sample, by the Kalman filter, which treats the state as normal.

        `grid_filter` with the same ``params`` does not, and its forecasts are more accurate.
        """
        return self.states.forecast(horizon)

    def summary(self) -> Summary:
        """The estimates and their errors, and the notes."""
        facts = {
            "Days": len(self.states.predicted),
            "Quasi-log-likelihood of the log squares": number(self.loglik),
            "Converged": self.converged,
        }
        table = Table({"estimate": self.params, "std_error": self.std_errors()})
        return Summary("Stochastic volatility, by QML", facts, table, self.notes)


def fit_qml(returns: Data, *, offset: float | None = None) -> QMLResult:
    """Maximise the Kalman filter's likelihood, as if the noise in the log squares were normal.

    The noise variance is held at ``pi^2 / 2``. Zero returns are skipped unless ``offset`` is
    given, as in `log_squares`, and the notes say how many there were.
    """
    y, notes = readings(returns, offset)
    centre, noise = float(np.nanmean(y)), np.full(len(y), NOISE_VARIANCE)

    def natural(free: Array) -> Array:
        return np.array([centre + free[0], np.tanh(free[1]), np.exp(free[2])])

    def terms(free: Array) -> Array:
        return log_densities(y, noise, *natural(free))

    def gradient(free: Array) -> Array:
        return jacobian(terms, free, STEP).sum(axis=0)

    searches = [
        optimize.minimize(
            lambda free: -terms(free).mean(),
            [0.0, np.arctanh(phi), np.log(sigma_eta)],
            jac=lambda free: -gradient(free) / len(y),
            method="L-BFGS-B",
            bounds=optimize.Bounds(LOWER, UPPER),
            options={"ftol": 1e-15, "gtol": 1e-9},
        )
        for phi, sigma_eta in STARTS
    ]
    free = min(searches, key=lambda search: search.fun).x
    slope = gradient(free)
    blocked = ((free <= LOWER) & (slope < 0)) | ((free >= UPPER) & (slope > 0))
    converged = bool((blocked | (np.abs(slope) < 1e-4 * np.sqrt(len(y)))).all())

    sandwich = covariance(jacobian(gradient, free, STEP), jacobian(terms, free, STEP).T, "robust")
    errors = np.sqrt(sandwich.diagonal()) * jacobian(natural, free).diagonal()
    if not converged:
        notes.append("The fit did not converge: the gradient is not zero. Try fit_mcmc.")
        warnings.warn(notes[-1], ConvergenceWarning, stacklevel=2)
    if blocked.any():
        errors[:] = np.nan
        notes.append(f"{NAMES[blocked.argmax()]} is on a bound, so there are no standard errors.")
    constant = log_densities(y, noise, centre, 0.0, 0.0).sum()
    if 2 * (terms(free).sum() - constant) < WEAK_EVIDENCE:
        notes.append(
            "The log squares show little or no sign that the variance moves. If it does not, phi "
            "is not identified."
        )
    if (as_array(returns, "returns") == 0).mean() > MANY_ZEROS:
        notes.append(
            "If the zeros come from rounded prices, these estimates are biased whether the zeros "
            "are skipped or kept. fit_mcmc is much less sensitive to them."
        )
    params = pd.Series(natural(free), index=NAMES, name="estimate")
    return QMLResult(params, kalman(like(y, returns), params), converged, tuple(notes), errors)
