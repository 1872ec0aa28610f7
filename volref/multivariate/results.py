"""What every model of a covariance matrix can do, and what it returns."""

import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from volref.fitting.estimation import ConvergenceWarning
from volref.inputs import Array, Data, as_count, as_floats, as_generator, position
from volref.multivariate.likelihood import total_density
from volref.multivariate.panels import (
    Panel,
    as_panel,
    normalised,
    require_assets,
    stacked,
    variances,
)
from volref.numerics.constraints import MAX_PERSISTENCE
from volref.tables import Summarised, Summary, Table


class Sample(NamedTuple):
    """Simulated returns, and the true covariance matrix of each of their days."""

    returns: pd.DataFrame
    covariance: pd.DataFrame


class CovarianceModel(ABC):
    """A model with its parameters. Its *state* is what it knows on the eve of a day."""

    assets: pd.Index
    for_users: tuple[str, ...] = ("filter", "simulate")

    def filter(self, returns: Data) -> "Covariances":
        """Run the model over ``returns`` from its long-run level. No matrix sees its own day."""
        return self.run(self.read(returns), self.long_run_state())

    def simulate(self, days: int, *, rng: np.random.Generator, burn: int = 500) -> Sample:
        """Draw ``days`` with normal innovations, after ``burn`` from the long-run level."""
        return self.draw(days, rng, self.long_run_state(), burn)

    def read(self, returns: Data) -> Panel:
        panel = as_panel(returns, "returns")
        require_assets(panel.assets, self.assets, "returns")
        unnamed = isinstance(panel.assets, pd.RangeIndex)
        return panel._replace(assets=self.assets) if unnamed else panel

    def run(self, panel: Panel, state: Any) -> "Covariances":
        return Covariances(self, panel, *self.recursion(panel.values - self.means, state))

    def draw(self, days: int, rng: np.random.Generator, state: Any, burn: int) -> Sample:
        size = as_count(days, "days") + as_count(burn, "burn", at_least=0), len(self.assets)
        shocks, matrices = self.generate(as_generator(rng).standard_normal(size), state)
        returns = pd.DataFrame(shocks[burn:] + self.means, columns=self.assets)
        return Sample(returns, stacked(matrices[burn:], returns.index, self.assets))

    # The rest is what a model must supply.

    @property
    @abstractmethod
    def label(self) -> str: ...

    @property
    @abstractmethod
    def means(self) -> Array: ...

    @abstractmethod
    def table(self) -> Table:
        """The parameters, with a row for each asset."""

    @abstractmethod
    def long_run_state(self) -> Any: ...

    @abstractmethod
    def recursion(self, shocks: Array, state: Any) -> tuple[Array, Any]:
        """Each day's covariance matrix, and the state after the last day."""

    @abstractmethod
    def generate(self, draws: Array, state: Any) -> tuple[Array, Array]:
        """The shocks that independent standard draws produce, and their covariance matrices."""

    @abstractmethod
    def expect(self, state: Any, horizon: int) -> Array:
        """The covariance matrices of the next ``horizon`` days."""

    def __repr__(self) -> str:
        return f"{self.label}\n{self.table()!r}"


