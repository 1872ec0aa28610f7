"""Constant (Bollerslev 1990) and dynamic (Engle 2002) conditional correlation."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from volref.fitting.estimation import fit, fix
from volref.inputs import Array, Data, as_floats
from volref.model import DEFAULT_VARIANCE
from volref.multivariate.inference import STEP, Influence, targeted_influence
from volref.multivariate.likelihood import fit_targeted
from volref.multivariate.panels import (
    Panel,
    as_matrix,
    as_panel,
    as_sample,
    assets_of,
    like_panel,
    normalised,
    outer,
    variances,
)
from volref.multivariate.results import (
    CovarianceFit,
    CovarianceModel,
    about_weights,
    as_weights,
    finished,
)
from volref.multivariate.vech import accumulate, generate
from volref.results.fitted import FitResult
from volref.tables import Table
from volref.variance.base import VarianceProcess
from volref.variance.figarch import FIGARCH
from volref.variance.presample import Presample


class State(NamedTuple):
    variance: Array
    q: Array


@dataclass(frozen=True, eq=False, repr=False)
class DCC(CovarianceModel):
    """DCC with given parameters, or CCC if ``a`` and ``b`` are left at zero::

        H[t] = D[t] R[t] D[t]
        Q[t] = (1 - a - b) target + a z[t-1] z[t-1]' + b Q[t-1]

    D holds the assets' own conditional standard deviations, z is their shocks divided by those,
    and R is Q scaled to have ones on its diagonal. ``margins`` has a row for each asset: ``mu``,
    and then the parameters of the ``variance`` process, which has one lag.

    Covariances beyond one day have no closed form. The forecast runs Q on with each unknown
    ``z z'`` replaced by its expectation R, and fills D with the roots of the variance forecasts.
    It treats the scaling and the roots as if they were linear, which simulation need not.
    """

    margins: Any
    target: Any
    a: float = 0.0
    b: float = 0.0
    variance: VarianceProcess = DEFAULT_VARIANCE
    assets: pd.Index = field(init=False)

    def __post_init__(self) -> None:
        names, given = ["mu", *_one_lag(self.variance).names], self.margins
        named = isinstance(given, pd.DataFrame)
        values = as_floats(given.reindex(columns=names) if named else given, "margins")
        if values.shape[1:] != (len(names),) or len(values) < 2 or not np.isfinite(values).all():
            raise ValueError(
                f"margins needs a row for each of two or more assets, holding {', '.join(names)}."
            )
        for row in values:
            self.variance.validate(row[1:])
        assets = assets_of(given.T if named else None, len(values))
        target = as_matrix(self.target, "target", assets, definite=True)
        a, b = as_weights(self.a, self.b)
        margins = pd.DataFrame(values, assets, names)
        vars(self).update(margins=margins, target=target, a=a, b=b, assets=assets)

    @property
    def label(self) -> str:
        kind = f"DCC (a = {self.a:.4g}, b = {self.b:.4g})" if self.a else "CCC"
        return f"{kind} with {self.variance.label} variances"

    @property
    def means(self) -> Array:
        return self.margins.to_numpy()[:, 0]

    @property
    def _processes(self) -> Array:
        return self.margins.to_numpy()[:, 1:]

    def parameters(self) -> dict[str, Any]:
        own = {name: column.to_numpy() for name, column in self.margins.items()}
        dynamics = {"a": self.a, "b": self.b} if self.a else {}
        return {**own, "correlation": normalised(self.target), **dynamics}

    def layout(self, values: dict[str, Any]) -> Table:
        return Table({name: values[name] for name in self.margins}, index=self.assets)

    def long_run_state(self) -> State:
        levels = np.array([self.variance.long_run_variance(theta) for theta in self._processes])
        if not (usable := np.isfinite(levels) & (levels > 0)).all():
            raise ValueError(
                f"Asset {self.assets[usable.argmin()]} has no long-run variance to start from. Its "
                "omega must be positive and its persistence below one; or carry on from a fit."
            )
        return State(levels, self.target)

    def recursion(self, shocks: Array, state: State) -> tuple[Array, State]:
        # One more day gives tomorrow's variance, which does not depend on the zero put there.
        paths = [
            self.variance.filter(theta, np.append(column, 0.0), initial_variance=first)
            for theta, column, first in zip(self._processes, shocks.T, state.variance, strict=True)
        ]
        variance = np.column_stack(paths)
        sd = np.sqrt(variance[:-1])
        q = _q_path(shocks / sd, self.a, self.b, self.target, state.q)
        return normalised(q[:-1]) * outer(sd), State(variance[-1], q[-1].copy())

    def generate(self, draws: Array, state: State) -> tuple[Array, Array]:
        ones, constant = np.ones_like(self.target), (1 - self.a - self.b) * self.target
        z, q = generate(draws, constant, self.a * ones, self.b * ones, state.q, True)
        paths = [
            self.variance.simulate(theta, column, initial_variance=first).variance
            for theta, column, first in zip(self._processes, z.T, state.variance, strict=True)
        ]
        sd = np.sqrt(np.column_stack(paths))
        return sd * z, normalised(q) * outer(sd)

    def expect(self, state: State, horizon: int) -> Array:
        paths = [
            self.variance.forecast(theta, first, horizon)
            for theta, first in zip(self._processes, state.variance, strict=True)
        ]
        correlation, q = np.empty((horizon, *state.q.shape)), state.q
        for h in range(horizon):
            correlation[h] = normalised(q)
            q = (1 - self.a - self.b) * self.target + self.a * correlation[h] + self.b * q
        return correlation * outer(np.sqrt(np.column_stack(paths)))


def _q_path(z: Array, a: float, b: float, target: Array, first: Array) -> Array:
    return accumulate((1 - a - b) * target + a * outer(z), np.full_like(target, b), first)


def _one_lag(variance: VarianceProcess) -> VarianceProcess:
    """Only with one lag does tomorrow's variance sum up the whole past."""
    is_process = isinstance(variance, VarianceProcess) and not isinstance(variance, FIGARCH)
    if not is_process or any(name.endswith("2") for name in variance.names):
        raise ValueError(
            "variance must be a process with one lag, such as volref.GARCH() or volref.GJR(), "
            f"not {variance!r}."
        )
    if variance.regressor_names:
        raise ValueError("CCC and DCC do not take regressors in the variance. Leave them out.")
    return variance


