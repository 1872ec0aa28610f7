"""The posterior of the stochastic volatility model, from several chains (lesson 19)."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from volref.fitting.estimation import ConvergenceWarning
from volref.inputs import Array, Data, as_array, as_count, as_generator, index_of
from volref.stochastic.chains import effective_sample_size, split_rhat
from volref.stochastic.forecasting import Forecaster, LastState
from volref.stochastic.model import NAMES, NOISE_VARIANCE, readings
from volref.stochastic.sampler import Prior, draw_path, sweep
from volref.tables import Summarised, Summary, Table

DEFAULT_PRIOR = Prior()
PATHS_KEPT = 250  # from each chain
# Enough to know a posterior mean to a tenth of the posterior sd. Tail quantiles need more.
LARGEST_RHAT, SMALLEST_ESS = 1.05, 100


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Summarised, Forecaster):
    """What `fit_mcmc` returns.

    ``draws`` has a column for each parameter, and is indexed by chain and draw. ``paths`` has a row
    for each day, and a column for each of up to 250 evenly spaced draws a chain of the log
    variance. Every path has seen the whole sample, so none is a forecast.

    ``forecast`` averages over all the draws, so it allows for uncertainty about the parameters as
    well as about the state.
    """

    draws: pd.DataFrame
    paths: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def params(self) -> pd.Series:
        """The posterior means."""
        return self.draws.mean().rename("estimate")

    @property
    def converged(self) -> bool:
        """Whether every split R-hat is below 1.05, and every effective sample size 100 or more."""
        table = self.diagnostics()
        return bool((table["rhat"] < LARGEST_RHAT).all() and (table["ess"] >= SMALLEST_ESS).all())

    def trace(self, name: str) -> Array:
        """One parameter's draws in order, with a row for each chain."""
        if name not in NAMES:
            raise ValueError(f"name must be one of {NAMES}, not {name!r}.")
        return self.draws[name].unstack().to_numpy()

    def diagnostics(self) -> Table:
        """Each parameter's `effective_sample_size` and `split_rhat`, as ``ess`` and ``rhat``."""
        traces = map(self.trace, NAMES)
        rows = [(round(effective_sample_size(trace)), split_rhat(trace)) for trace in traces]
        return Table(rows, list(NAMES), ["ess", "rhat"])

    def summary(self) -> Summary:
        """Posterior means, standard deviations and 95% credible intervals, with diagnostics."""
        ends = {f"{p:.1%}": self.draws.quantile(p) for p in (0.025, 0.975)}
        table = Table({"mean": self.params, "sd": self.draws.std(), **ends, **self.diagnostics()})
        chains, draws = self.trace("phi").shape
        facts = {"Days": len(self.paths), "Chains": chains, "Draws in each": draws}
        facts["Converged"] = self.converged
        return Summary("Stochastic volatility, by MCMC", facts, table, self.notes)


def fit_mcmc(
    returns: Data,
    *,
    rng: np.random.Generator,
    draws: int = 10_000,
    burn: int = 1000,
    chains: int = 4,
    prior: Prior = DEFAULT_PRIOR,
    offset: float | None = None,
) -> Posterior:
    """Sample the posterior by Kim, Shephard and Chib's (1998) mixture sampler.

    Each chain starts from its own scattered values, discards ``burn`` sweeps and keeps ``draws``.
    Zero returns are skipped unless ``offset`` is given, as in `log_squares`. The draws are those
    of the approximation in `mixture_components`, and are not reweighted. Chains that fail the
    test of `Posterior.converged` give a note and a `volref.ConvergenceWarning`.
    """
    y, notes = readings(returns, offset)
    draws, burn = as_count(draws, "draws", at_least=4), as_count(burn, "burn", at_least=0)
    streams = as_generator(rng).spawn(as_count(chains, "chains"))
    if not isinstance(prior, Prior):
        raise ValueError(f"prior must be a Prior, such as Prior(scale=0.1), not {prior!r}.")
    centre = np.log(as_array(returns, "returns").var())
    runs = [_chain(y - centre, draws, burn, prior, stream) for stream in streams]

    index = pd.MultiIndex.from_product([range(chains), range(draws)], names=["chain", "draw"])
    level, phi, sigma_eta, x = np.vstack([kept for kept, _ in runs]).T
    last = LastState(np.full(len(x), 1 / len(x)), x + centre, 0.0, level + centre, phi, sigma_eta)
    table = pd.DataFrame({name: getattr(last, name) for name in NAMES}, index)
    paths = pd.DataFrame(np.vstack([paths for _, paths in runs]).T + centre, index_of(returns))
    posterior = Posterior(table, paths, tuple(notes), _last=last)
    if posterior.converged:
        return posterior
    message = (
        f"The chains have not converged: an R-hat is {LARGEST_RHAT} or more, or an effective "
        f"sample size is below {SMALLEST_ESS}. Look at the traces, and raise draws and burn."
    )
    warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return replace(posterior, notes=(*notes, message))


def _chain(
    y: Array, draws: int, burn: int, prior: Prior, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The parameters and the last day's state at each sweep, and the whole path at some."""
    # R-hat can expose a start that is not yet forgotten only if the starts differ.
    theta = rng.normal(), rng.uniform(0.5, 0.99), rng.uniform(0.05, 0.8)
    x = draw_path(y, np.full(len(y), NOISE_VARIANCE), theta, rng)
    kept, paths, spacing = np.empty((draws, len(NAMES) + 1)), [], -(-draws // PATHS_KEPT)
    for i in range(-burn, draws):
        x, theta = sweep(y, x, theta, prior, rng)
        if i >= 0:
            kept[i] = *theta, x[-1]
            if i % spacing == 0:
                paths.append(x)
    return kept, np.array(paths)
