"""A risk study of one series, in steps that either make sense or stop and say why (lesson 14).

Nothing here decides for the analyst. A function that meets an open question raises a ValueError
that names the decision to make, and `Log` prints it. The thresholds are rules of thumb.
"""

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from volref import risk
from volref.files import read_prices, read_returns
from volref.files.report import counted, listed
from volref.fitting.estimation import fit
from volref.inputs import Data, as_between, as_count
from volref.results.fitted import FitResult
from volref.stats.historical import annualise, ewma_variance
from volref.stats.returns import log_returns

__all__ = ["Log", "Sample", "only", "read", "select"]

HOLDS = ("prices", "percent returns", "decimal returns")
HOLDS_LOGS = ("percent log returns", "decimal log returns")
# For each period: pandas' name for it, and the least and most days that are usual between rows.
PERIODS = {"day": ("D", 0.9, 4), "week": ("W-FRI", 6, 8), "month": ("M", 27, 33)}
SHORTEST_WINDOW = 250
FEWEST_EXPECTED = 2.5  # exceptions, as in the supervisors' 250 days at 1%
FAR = 8  # local standard deviations
MILLION = 1e6
LARGE = 25  # percent, whatever the volatility


def say(text: str) -> None:
    print(textwrap.fill(text, 88, subsequent_indent="  ", break_on_hyphens=False))


class Log:
    """The decisions of a study, their reasons, and the number of steps that are ``done``.

    ``log.decide(2, start="2015", reason="...")`` sets ``log.start``. A step is written as
    ``if log.ready(2):`` and then ``with log:``, which prints an error or a warning as a sentence.
    Beginning a step cancels the later ones, so that no result outlives a change of decision.
    """

    def __init__(self) -> None:
        self.done = 0
        self._decisions: dict[int, tuple[dict[str, Any], str]] = {}

    def decide(self, step: int, *, reason: str, **choices: Any) -> None:
        self.done = min(self.done, step - 1)
        self._decisions[step] = choices, reason
        vars(self).update(choices)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"The decision {name}= has not been made. Add it to decide().")

    def ready(self, step: int, exercises: Mapping[str, bool] | None = None) -> bool:
        """Whether the earlier steps are done and ``exercises`` have passed. If not, it says so."""
        self.done = min(self.done, step - 1)
        needs = [f"finish step {self.done + 1}"] * (self.done < step - 1)
        needs += [f"pass exercise {n}" for n, passed in (exercises or {}).items() if not passed]
        if needs:
            say(f"Step {step} has not run. First {' and '.join(needs)}.")
        return not needs

    def __enter__(self) -> None:
        self._catcher = warnings.catch_warnings(record=True, action="always")
        self._warnings = self._catcher.__enter__() or []

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> bool:
        self._catcher.__exit__(None, None, None)
        for text in dict.fromkeys(str(warning.message) for warning in self._warnings):
            say(f"Caution: {text}")
        if error is None:
            self.done += 1
        elif isinstance(error, ValueError | OSError):
            say(f"Step {self.done + 1} stopped. {error}")
        elif isinstance(error, Exception):
            say(
                f"Step {self.done + 1} stopped, with {error!r}. Check the form of its decisions, "
                "and that your functions take their models from MODELS."
            )
        return isinstance(error, Exception)

    def show(self) -> None:
        """Print every decision with its reason."""
        for step, (choices, reason) in sorted(self._decisions.items()):
            values = (
                f"{name}={getattr(value, 'name', value)!r}" for name, value in choices.items()
            )
            say(f"Step {step}: {', '.join(values)}")
            say(f"  Reason: {reason.strip() or 'NONE GIVEN'}")


@contextmanager
def only(models: dict[str, Any], names: Iterable[str]) -> Iterator[None]:
    """Within the block, ``models`` holds these names alone, in its own order."""
    every, names = dict(models), [names] if isinstance(names, str) else list(names)
    if not names or not set(names) <= set(every):
        raise ValueError(f"{names} is not a choice among {listed(map(repr, every))}.")
    try:
        for name in set(every) - set(names):
            del models[name]
        yield
    finally:
        models.clear()
        models.update(every)


