"""What every learner has in common (lesson 20)."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from volref.fitting.estimation import ConvergenceWarning
from volref.inputs import (
    Array,
    Data,
    as_array,
    as_generator,
    as_variances,
    index_of,
    require_same_dates,
)
from volref.tables import Summarised, Summary, Table

FEWEST_ROWS = 30


class Learned(NamedTuple):
    """A function from rows to forecasts, and what else training has to report."""

    function: Callable[[Array], Array]
    params: pd.Series | None = None
    converged: bool | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Rule(Summarised):
    """A trained learner.

    ``params`` is None where the weights are too many to read. ``converged`` says that the gradient
    of the training loss was checked and is zero. It is None for a learner that seeks no minimum by
    steps, or that stops early on purpose.
    """

    learner: "Learner"
    columns: tuple[str, ...]
    nobs: int
    params: pd.Series | None
    converged: bool | None
    _function: Callable[[Array], Array]

    def predict(self, inputs: Data) -> Any:
        """The forecast made from each row, *dated by that row*, and so by its origin."""
        x = as_table(inputs)
        named = isinstance(inputs, pd.DataFrame) and self.columns != _unnamed(len(self.columns))
        if x.shape[1] != len(self.columns) or (named and tuple(x.columns) != self.columns):
            raise ValueError(
                f"inputs has the columns {list(x.columns)}, but the rule was trained on "
                f"{list(self.columns)}. Pass the same ones, in the same order."
            )
        forecasts = self._function(x.to_numpy())
        return forecasts if index_of(inputs) is None else pd.Series(forecasts, x.index)

    def summary(self) -> Summary:
        """The learner's settings, and its estimates or else the names of its inputs."""
        facts: dict[str, Any] = {"Rows": self.nobs}
        if self.converged is not None:
            facts["Converged"] = self.converged
        shown = {"input": self.columns} if self.params is None else {"estimate": self.params}
        return Summary(repr(self.learner), facts, Table(shown), ())


class Learner(ABC):
    """A way to turn examples into a `Rule` that forecasts the mean of a non-negative target."""

    def fit(self, inputs: Data, target: Data, *, rng: np.random.Generator) -> Rule:
        """Train on pairs: ``target`` holds, on each row's own date, what *followed* that row."""
        x, seed = as_table(inputs, FEWEST_ROWS), int(as_generator(rng).integers(2**31))
        y = variances_on(target, "target", x.index if index_of(inputs) is not None else len(x))
        if not y.any():
            raise ValueError("target is zero on every row, so there is no variance to learn.")
        function, params, converged = self._learn(x, y, seed)
        if converged is False:
            message = f"The training of {self!r} did not converge. Try more rows, or fewer inputs."
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return Rule(self, tuple(x.columns), len(x), params, converged, function)

    @abstractmethod
    def _learn(self, x: pd.DataFrame, y: Array, seed: int) -> Learned:
        """The forecast from a row may depend on that row and earlier ones, never on a later one."""


def as_table(inputs: Data, at_least: int = 1) -> pd.DataFrame:
    """Finite columns with names, and rows in time order. One series is one column."""
    if np.ndim(inputs) not in (1, 2) or 0 in np.shape(inputs)[1:]:
        raise ValueError(
            f"inputs has shape {np.shape(inputs)}. Pass a row for each day, and a column for each "
            "feature."
        )
    table = pd.DataFrame(inputs)
    named = isinstance(inputs, pd.DataFrame)
    names = [str(name) for name in table.columns] if named else _unnamed(table.shape[1])
    columns = [
        as_array(table.iloc[:, j], f"the input {name}", at_least=at_least)
        for j, name in enumerate(names)
    ]
    return pd.DataFrame(np.column_stack(columns), table.index, list(names))


def variances_on(data: Data, name: str, days: pd.Index | int, owner: str = "inputs") -> Array:
    """A non-negative value for each of ``days``, which are labels or just a count."""
    values, cure = as_variances(data, name), f"select them, as in {name}[{owner}.index]."
    rows = range(days) if isinstance(days, int) else days
    require_same_dates(data, rows, (name, owner), f"They are not on the same days: {cure}")
    return values


def scaler(x: pd.DataFrame) -> Callable[[Array], Array]:
    """Standardise any rows by the means and standard deviations of these, the training rows."""
    from sklearn.preprocessing import StandardScaler

    # Trees need no scaling in theory, but scikit-learn's treat values within 1e-7 as equal.
    transform: Callable[[Array], Array] = StandardScaler().fit(x.to_numpy()).transform
    return transform


def _unnamed(count: int) -> tuple[str, ...]:
    return tuple(f"x{j}" for j in range(count))
