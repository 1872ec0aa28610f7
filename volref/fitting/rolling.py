"""Forecasts as they could have been made at the time (lesson 09).

Each is made on the evening of its *origin*, from a model that has seen nothing later. Even the
search for the estimates starts from earlier estimates only, so changing later data leaves every
earlier forecast the same to the last bit.
"""

import os
import warnings
from collections.abc import Iterator
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from volref.distributions import Distribution
from volref.fitting.estimation import (
    ConvergenceWarning,
    fewest_returns,
    scale_of,
    scaled_likelihood,
)
from volref.inputs import (
    Array,
    Data,
    as_array,
    as_count,
    as_returns,
    days_of,
    index_of,
    position,
    warn,
)
from volref.means.base import Mean, NotAvailable
from volref.means.regression import Regression
from volref.mle.likelihood import Point
from volref.mle.multistart import START_MARGIN, follow, search
from volref.model import DEFAULT_DIST, DEFAULT_MEAN, DEFAULT_VARIANCE, Model
from volref.results import forecasting
from volref.results.fixed import FixedResult
from volref.variance.base import VarianceProcess
from volref.variance.egarch import EGARCH
from volref.variance.presample import Presample

# Between full searches, a refit starts from the last estimates. Another maximum may be higher.
DAYS_BETWEEN_SEARCHES = 50


class Origin(NamedTuple):
    """One evening of a rolling study. ``position`` is that of the last return it has seen."""

    position: int
    result: FixedResult
    converged: bool


def rolling_fits(
    returns: Data,
    variance: VarianceProcess = DEFAULT_VARIANCE,
    *,
    window: int = 1000,
    refit_every: int = 1,
    expanding: bool = False,
    mean: Mean = DEFAULT_MEAN,
    dist: Distribution = DEFAULT_DIST,
    presample: Presample = "sample",
    progress: bool = True,
) -> Iterator[Origin]:
    """The model as it stood on each evening, from the ``window``-th return to the last but one.

    It is estimated every ``refit_every`` days, on the last ``window`` returns or, if ``expanding``,
    on all so far. In between, the same estimates are run over the newer window. The exception is
    an EGARCH with a negative alpha, which can explode on data that it was not fitted to, and so is
    estimated daily. A progress bar appears if this takes more than a second.

    With `WithRegressors`, each window has the rows of its own days. Its forecasts read later rows
    of the ``same_day`` regressors only.
    """
    whole = Model(mean, variance, dist)
    if isinstance(mean, Regression):
        raise ValueError(
            "A Regression mean needs regressors that are not known at the origin. Roll over the "
            "residuals of a regression on earlier data instead."
        )
    window = as_count(window, "window", at_least=fewest_returns(whole))
    y, refit_every = (
        as_returns(returns, at_least=window + 1),
        as_count(refit_every, "refit_every"),
    )
    index = index_of(returns)
    variance = variance.over(y, index)

    def origins() -> Iterator[Origin]:
        tracked: list[Array] = []
        converged, searched = False, 0
        for end in _with_progress(range(window, len(y)), progress):
            begin, where = 0 if expanding else end - window, position(end - 1, index)
            model, sample = whole.with_variance(variance.window(begin, end)), y[begin:end]
            model.variance.require_identified(f"the window that ends at {where}")
            scale = scale_of(sample, f"The window that ends at {where}")
            likelihood = scaled_likelihood(model, sample, presample, scale)
            starts = [model.rescale(theta, 1 / scale) for theta in tracked]
            if (end - window) % refit_every and not _is_fragile(model, starts[0]):
                with np.errstate(all="ignore"):
                    point = likelihood(starts[0])
            else:
                maxima = follow(likelihood, starts) if converged else []
                if (
                    not maxima
                    or not maxima[0].converged
                    or _is_absurd(maxima[0].point)
                    or end - searched >= DAYS_BETWEEN_SEARCHES
                ):
                    maxima, searched = search(likelihood, known=maxima), end
                point, converged = maxima[0]
                tracked = [model.rescale(maximum.point.theta, scale) for maximum in maxima]
            yield Origin(end - 1, FixedResult(model, point, scale, None), converged)

    return origins()


