"""An estimate by the generalised method of moments (lesson 12)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from volref.gmm import weighting
from volref.inputs import Array
from volref.stats.hypothesis_tests import HypothesisTest
from volref.tables import Summarised, Summary, Table, number, p_value


@dataclass(frozen=True, eq=False, repr=False)
class GMMResult(Summarised):
    """``history`` has the estimates after each step, and ``weights`` are those of the last.

    ``moments`` has a row for each day, at the estimate. ``converged`` says that the first-order
    conditions were checked there and hold, and that iterated estimates had stopped moving.
    """

    method: str
    history: pd.DataFrame
    moments: Array
    weights: Array
    converged: bool
    notes: tuple[str, ...]
    _covariance: Array

    @property
    def params(self) -> pd.Series:
        return self.history.iloc[-1].rename("estimate")

    @property
    def nobs(self) -> int:
        return len(self.moments)

    @property
    def objective(self) -> float:
        """``n mbar' W mbar`` at the estimate."""
        return weighting.objective(self.moments, self.weights)

    def covariance(self) -> pd.DataFrame:
        """The sandwich ``(D'WD)^-1 D'WSWD (D'WD)^-1 / n``, with D and S at the estimate.

        A parameter on a bound has NaN, and the others treat it as known. `notes` says so.
        """
        names = self.history.columns
        return pd.DataFrame(self._covariance, index=names, columns=names)

    def std_errors(self) -> pd.Series:
        """The roots of the diagonal of `covariance`."""
        errors = np.sqrt(self._covariance.diagonal())
        return pd.Series(errors, index=self.history.columns, name="std_error")

    def j_test(self) -> HypothesisTest:
        """Hansen's test of the overidentifying restrictions. Raises ValueError if there is none."""
        if reason := self._why_untestable():
            raise ValueError(reason)
        return weighting.j_test(self.moments, self.weights, len(self.params))

    def _why_untestable(self) -> str | None:
        if self.moments.shape[1] == len(self.params):
            return weighting.NOTHING_TO_TEST
        if self.method == "one-step":
            return 'The J test needs efficient weights. Use method="two-step".'
        return None

    def summary(self) -> Summary:
        """The estimates and their errors, the J test, and the notes."""
        facts = {"Days": self.nobs, "Moments": self.moments.shape[1], "Converged": self.converged}
        if reason := self._why_untestable():
            verdict, notes = "none", (*self.notes, reason)
        else:
            test, notes = self.j_test(), self.notes
            verdict = f"{number(test.statistic)} on {test.df} df, p-value {p_value(test.p_value)}"
        table = Table({"estimate": self.params, "std_error": self.std_errors()})
        return Summary(f"GMM, {self.method}", {**facts, "J test": verdict}, table, notes)
