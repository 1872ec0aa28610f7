"""The sample of a study, and steps 3 to 7, which work on it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from volref import risk
from volref.files.report import counted, listed
from volref.fitting.estimation import fit
from volref.inputs import Data, as_between, as_count
from volref.results.fitted import FitResult
from volref.stats.returns import log_returns
from volref.study.log import say, span_of
from volref.study.report import print_forecast
from volref.study.screening import suspicious

SHORTEST_WINDOW = 250
FEWEST_EXPECTED = 2.5  # exceptions, as in the supervisors' 250 days at 1%


@dataclass(frozen=True)
class Sample:
    """The prices of a study, the name of their period, and the number of periods in a year."""

    prices: pd.Series
    period: str
    per_year: int

    @property
    def returns(self) -> pd.Series:
        """Percent log returns, before any cleaning."""
        return log_returns(self.prices)

    def positions(self, dates: Iterable[str]) -> list[int]:
        """Where ``dates`` are among the prices. Each must be the date of a return."""
        if isinstance(dates, str):
            raise ValueError(f'Put dates in a list, as in ["{dates}"].')
        days = list(self.prices.index.strftime("%Y-%m-%d"))
        if unknown := [repr(date) for date in dates if date not in days[1:]]:
            raise ValueError(
                f"The sample has no return dated {listed(unknown)}. Remove that date, or write "
                f'it as the table does, like "{days[-1]}".'
            )
        return [days.index(date) for date in dates]

    def splits(self, ratios: Mapping[str, float]) -> tuple[list[int], list[float]]:
        """The positions and the ratios of ``{date: k}``."""
        if not isinstance(ratios, Mapping):
            raise ValueError('Give each split with its ratio, as in splits={"2020-08-31": 4}.')
        return self.positions(ratios), [as_between(k, "A split's k", 0) for k in ratios.values()]

    def screen(
        self, cleaned: Data, keep: Iterable[str], drop: Iterable[str], limit: float | None
    ) -> pd.Series:
        """The returns to model. Each suspicious one must be in ``keep`` or ``drop``.

        ``cleaned`` is NaN where a price was stale, and ``keep`` overrules that. ``limit`` is the
        daily price limit in percent: 0 if there is none, and None to look for one.
        """
        raw = self.returns
        returns = pd.Series(np.asarray(cleaned, dtype=float), index=raw.index)
        kept, dropped = (self.prices.index[self.positions(dates)] for dates in (keep, drop))
        if (stale := returns.isna()).mean() > 0.1:
            raise ValueError(
                f"{stale.mean():.0%} of the returns come from stale prices, too many to discard. "
                'If the file has rows for weekends, remove them, or set period="week" in step 2.'
            )
        # A real crash can end a run of equal prices, as when a peg breaks. It must be seen.
        returns = returns.fillna(raw)
        corrected = (returns - raw).abs() > 1e-6
        doubts = suspicious(returns, self.prices, self.period, limit)
        doubts[stale[doubts.index]] += ", after stale prices"
        stale[kept] = stale[dropped] = False
        shown = doubts.index.union(returns.abs().nlargest(5).index).union(dropped)
        table = pd.DataFrame({"log return": returns.round(1), "suspicious": doubts, "decision": ""})
        table.loc[stale, "decision"], table.loc[doubts.index, "decision"] = "stale", "NEEDED"
        table.loc[kept, "decision"], table.loc[dropped, "decision"] = "keep", "drop"
        table = table.loc[shown].rename_axis(None).fillna({"suspicious": "no"})
        if limit:  # a fall to a limit of 10% is a log return of -10.5
            table.insert(1, "change (%)", (100 * np.expm1(returns[shown] / 100)).round(1))
        print(table.to_string(max_rows=30))
        if len(undecided := table.index[table["decision"] == "NEEDED"]):
            again = " A split that is still suspicious needs another k, or keep= or drop= as well."
            raise ValueError(
                f"A decision is NEEDED for {counted(len(undecided), 'return')}. Find out what "
                "happened, and put each date in splits=, keep= or drop=; or change the sample."
                + (again if corrected[undecided].any() else "")
            )
        used = returns[~stale].drop(dropped)
        say(
            f"{len(used)} returns used, {span_of(used)}. Within the sample: "
            f"{corrected.sum()} corrected for splits, {stale.sum()} "
            f"discarded as stale, {len(raw) - len(used) - stale.sum()} dropped by you, "
            f"{counted(int((used == 0).sum()), 'zero')} kept."
        )
        if len(left_out := returns.drop(used.index)):
            lowest = f"{left_out.min():.1f}, on {left_out.idxmin():%Y-%m-%d}"
            say(f"The lowest return that is left out is {lowest}.")
        if (table["decision"] == "stale").any():
            say('Caution: a large return is discarded as "stale". If it is real, put it in keep=.')
        if corrected.any():
            say(
                "Caution: these prices are not adjusted, and a small split looks like an ordinary "
                "fall. Put all of the company's splits in splits=, or export adjusted prices."
            )
        return used

    def divide(self, returns: pd.Series, window: int, level: float) -> None:
        """Print the first window and the backtest, if both are long enough."""
        window, level = as_count(window, "window"), risk.as_level(level)
        fewest = max(50, int(np.ceil(round(FEWEST_EXPECTED / level, 9))))
        if not SHORTEST_WINDOW <= window <= (most := len(returns) - fewest):
            advice = f"Set window= between {SHORTEST_WINDOW} and {most}"
            if most < SHORTEST_WINDOW:
                advice = "Use a longer sample" + ", or level=0.05" * (level < 0.05)
            raise ValueError(
                f"Of the {len(returns)} returns, the window needs at least {SHORTEST_WINDOW}, and "
                f"a backtest at level {level:g} needs another {fewest}. {advice}."
            )
        later = returns.iloc[window:]
        say(f"First window: {counted(window, self.period)}, {span_of(returns.iloc[:window])}.")
        say(f"Backtest: {counted(len(later), self.period)}, {span_of(later)}.")
        if (expected := level * len(later)) < 10:
            say(f"Caution: only {expected:.1f} exceptions are expected, so the tests are weak.")

    def confirm(
        self, var: Data, returns: pd.Series, window: int, level: float, model: Any
    ) -> pd.Series:
        """The VaRs after the first window, dated, if the first of them is that of ``model``."""
        dated = pd.Series(np.asarray(var, dtype=float), index=returns.index).iloc[window:]
        first = fit(returns.iloc[:window], model[0], dist=model[1])
        ours = risk.parametric(first.params["mu"], first.forecast().variance[1], level, first.dist)
        if not np.isclose(dated.iloc[0], ours.var, rtol=1e-3):
            raise ValueError(
                "The first VaR is not that of the chosen model. Make your function take its "
                "candidates from MODELS each time that it is called."
            )
        if (unusable := ~(np.isfinite(dated) & (dated > 0))).any():
            raise ValueError(
                f"The VaR for {dated.index[unusable][0]:%Y-%m-%d} is not a positive number. "
                "Choose a simpler model, a longer window or another sample."
            )
        return dated

    def estimate(self, returns: pd.Series, model: Any) -> FitResult:
        """The fit of ``model``, a (variance process, distribution), unless it is unusable."""
        result = fit(returns, model[0], dist=model[1])
        if not result.converged or result.params.get("nu", np.inf) < 2.5:
            fault = "has almost infinite variance" if result.converged else "did not converge"
            raise ValueError(
                f"The fit to {span_of(returns)} {fault}, so its forecast is unusable. Look for "
                "a peg or false returns there, or choose another model or window."
            )
        return result

    def report(
        self,
        name: str,
        result: FitResult,
        figures: tuple[float, float, float],
        used: pd.Series,
        level: float,
        limit: float | None,
    ) -> None:
        """Print the VaRs of a million for one and ten periods, with benchmarks and cautions.

        ``figures`` are the annualised volatility and those two VaRs, from the model of ``result``.
        """
        about = {
            "period": self.period,
            "per_year": self.per_year,
            "last_date": self.prices.index[-1],
        }
        print_forecast(name, result, figures, used, level, limit, **about)