def read(
    source: str | Path | pd.Series, holds: str = "prices", invert: bool = False, **options: Any
) -> pd.Series:
    """Prices from a file or a dated Series. Returns are compounded into an index from 100.

    ``invert`` gives 1 / price: an exchange rate as the holder of the other currency sees it.
    """
    if isinstance(source, pd.DataFrame):
        raise ValueError(f"Choose one column of this table: add [{source.columns[0]!r}] to it.")
    if holds not in HOLDS + HOLDS_LOGS:
        raise ValueError(f"holds= must be one of {listed(map(repr, HOLDS + HOLDS_LOGS))}.")
    if isinstance(source, pd.Series):
        values = source.dropna().sort_index()
    else:
        try:
            values = (read_prices if holds == "prices" else read_returns)(source, **options)
        except ValueError as error:
            text = str(error).replace("Use read_returns", 'Set holds="percent returns"')
            text = text.replace("Use read_prices and then log_returns", 'Set holds="prices"')
            raise ValueError(text) from None
    if not isinstance(values.index, pd.DatetimeIndex) or len(values) < 3:
        raise ValueError("The series needs dates, and more than two rows. Choose another file.")
    if holds != "prices":
        values = _compounded(values, holds)
    if (values <= 0).any():
        raise ValueError(
            f"Prices are zero or negative as late as {values.index[values <= 0][-1]:%Y-%m-%d}, "
            "so they have no log returns. Export later dates, or prices adjusted by ratios."
        )
    if invert:
        say("The study uses 1 / price, so a rise in the quoted price is a loss.")
    return 1 / values if invert else values


def _compounded(returns: pd.Series, holds: str) -> pd.Series:
    typical, percent = returns.abs().median(), holds.startswith("percent")
    decimals = returns / 100 if percent else returns
    lost_all = holds in HOLDS and decimals.min() <= -1
    if lost_all or (0 < typical < 0.03 if percent else typical > 0.2):
        raise ValueError(
            f"These do not look like {holds}: the median magnitude is {typical:.2g}, and the "
            f"lowest value is {returns.min():.3g}. Check holds= and column=."
        )
    index = 100 * np.exp((decimals if holds in HOLDS_LOGS else np.log1p(decimals)).cumsum())
    say(f"The {holds} are compounded into a price index that starts at 100.")
    before = returns.index[0] - returns.index.to_series().diff().median()
    return pd.concat([pd.Series([100.0], index=[before]), index]).rename(returns.name)


def _gaps(prices: pd.Series) -> pd.Series:
    """The calendar days that each return covers."""
    return prices.index.to_series().diff().iloc[1:] / pd.Timedelta(days=1)


def _long(gaps: pd.Series) -> pd.Series:
    return gaps > max(25, 1.5 * gaps.median())


def _dates(series: pd.Series) -> str:
    return f"{series.index[0]:%Y-%m-%d} to {series.index[-1]:%Y-%m-%d}"