def rolling_forecast(
    returns: Data, variance: VarianceProcess = DEFAULT_VARIANCE, *, horizon: int = 1, **options: Any
) -> pd.DataFrame:
    """A forecast from each origin, in a row that bears the date of its *target*, ``horizon`` later.

    ``options`` are those of `rolling_fits`. The columns are the ``origin``; the ``mean`` and
    ``variance`` forecast for the target day and its actual ``returns``; the ``cumulative_variance``
    and ``cumulative_returns`` of all the days up to the target; whether the fit ``converged``; its
    ``loglik``; and its parameters. For returns without dates, positions stand in for them.
    If any forecasts explode, one warning says how many, and from which origins.
    """
    y, horizon = as_array(returns, "returns"), as_count(horizon, "horizon")
    rows, origins, verdicts = [], [], []
    doubts: dict[str, list[int]] = {}
    for at, result, converged in rolling_fits(returns, variance, **options):
        if at + horizon >= len(y):
            break
        ahead = forecasting.forecast(result._point, result._scale, horizon)
        for note in ahead.notes:
            doubts.setdefault(note, []).append(at)
        try:
            expected, total = ahead.expected_returns()[-1], ahead.variances_of_totals()[-1]
        except NotAvailable:  # an in-mean model, beyond one step
            expected = total = np.nan
        actual = y[at + 1 : at + 1 + horizon]
        found = [expected, ahead.expected_variances()[-1], actual[-1], total, actual.sum()]
        rows.append([*found, result.loglik, *result.values])
        origins.append(at)
        verdicts.append(converged)
    if not rows:
        raise ValueError(f"After the first window, no return is {horizon} days ahead of an origin.")
    warn_of_failures(verdicts)
    for note, days in doubts.items():
        first, last = (position(at, index_of(returns)) for at in (days[0], days[-1]))
        warn(f"At {len(days)} of {len(rows)} origins, from {first} to {last}: {note}")

    dates = days_of(returns, len(y))
    columns = ["mean", "variance", "returns", "cumulative_variance", "cumulative_returns", "loglik"]
    targets = dates[np.add(origins, horizon)].rename("target")
    table = pd.DataFrame(rows, index=targets, columns=[*columns, *result.model.names])
    table.insert(0, "origin", dates[origins])
    table.insert(6, "converged", verdicts)
    return table


def warn_of_failures(converged: list[bool]) -> None:
    if failures := converged.count(False):
        message = f"{failures} of {len(converged)} forecasts rest on a fit that did not converge."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _is_fragile(model: Model, theta: Array) -> bool:
    alphas = (x for name, x in zip(model.names, theta, strict=True) if name.startswith("alpha"))
    process, _ = model.variance.at_means(model.split(theta)[1])
    return isinstance(process, EGARCH) and sum(alphas) < 0


def _is_absurd(point: Point) -> bool:
    """Far worse than a constant variance: a search from exploding estimates can end there."""
    constant = -0.5 * len(point.likelihood.returns) * (np.log(2 * np.pi) + 1)
    return bool(point.value < constant - START_MARGIN)


def _with_progress(steps: range, wanted: bool) -> Iterator[int]:
    """VOLREF_PROGRESS=0 turns every bar off, as when a lesson's outputs are being stored."""
    began, wanted = monotonic(), wanted and os.environ.get("VOLREF_PROGRESS") != "0"
    for done, step in enumerate(steps):
        if wanted and monotonic() - began > 1:
            from rich.console import Console
            from rich.progress import Progress

            options: dict[str, Any] = {"redirect_stdout": False, "redirect_stderr": False}
            with Progress(console=Console(), transient=True, **options) as bar:
                task = bar.add_task("Rolling", total=len(steps), completed=done)
                for step in steps[done:]:
                    yield step
                    bar.advance(task)
            return
        yield step
