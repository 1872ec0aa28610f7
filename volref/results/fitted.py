"""A fitted model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from volref.inputs import Array
from volref.mle import inference
from volref.mle.inference import Interval
from volref.numerics.derivatives import jacobian
from volref.results import cautions, plausibility
from volref.results.fixed import FixedResult
from volref.tables import Summarised, Summary, Table
from volref.variance.base import decay_rate, half_life


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Summarised, FixedResult):
    """What `volref.fit` returns. It has all that `FixedResult` has, and the uncertainty too.

    ``converged`` says that the constraints hold and that the gradient leaves nothing to gain.
    """

    converged: bool

    @property
    def aic(self) -> float:
        """``-2 loglik + 2 k``, for k parameters. Smaller is better."""
        return inference.information_criteria(self.loglik, len(self.model.names), self.nobs)[0]

    @property
    def bic(self) -> float:
        """``-2 loglik + k ln(nobs)``. Smaller is better."""
        return inference.information_criteria(self.loglik, len(self.model.names), self.nobs)[1]

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Reasons for caution, in words. Empty when all is well."""
        found = cautions.about_estimate(self._point, self.converged)
        found += cautions.about_data(self._point.likelihood.returns)
        found += plausibility.about_residuals_left_out(self._point)
        if self.persistence > 1:
            found.append("Persistence is above one: there is no half-life or long-run variance.")
        if not np.isfinite(self._covariance("hessian")).all():
            found.append(
                "The likelihood does not curve down in every direction here, so there are no "
                "Hessian or robust standard errors."
            )
        return tuple(found)

    # Uncertainty

    @cached_property
    def _hessian(self) -> Array:
        hessian = inference.hessian(self._point)
        if self.dist.kinked:
            # The GED's curvature is unbounded at zero, so the smallest residual would decide the
            # standard errors of the mean. Its expected curvature takes the place of the observed.
            means = slice(len(self._point.d_eps))
            hessian[means, means] = -self._point.information()[means, means]
        return hessian

    @property
    def _to_units(self) -> Array:
        """The derivative of the reported parameters with respect to the scaled ones."""
        return jacobian(
            lambda theta: self.model.rescale(theta, self._scale), self._point.theta, step=1e-4
        )

    @np.errstate(all="ignore")
    def _covariance(self, kind: str) -> Array:
        """Of the scaled parameters, with zeros for those that are held."""
        free = ~cautions.held(self._point)
        block, matrix = np.ix_(free, free), np.zeros((len(free), len(free)))
        matrix[block] = inference.covariance(self._hessian[block], self._point.scores()[free], kind)
        return matrix

    def hessian(self) -> pd.DataFrame:
        """The second derivatives of the log-likelihood at the estimates."""
        back = np.linalg.inv(self._to_units)
        names = list(self.model.names)
        return pd.DataFrame(back.T @ self._hessian @ back, index=names, columns=names)

    def scores(self) -> pd.DataFrame:
        """The gradient of each day's log-likelihood: a row for each day."""
        scores = np.linalg.solve(self._to_units.T, self._point.scores()).T
        return pd.DataFrame(scores, index=self._index, columns=list(self.model.names))

    def covariance(self, kind: str = "robust") -> pd.DataFrame:
        """The covariance of the estimates: "robust", "hessian" or "opg".

        It is NaN for a parameter that is on a bound or not identified.
        """
        to_units, held = self._to_units, cautions.held(self._point)
        matrix = to_units @ self._covariance(kind) @ to_units.T
        matrix[held], matrix[:, held] = np.nan, np.nan
        return pd.DataFrame(matrix, index=list(self.model.names), columns=list(self.model.names))

    def std_errors(self, kind: str = "robust") -> pd.Series:
        """Standard errors: "robust" (the sandwich), "hessian" or "opg" (outer product)."""
        errors = np.sqrt(np.diag(self.covariance(kind)))
        return pd.Series(errors, index=list(self.model.names), name=kind)

    def conf_int(self, level: float = 0.95, kind: str = "robust") -> Table:
        """Each estimate with the ``lower`` and ``upper`` end of its confidence interval."""
        estimate, margin = self.params, inference.critical_value(level) * self.std_errors(kind)
        return Table({"estimate": estimate, "lower": estimate - margin, "upper": estimate + margin})

    def intervals(self, level: float = 0.95, kind: str = "robust") -> Table:
        """Persistence, half-life and long-run variance, with delta-method intervals (lesson 08).

        The half-life's interval is that of the rate of decay, transformed, and the variance's is
        taken in logs. Both reach to infinity when a persistence of one cannot be ruled out.
        """
        covariance, theta = self._covariance(kind), self._point.theta
        # The slope of a regressor such as a volume can be far smaller than the usual step.
        units = np.minimum(1.0, 1e3 / np.sqrt(self._point.information().diagonal().clip(1e-300)))

        def interval(function: Callable[[Array], float]) -> Interval:
            centre = function(theta)
            gradient = jacobian(lambda move: function(theta + move * units), 0 * theta) / units
            margin = inference.critical_value(level) * float(
                np.sqrt(gradient @ covariance @ gradient)
            )
            return Interval(centre, centre - margin, centre + margin)

        def carry_over(theta: Array) -> Array:
            _, process, shape = self.model.split(theta)
            return self.model.variance.carry_over(process, self.model.dist.with_shape(shape))

        rate = interval(lambda theta: decay_rate(carry_over(theta)))
        days = [np.nan if np.isnan(end) else half_life(max(end, 0.0)) for end in rate[1:]]
        ends = np.array([np.nan, np.inf])
        if np.isfinite(self.long_run_variance):
            with np.errstate(over="ignore"):
                ends = np.exp(interval(lambda theta: np.log(self._long_run(theta)))[1:])
        if rate.upper >= 1 or self._integrated:
            days[1] = ends[1] = np.inf
        rows = {
            "persistence": interval(lambda theta: carry_over(theta).sum()),
            "half_life": (self.half_life, *days),
            "long_run_variance": (self.long_run_variance, *ends),
        }
        return Table(list(rows.values()), index=list(rows), columns=Interval._fields)

    # Reports

    def summary(self, kind: str = "robust") -> Summary:
        """The estimates, their standard errors, measures of fit and any notes."""
        estimate, error = self.params, self.std_errors(kind)
        ratio = estimate / error
        columns = {"estimate": estimate, "std_error": error, "t_ratio": ratio}
        facts = {
            "Observations": self.nobs,
            "Log-likelihood": f"{self.loglik:.3f}",
            "AIC": f"{self.aic:.2f}",
            "BIC": f"{self.bic:.2f}",
            "Converged": self.converged,
            "Standard errors": kind,
        }
        table = Table({**columns, "p_value": 2 * special.ndtr(-ratio.abs())})
        return Summary(self.model.label, facts, table, self.notes)