def select(prices: pd.Series, start: Any = None, end: Any = None, period: Any = None) -> "Sample":
    """The prices from ``start`` to ``end``, at the last of each ``period`` if one is given."""
    try:
        chosen = prices.loc[start and str(start) : end and str(end)]
    except (TypeError, ValueError, KeyError):
        raise ValueError('Write start= and end= as "2015", "2015-06-30" or None.') from None
    if len(chosen) < 3:
        raise ValueError(f"The file covers {_dates(prices)}. Choose start= and end= within it.")
    usual = _gaps(chosen).median()
    own = next((name for name, (_, low, high) in PERIODS.items() if low <= usual <= high), None)
    period = period or own
    if period not in PERIODS or usual > PERIODS[period][2]:
        fitting = [f'"{name}"' for name, (*_, high) in PERIODS.items() if usual <= high]
        advice = f"Set period= to {' or '.join(fitting)}" if fitting else "Find daily prices"
        raise ValueError(f"The rows are usually {usual:.2g} days apart. {advice}.")
    if period != own:
        spans = chosen.index.to_period(PERIODS[period][0])
        kept = ~spans.duplicated(keep="last")
        if (chosen.index[-1] + pd.offsets.BDay()).to_period(spans.freq) == spans[-1]:
            kept[-1] = False
            say(f"The last {period} is incomplete, and is left out.")
        chosen = chosen[kept].set_axis(chosen.index[kept].normalize())
    if len(chosen) <= SHORTEST_WINDOW + 50:
        raise ValueError(
            f"There are only {counted(max(len(chosen) - 1, 0), period)} of returns. Estimation "
            f"needs {SHORTEST_WINDOW}, and a backtest needs more. Use a longer sample or file."
        )
    gaps = _gaps(chosen)
    per_year = {"week": 52, "month": 12}.get(period) or round(365.25 / gaps[~_long(gaps)].mean())
    if period == "day" and per_year < 200:
        raise ValueError(f'There are only {per_year} prices a year. Set period="week".')
    sample = Sample(chosen, period, per_year)
    returns = sample.returns
    say(f"{len(returns)} returns, {_dates(returns)}. One period is a {period}: {per_year} a year.")
    dates = chosen.index
    first_days = dates.day_of_week.isin([6, 0]) if period == "week" else dates.day == 1
    if period == own != "day" and first_days.mean() > 0.9:
        say(
            f"Caution: each row may be dated by the first day of its {period}. If so, its price "
            f"is from the end of that {period}. Check this before you date an event or the memo."
        )
    zeros = (returns == 0).rolling(per_year).mean() > 1 / 3
    fixed = zeros | (annualise(returns.pow(2).rolling(per_year).mean().abs(), per_year) < 1)
    if fixed.any():
        last = returns.index[fixed][-1]
        advice = "Set start= after that date, or"
        if (dates > last).sum() <= SHORTEST_WINDOW + 50:
            advice = "Too few prices follow that date, so use a later end= if you can, or"
        raise ValueError(
            f"In the year to {last:%Y-%m-%d} the price hardly moved "
            "(volatility below 1%, or over a third of returns zero), as with a peg, a suspension "
            f"or thin trading. Our models cannot measure that risk. {advice} choose another series."
        )
    return sample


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
        doubts = self._doubts(returns, limit)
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
            f"{len(used)} returns used, {_dates(used)}. Within the sample: "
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

    def _doubts(self, returns: pd.Series, limit: float | None) -> pd.Series:
        # For normal returns, the standard deviation is 1.48 times the median magnitude.
        # Zeros are left out, or a suspension would make the days around it look extreme.
        moved = returns.abs().where(returns != 0)
        local = 1.48 * moved.rolling(61, center=True, min_periods=1).median()
        local = local.clip(lower=moved.median())
        doubts = pd.Series("", index=returns.index)
        doubts[returns.abs() > FAR * local] = f"far larger than nearby {self.period}s"
        doubts[returns.abs() > LARGE] = "large enough for a split"
        gaps = _gaps(self.prices)
        moves = np.abs(100 * np.expm1(returns / 100))
        if self.period == "day" and limit is None:
            for usual in (5, 10, 20, 30):
                at, around = (((moves - usual).abs() < reach).sum() for reach in (0.1, 1))
                if at >= 4 and at > 0.4 * around:  # by chance, a tenth would be
                    raise ValueError(
                        f"On {at} days the price moved by almost exactly {usual}%, as under a "
                        f"price limit. Set limit={usual}, or limit=0 if the market has none."
                    )
        elif self.period == "day" and limit:
            reached = int(((moves - as_between(limit, "limit", 0)).abs() < 0.1).sum())
            say(f"The price closed at the {limit:g}% limit on {counted(reached, 'day')}.")
            doubts[moves > limit + 0.3] = "beyond the price limit"  # prices are rounded
        for date in returns.index.intersection(gaps.index[_long(gaps)]):
            doubts[date] = f"{doubts[date]}, covers {gaps[date]:.0f} days".lstrip(", ")
        return doubts[doubts != ""]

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
        say(f"First window: {counted(window, self.period)}, {_dates(returns.iloc[:window])}.")
        say(f"Backtest: {counted(len(later), self.period)}, {_dates(later)}.")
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
                f"The fit to {_dates(returns)} {fault}, so its forecast is unusable. Look for "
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
        returns, period, (volatility, one, ten) = result.returns, self.period, figures
        if not 0 < one < ten < MILLION:
            raise ValueError(
                f"The VaR does not grow from one {period} to ten, so the fitted mean dominates "
                "the risk. Choose a longer window, a shorter period or a lower level."
            )
        ewma = annualise(ewma_variance(np.append(returns, 0.0))[-1], self.per_year)
        worst = -MILLION * np.expm1(used.min() / 100)
        one_text, ten_text, worst_text = (f"{float(f'{x:.2g}'):,.0f}" for x in (one, ten, worst))
        say(f"{name}, estimated on {_dates(returns)}, for a position of one million:")
        say(f"  volatility of the next {period}: {volatility:.1f}% a year (EWMA: {ewma:.1f}%)")
        say(f"  {100 * level:g}% VaR: {one_text} for one {period}, {ten_text} for ten {period}s")
        say(f"  worst {period} in the sample: {worst_text} lost, {used.idxmin():%Y-%m-%d}")
        say(f"  fitted mean, included in both VaRs: {result.params['mu']:.2f}% a {period}")
        notes = list(result.notes)
        if returns.index[-1] < self.prices.index[-1]:
            notes.append("The last returns were left out, so this forecast is out of date.")
        if not 2 / 3 < volatility / ewma < 3 / 2:
            notes.append("The model's volatility is far from that of EWMA. Report both.")
        if min(volatility, ewma) < 5:
            notes.append(
                "Volatility is very low. If a central bank manages this price, the main risk is "
                "a change of policy, and the VaR does not include it."
            )
        if limit and period == "day":
            cap = MILLION * limit / 100
            less = ", less than this VaR" if cap < one else ""
            notes.append(
                f"The model ignores the price limit, which allows a loss of {cap:,.0f} a day"
                f"{less}. A fall can continue for several days with no chance to sell, so give "
                "more weight to the ten-day VaR."
            )
        for note in notes:
            say(f"Caution: {note}")
