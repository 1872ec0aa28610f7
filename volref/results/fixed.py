"""A model run over some returns, with parameters that were estimated or given."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from volref.distributions import Distribution
from volref.inputs import Array, Data, as_returns, index_of, periods_per_year, warn
from volref.mle.likelihood import Likelihood, Point
from volref.model import Model
from volref.numerics.constraints import MAX_PERSISTENCE
from volref.results import forecasting, plausibility
from volref.results.forecasting import Forecast
from volref.stats import diagnostics
from volref.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@lru_cache(maxsize=64)
def _labels(names: tuple[str, ...]) -> pd.Index:
    """An index of text takes pandas a tenth as long to build as a whole fit takes."""
    return pd.Index(names)


@dataclass(frozen=True, eq=False, repr=False)
class FixedResult:
    """What `volref.fix` returns, and the base of a fit. All is in the units of the returns."""

    model: Model
    _point: Point  # for the returns divided by _scale
    _scale: float
    _index: pd.Index | None

    @property
    def params(self) -> pd.Series:
        """The parameters, by name."""
        return pd.Series(self.values, index=_labels(self.model.names).view(), name="estimate")

    @property
    def values(self) -> Array:
        """The parameters, in the order of ``model.names``."""
        theta = self.model.rescale(self._point.theta, self._scale)
        theta[np.abs(self._point.theta) < 1e-14] = 0.0  # on a bound, but for rounding
        return theta

    @property
    def dist(self) -> Distribution:
        """The distribution of the innovations, with its estimated shape."""
        return self._point.dist

    @property
    def nobs(self) -> int:
        """The number of observations."""
        return len(self._point.eps)

    @property
    def loglik(self) -> float:
        """The log-likelihood, with all its constants."""
        return float(self._point.value - self.nobs * np.log(self._scale))

    @property
    def returns(self) -> pd.Series:
        """The data."""
        return self._series(self._point.likelihood.returns * self._scale, "returns")

    @property
    def resid(self) -> pd.Series:
        """The shocks: each return minus its mean."""
        return self._series(self._point.eps * self._scale, "resid")

    @property
    def variance(self) -> pd.Series:
        """Each day's conditional variance, given the days before it."""
        self._warn_of_variances()
        return self._series(self._point.variance * self._scale**2, "variance")

    @property
    def std_resid(self) -> pd.Series:
        """The standardised residuals: each shock over its conditional standard deviation."""
        return self._series(self._point.z, "std_resid")

    def _warn_of_variances(self) -> None:
        point = self._point
        for note in plausibility.about_variances(point.variance, point, "The conditional variance"):
            warn(note)

    def _series(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, index=self._index, name=name)

    @property
    def persistence(self) -> float:
        """The share of a deviation that carries over: ``alpha + beta`` in GARCH(1,1)."""
        return self.model.variance.persistence(self.params, self.dist)

    @property
    def half_life(self) -> float:
        """Days until a deviation has halved; inf when persistence is on its bound of one."""
        return np.inf if self._integrated else self.model.variance.half_life(self.params, self.dist)

    @property
    def long_run_variance(self) -> float:
        """The level to which forecasts tend; inf when persistence is on its bound of one."""
        for note in plausibility.about_residuals_left_out(self._point):
            warn(note)
        return np.inf if self._integrated else self._long_run(self._point.theta)

    @property
    def _integrated(self) -> bool:
        return abs(self.persistence) > MAX_PERSISTENCE - 1e-9

    def _long_run(self, theta: Array) -> float:
        _, process, shape = self.model.split(theta)
        innovations = self._point.innovations(self.model.dist.with_shape(shape))
        return self.model.variance.long_run(process, innovations) * self._scale**2

    def apply(self, returns: Data, regressors: Data | None = None) -> "FixedResult":
        """This model over other or longer ``returns``, with nothing estimated again (lesson 09).

        The mean, the distribution, the parameters and the pre-sample values are all this result's.
        So no variance depends on its own day or a later one, and on returns that extend the sample,
        the earlier variances stay as they are. To continue from the end of the sample, pass the old
        and the new returns together.

        ``regressors`` has a row for each return. It is not needed for those of the variance, if
        they were given with dates that cover these returns too.
        """
        y, index, old = as_returns(returns) / self._scale, index_of(returns), self._point
        if min(len(y), self.nobs) >= 10:
            new, seen = (np.sqrt(np.mean(x * x)) for x in (y, old.likelihood.returns))
            if not seen / 25 <= new <= seen * 25:
                warn(
                    f"These returns have a typical size of {new * self._scale:.3g}, and the "
                    f"model's had {seen * self._scale:.3g}. Is one in percent, one in decimals?"
                )
        now, then = periods_per_year(index), periods_per_year(self._index)
        if now and then and not 1 / 2 < now / then < 2:
            warn(
                f"These returns have about {now:.0f} rows a year, and the model's had {then:.0f}. "
                "Its parameters hold only at that frequency, so fit it again."
            )
        model = self.model.reapplied(y, index, regressors)
        with np.errstate(all="ignore"):
            point = Likelihood(model, y, old.likelihood.presample, old.earliest())(old.theta)
        result = FixedResult(model, point, self._scale, index)
        result._warn_of_variances()
        return result

    def forecast(
        self,
        horizon: int = 1,
        method: str = "analytic",
        *,
        paths: int = 10_000,
        rng: np.random.Generator | None = None,
        regressors: Data | None = None,
    ) -> Forecast:
        """The ``horizon`` days after the last observation.

        "analytic" gives exact expectations, by quadrature for TGARCH and APARCH. With t innovations
        EGARCH's are infinite beyond one step, so there they are taken over the residuals.
        "simulation" draws ``paths`` futures from the model's distribution, using ``rng``, and
        "bootstrap" draws them from the standardised residuals. A forecast that explodes, or that
        one residual would decide, gives a warning.

        ``regressors`` has a row for each day ahead, and a column for each regressor, by name. In
        the variance, a ``same_day`` regressor that is left out is read from its later rows. A
        ``lagged`` one is known for the first day. After that it is held at the forecast of an
        autoregression, so the paths do not show its uncertainty.
        """
        ahead = forecasting.forecast(
            self._point, self._scale, horizon, method, paths, rng, regressors, self._index
        )
        for note in ahead.notes:
            warn(note)
        return ahead

    def news_impact(self, shocks: Data, variance: float | None = None) -> pd.Series:
        """Tomorrow's variance for each shock, with today's at ``variance`` (or the sample's)."""
        today = float(self.returns.var(ddof=0)) if variance is None else variance
        curve = self.model.variance.news_impact(self.params, shocks, today, self.dist)
        return pd.Series(curve, index=pd.Index(np.ravel(shocks), name="shock"), name="variance")

    def diagnostics(self, lags: int = 10) -> Table:
        """Tests on the standardised residuals: see `volref.diagnose`."""
        return diagnostics.diagnose(self.std_resid, lags, fitted=self.model.mean.arma_terms)

    def plot(self) -> "Figure":
        """The returns within two conditional standard deviations, and the volatility."""
        from volref import plots  # Matplotlib is slow to import, and fitting does not need it

        return plots.fitted(self)

    def plot_diagnostics(self, lags: int = 20) -> "Figure":
        """The standardised residuals, their Q-Q plot, and the ACF of them and their squares."""
        from volref import plots

        return plots.diagnostics(self, lags)

    def __repr__(self) -> str:
        return f"{self.model.label}, at\n{self.params.to_string()}"