@dataclass(frozen=True, eq=False, repr=False)
class Covariances:
    """A model run over some returns, in their units. ``model`` holds the parameters."""

    model: Any
    _panel: Panel
    _matrices: Array
    _state: Any

    @property
    def covariance(self) -> pd.DataFrame:
        """Each day's matrix, given the days before it. ``.loc[day]`` picks one."""
        return stacked(self._matrices, self._panel.days, self._panel.assets)

    @property
    def correlation(self) -> pd.DataFrame:
        """Each day's correlation matrix, laid out like ``covariance``."""
        return stacked(normalised(self._matrices), self._panel.days, self._panel.assets)

    @property
    def variance(self) -> pd.DataFrame:
        """Each day's conditional variances, with a column for each asset."""
        return pd.DataFrame(variances(self._matrices).copy(), self._panel.days, self._panel.assets)

    @property
    def std_resid(self) -> pd.DataFrame:
        """Each shock over its own conditional standard deviation. They are still correlated."""
        return (self._panel.values - self.model.means) / np.sqrt(self.variance)

    @property
    def loglik(self) -> float:
        """The normal log-likelihood of the returns, with all its constants."""
        return total_density(self._panel.values - self.model.means, self._matrices)

    def filter(self, returns: Data) -> "Covariances":
        """Carry on over the ``returns`` that follow these, with no estimate changed.

        The first matrix is ``forecast(1)``, and none depends on its own day or a later one.
        """
        panel, known = self.model.read(returns), self._panel.days
        dated = isinstance(known, pd.DatetimeIndex) and isinstance(panel.days, pd.DatetimeIndex)
        if dated and panel.days[0] <= known[-1]:
            raise ValueError(
                f"returns begins on {position(0, panel.days)}, but the model has already seen the "
                f"days up to {position(-1, known)}. Pass only the days after that."
            )
        return self.model.run(panel, self._state)

    def forecast(self, horizon: int = 1) -> pd.DataFrame:
        """The covariance matrix of each day ahead. ``.loc[h]`` picks one, from h = 1.

        BEKK's are exact expectations. So are the variances of CCC and DCC, and all of their first
        day; their later covariances are an approximation (see `DCC`).
        """
        matrices = self.model.expect(self._state, as_count(horizon, "horizon"))
        return stacked(matrices, pd.RangeIndex(1, horizon + 1, name="horizon"), self._panel.assets)

    def simulate(self, days: int, *, rng: np.random.Generator) -> Sample:
        """One possible future of ``days`` after the last observation, with normal innovations."""
        return self.model.draw(days, rng, self._state, 0)

    def __repr__(self) -> str:
        return f"{len(self._matrices)} days of {self.model!r}"


@dataclass(frozen=True, eq=False, repr=False)
class CovarianceFit(Summarised, Covariances):
    """A fit. It has all that `Covariances` has, and ``notes``: reasons for caution, in words.

    ``converged`` says that, in every step, the constraints hold and the gradient leaves nothing
    to gain.
    """

    converged: bool
    notes: tuple[str, ...]

    def summary(self) -> Summary:
        """The estimates, the log-likelihood and any notes."""
        facts = {
            "Observations": len(self._matrices),
            "Log-likelihood": f"{self.loglik:.3f}",
            "Converged": self.converged,
        }
        return Summary(self.model.label, facts, self.model.table(), self.notes)


def finished(
    model: CovarianceModel, panel: Panel, state: Any, converged: bool, notes: list[str]
) -> CovarianceFit:
    if not converged:
        notes = ["The search ended at a point that could not be verified as a maximum.", *notes]
        message = f"The fit of {model.label} did not converge. Read the result's notes."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    matrices, last = model.recursion(panel.values - model.means, state)
    return CovarianceFit(model, panel, matrices, last, converged, tuple(notes))


def as_weights(a: ArrayLike, b: ArrayLike, count: int = 1) -> tuple[Any, Any]:
    """``a`` and ``b``, each a number or one for each of ``count`` assets."""
    news, memory = as_floats(a, "a"), as_floats(b, "b")
    if news.shape != memory.shape or news.shape not in [(), (count,)]:
        each = f", or both hold one for each of the {count} assets" * (count > 1)
        raise ValueError(f"a and b must both be numbers{each}, not {a!r} and {b!r}.")
    if not ((news >= 0) & (memory >= 0) & (news + memory < 1)).all():
        raise ValueError(
            f"a and b must be zero or more, with a + b below one, not {news} and {memory}."
        )
    return (news, memory) if news.size > 1 else (news.item(), memory.item())


def about_weights(a: ArrayLike, b: ArrayLike) -> list[str]:
    """What to tell of estimates that lie on a bound."""
    notes = []
    if np.min(a) < 1e-7:
        notes.append(
            "a is on its lower bound of zero: shocks move nothing, so b is not identified."
        )
    if np.max(np.add(a, b)) > MAX_PERSISTENCE - 1e-9:
        notes.append("a + b is on its upper bound of one: the long-run level is not reliable.")
    return notes