def dcc_correlations(z: Data, a: float, b: float, target: Data) -> Any:
    """Each day's correlation matrix, from the standardised residuals of the days before it.

    The recursion is that of `DCC`, and the Q of day 0 is ``target``.
    """
    panel, (a, b) = as_panel(z, "z"), as_weights(a, b)
    level = as_matrix(target, "target", panel.assets, definite=True)
    return like_panel(normalised(_q_path(panel.values[:-1], a, b, level, level)), panel, z)


def fit_ccc(
    returns: Data, variance: VarianceProcess = DEFAULT_VARIANCE, *, presample: Presample = "sample"
) -> CovarianceFit:
    """Fit each asset by `volref.fit`, and take the correlation of the standardised residuals."""
    panel = as_sample(returns)
    fits, margins, _, state = _first_step(panel, variance, presample)
    model = DCC(margins, state.q, variance=variance)
    converged, influence = (
        all(one.converged for one in fits),
        partial(_influence, model, fits, presample),
    )
    return finished(model, panel, state, converged, _notes(fits, panel), influence)


def fit_dcc(
    returns: Data, variance: VarianceProcess = DEFAULT_VARIANCE, *, presample: Presample = "sample"
) -> CovarianceFit:
    """Estimate `DCC` in two steps, by the normal likelihood.

    First each asset is fitted alone by `volref.fit`, with a constant mean and this ``presample``.
    The sample covariance of the standardised residuals (divisor n - 1) is the target and the first
    Q. Then a and b maximise the likelihood with all else held. The standard errors allow for
    both steps, and for the target, which ``params`` gives as a ``correlation``.
    """
    panel = as_sample(returns)
    fits, margins, z, state = _first_step(panel, variance, presample)
    a, b, converged = fit_targeted(z, state.q, normalise=True)
    converged = converged and all(one.converged for one in fits)
    notes = [*about_weights(a, b), *_notes(fits, panel)]
    model = DCC(margins, state.q, a, b, variance)
    return finished(
        model, panel, state, converged, notes, partial(_influence, model, fits, presample)
    )


def _first_step(
    panel: Panel, variance: VarianceProcess, presample: Presample
) -> tuple[list[FitResult], pd.DataFrame, Array, State]:
    fits = [fit(column, _one_lag(variance), presample=presample) for column in panel.values.T]
    margins = pd.DataFrame([one.params for one in fits], index=panel.assets)
    z = np.column_stack([one.std_resid for one in fits])
    return fits, margins, z, State(np.array([one.variance.iloc[0] for one in fits]), np.cov(z.T))


def _influence(model: DCC, fits: list[FitResult], presample: Presample) -> Influence:
    first_step = [_margin_influence(one, presample) for one in fits]
    z = np.column_stack([one.std_resid for one in fits])
    on_target, a, b = targeted_influence(z, model.target, model.a, model.b, True, first_step)
    # The derivative of q[i,j] / sqrt(q[i,i] q[j,j]).
    own = variances(on_target) / variances(model.target)
    shrinking = model.target * (own[:, :, np.newaxis] + own[:, np.newaxis, :]) / 2
    correlation = (on_target - shrinking) / outer(np.sqrt(variances(model.target)))
    margins = np.transpose([influence for _, influence in first_step], (2, 1, 0))
    named = dict(zip(model.margins, margins, strict=True))
    return {**named, "correlation": correlation, "a": a, "b": b}


def _margin_influence(one: FitResult, presample: Presample) -> tuple[Array, Array]:
    """The derivatives of an asset's standardised residuals, and the influence on its estimates."""
    inverse, slopes = one.covariance("hessian").to_numpy(), np.zeros((one.nobs, len(one.values)))
    free = ~np.isnan(inverse.diagonal())
    if not free.any():  # the Hessian has failed, and every later error would be understated
        return slopes, slopes * np.nan
    for k in np.flatnonzero(free):
        # A step down, since a step up could cross the bound on persistence.
        step = 0.01 * STEP * np.sqrt(inverse[k, k])
        moved = one.values - step * np.eye(len(free))[k]
        z = fix(one.returns, moved, one.model.variance, presample=presample).std_resid
        slopes[:, k] = (one.std_resid - z) / step
    return slopes, one.scores().to_numpy() @ np.nan_to_num(inverse)


def _notes(fits: list[FitResult], panel: Panel) -> list[str]:
    pairs = zip(panel.assets, fits, strict=True)
    return [f"Asset {asset}: {note}" for asset, one in pairs for note in one.notes]
