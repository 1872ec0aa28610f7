"""What every model of a covariance matrix can do, and what it returns."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from volref.fitting.estimation import ConvergenceWarning
from volref.inputs import (
    Array,
    Data,
    as_array,
    as_count,
    as_floats,
    as_generator,
    dates_of,
    position,
    warn,
)
from volref.mle.inference import critical_value
from volref.multivariate.inference import Influence
from volref.multivariate.likelihood import total_density
from volref.multivariate.panels import (
    Panel,
    as_matrix,
    as_panel,
    assets_of,
    normalised,
    outer,
    require_assets,
    stacked,
    variances,
)
from volref.multivariate.vech import accumulate, generate
from volref.numerics.constraints import MAX_PERSISTENCE
from volref.tables import Summarised, Summary, Table, number


class Sample(NamedTuple):
    """Simulated returns, and the true covariance matrix of each of their days."""

    returns: pd.DataFrame
    covariance: pd.DataFrame


class CovarianceModel(ABC):
    """A model with its parameters. Its *state* is what it knows before a day begins."""

    assets: pd.Index
    symmetric: tuple[str, ...] = ()  # which of the `parameters` are symmetric matrices
    for_users: tuple[str, ...] = ("params", "filter", "simulate")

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

    @property
    def params(self) -> pd.Series:
        """The parameters, under names such as ``a``, ``mu[KO]`` and ``constant[KO, JPM]``."""
        return self.named(self.parameters())

    def table(self) -> Table:
        """The parameters, with a row for each asset or, if they are matrices, for each pair."""
        return self.layout(self.parameters())

    def layout(self, values: dict[str, Any]) -> Table:
        """A table of ``values`` that are shaped like the `parameters`."""
        matrices = {name: x for name, x in values.items() if name != "mu"}
        at = np.nonzero(np.any([self._distinct(name) for name in matrices], axis=0))
        columns = {"mu": np.where(at[0] == at[1], values["mu"][at[0]], np.nan)}
        columns |= {name: matrix[at] for name, matrix in matrices.items()}
        return Table(
            columns, pd.MultiIndex.from_arrays([self.assets[k] for k in at], names=["i", "j"])
        )

    def _distinct(self, name: str) -> Array:
        """Ones where a matrix has a parameter of its own."""
        count = len(self.assets)
        if name == "correlation":
            return np.tri(count, k=-1)
        return np.tri(count) if name in self.symmetric else np.ones((count, count))

    def named(self, values: dict[str, Any]) -> pd.Series:
        """``values`` that are shaped like the `parameters`, under the names of `params`."""
        return self.listed({name: np.array([x]) for name, x in values.items()}).loc[0].rename(None)

    def listed(self, values: dict[str, Any]) -> pd.DataFrame:
        """Rows of ``values`` shaped like the `parameters`, with a column for each distinct one."""
        labels, columns = [], []
        for name, estimate in self.parameters().items():
            distinct = self._distinct(name) if np.ndim(estimate) == 2 else np.ones_like(estimate)
            for at in np.argwhere(distinct):
                assets = ", ".join(str(self.assets[k]) for k in at)
                labels.append(f"{name}[{assets}]" if assets else name)
                columns.append(values[name][:, *at])
        return pd.DataFrame(np.column_stack(columns), columns=labels)

    # The rest is what a model must supply.

    @property
    @abstractmethod
    def label(self) -> str: ...

    @property
    @abstractmethod
    def means(self) -> Array: ...

    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """By name: each a number, one for each asset, or a matrix."""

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


class Entrywise(CovarianceModel):
    """A model whose recursion is that of `volref.multivariate.vech`."""

    mu: Any
    constant: Any
    a: Any
    b: Any

    @property
    @abstractmethod
    def _news(self) -> Array: ...

    @property
    @abstractmethod
    def _memory(self) -> Array: ...

    @property
    def means(self) -> Array:
        return self.mu

    def parameters(self) -> dict[str, Any]:
        return {"mu": self.mu, "constant": self.constant, "a": self.a, "b": self.b}

    def long_run_state(self) -> Array:
        return self.constant / (1 - self._news - self._memory)

    def recursion(self, shocks: Array, state: Array) -> tuple[Array, Array]:
        path = accumulate(self.constant + self._news * outer(shocks), self._memory, state)
        return path[:-1], path[-1]

    def generate(self, draws: Array, state: Array) -> tuple[Array, Array]:
        return generate(draws, self.constant, self._news, self._memory, state, False)

    def expect(self, state: Array, horizon: int) -> Array:
        constants = np.tile(self.constant, (horizon - 1, 1, 1))
        return accumulate(constants, self._news + self._memory, state)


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
        panel = self.model.read(returns)
        known, new = dates_of(self._panel.days), dates_of(panel.days)
        if known is not None and new is not None and new[0] <= known[-1]:
            message = (
                f"returns begins on {position(0, new)}, but the model has already seen the days up "
                f"to {position(-1, known)}. Pass only the days after that."
            )
            if isinstance(panel.days, pd.DatetimeIndex):
                raise ValueError(message)
            warn(message)  # other labels only seem to be dates
        return self.model.run(panel, self._state)

    def forecast(self, horizon: int = 1) -> pd.DataFrame:
        """The covariance matrix of each day ahead. ``.loc[h]`` picks one, from h = 1.

        Those of BEKK and VECH are exact expectations. So are the variances of CCC and DCC, and all
        of their first day; their later covariances are an approximation (see `DCC`).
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
    _find_influence: Callable[[], Influence] = dict

    @property
    def params(self) -> pd.Series:
        """The estimates, under names such as ``a``, ``mu[KO]`` and ``constant[KO, JPM]``."""
        return self.model.params.rename("estimate")

    def std_errors(self) -> pd.Series:
        """Robust standard errors, which allow for every earlier step of the estimation.

        Those steps are the means, the target and, for CCC and DCC, each asset's own fit. A
        parameter that is on a bound or not identified has NaN, and the others treat it as known.
        """
        return self.model.named(self._errors).rename("std_error")

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of ``params``, as for `std_errors`. Use it for a Wald test."""
        influence, missing = self.model.listed(self._influence()), self.std_errors().isna()
        matrix = influence.T @ influence
        matrix.loc[missing, :] = matrix.loc[:, missing] = np.nan
        return matrix

    def conf_int(self, level: float = 0.95) -> Table:
        """Each estimate with the ``lower`` and ``upper`` end of its confidence interval."""
        estimate, margin = self.params, critical_value(level) * self.std_errors()
        return Table({"estimate": estimate, "lower": estimate - margin, "upper": estimate + margin})

    def _influence(self) -> Influence:
        """NaN for a result that was made, or saved, without the means to find it."""
        parameters = self.model.parameters().items()
        unknown = {name: np.full((1, *np.shape(x)), np.nan) for name, x in parameters}
        return unknown | self._find_influence()

    @cached_property
    def _errors(self) -> dict[str, Array]:
        sizes = {name: np.linalg.norm(x, axis=0) for name, x in self._influence().items()}
        return {name: np.where(size == 0, np.nan, size) for name, size in sizes.items()}

    def summary(self) -> Summary:
        """The estimates, their standard errors (``se``), the log-likelihood and any notes."""
        facts = {
            "Observations": len(self._matrices),
            "Log-likelihood": f"{self.loglik:.3f}",
            "Converged": self.converged,
        }
        estimates, errors = self.model.table(), self.model.layout(self._errors)
        columns: dict[str, pd.Series] = {}
        for name, value in self.model.parameters().items():
            if name in estimates:
                columns |= {name: estimates[name], f"se({name})": errors[name]}
            elif not np.ndim(value):
                facts[name] = f"{number(value)} (se {number(float(self._errors[name]))})"
        notes = self.notes
        if self.std_errors().isna().any():
            notes += (
                "A standard error is missing where the estimate is on a bound or not identified, "
                "or where the likelihood does not curve down in every direction.",
            )
        return Summary(self.model.label, facts, Table(columns), notes)


def finished(
    model: CovarianceModel,
    panel: Panel,
    state: Any,
    converged: bool,
    notes: list[str],
    influence: Callable[[], Influence] = dict,
) -> CovarianceFit:
    """The result of a fit. ``influence`` is called only if standard errors are asked for."""
    if not converged:
        notes = ["The search ended at a point that could not be verified as a maximum.", *notes]
        message = f"The fit of {model.label} did not converge. Read the result's notes."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    matrices, last = model.recursion(panel.values - model.means, state)
    return CovarianceFit(model, panel, matrices, last, converged, tuple(notes), influence)


def as_mean_and_constant(mu: Data, constant: Data) -> tuple[Array, Array, pd.Index]:
    """A model's mean returns, its positive definite constant, and the names of its assets."""
    means = as_array(mu, "mu", at_least=2)
    matrix = as_matrix(constant, "constant", pd.RangeIndex(len(means)), definite=True)
    assets = assets_of(constant, len(means))
    if isinstance(mu, pd.Series):
        require_assets(mu.index, assets, "mu")
    return means, matrix, assets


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
