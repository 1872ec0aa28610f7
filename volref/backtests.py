"""Backtests of value at risk (lesson 13).

An *exception* is a day whose loss exceeds its VaR. Under a right VaR, the exceptions are
independent, and each day is one with probability ``level``.

Exceptions are too few for the chi-square approximation: in 250 days at 1%, it makes Kupiec's "5%"
test reject 9.5% of right models. So p-values are exact unless ``exact=False``. An exact test
rejects a right model at most as often as it claims, and less often where counts are small.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from volref.inputs import Array, Data, as_array, as_count, as_returns, require_same_dates
from volref.risk import as_level
from volref.stats.hypothesis_tests import HypothesisTest, chi_square_test
from volref.tables import Table

__all__ = ["Christoffersen", "backtest", "christoffersen", "kupiec", "traffic_light"]

BASEL_DAYS = 250
TIE = 1e-9  # statistics closer than this differ by rounding alone


class Christoffersen(NamedTuple):
    """The test of independence alone, and the joint test of independence and the rate."""

    independence: HypothesisTest
    conditional_coverage: HypothesisTest


def kupiec(exceptions: Data, level: float = 0.01, *, exact: bool = True) -> HypothesisTest:
    """Kupiec's (1995) test of the rate. ``exceptions`` holds True or 1 for each day that was one.

    With x of them in n days, and ``l(p) = x ln p + (n - x) ln(1 - p)``, the statistic is
    ``2 (l(x / n) - l(level))``. The exact p-value is the binomial chance of one at least as large.
    """
    hits = _as_hits(exceptions, 1)
    ratios, chances = _every_count(len(hits), as_level(level))
    statistic = ratios[int(hits.sum())]
    p_value = chances[ratios >= statistic - TIE].sum() if exact else None
    return _test("Kupiec", f"exceptions have probability {level:g}", statistic, p_value, 1)


def christoffersen(exceptions: Data, level: float = 0.01, *, exact: bool = True) -> Christoffersen:
    """Christoffersen's (1998) tests of whether an exception changes the chance of one next day.

    Independence is the likelihood ratio of two rates, after a quiet day and after an exception,
    against one, over the n - 1 pairs of days. Its exact p-value is taken over every order of the
    same days. Conditional coverage adds Kupiec's statistic, of all n days.
    """
    hits = _as_hits(exceptions, 2)
    n, count = len(hits), int(hits.sum())
    ratios, chances = _every_count(n, as_level(level))
    pairs = np.bincount((2 * hits[:-1] + hits[1:]).astype(int), minlength=4)
    alone = float(_independence_ratio(*pairs))
    joint = alone + ratios[count]
    p_alone = p_joint = None
    if exact:
        p_alone = _share_of_orders(n, count, alone)
        enough = ratios >= joint - TIE  # counts that get there in any order
        p_joint = chances[enough].sum()
        for other in np.flatnonzero(~enough & (chances > 1e-17 * p_joint)):
            p_joint += chances[other] * _share_of_orders(n, int(other), joint - ratios[other])
    null = "exceptions are independent"
    return Christoffersen(
        _test("Independence", null, alone, p_alone, 1),
        _test("Conditional coverage", f"{null}, with probability {level:g}", joint, p_joint, 2),
    )


def traffic_light(count: int, days: int = BASEL_DAYS, level: float = 0.01) -> str:
    """The Basel Committee's (1996) zone for ``count`` exceptions: "green", "yellow" or "red".

    Yellow begins where the binomial chance of that many or fewer reaches 95%, and red where it
    reaches 99.99%. In 250 days at 1%, the zones are 0 to 4, 5 to 9, and 10 or more.
    """
    count, days = as_count(count, "count", at_least=0), as_count(days, "days")
    if count > days:
        raise ValueError(f"There cannot be {count} exceptions in {days} days.")
    chance = special.bdtr(count, days, as_level(level))
    if count == 0 or chance < 0.95:  # in a very few days, even no exception has a chance of 95%
        return "green"
    return "yellow" if chance < 0.9999 else "red"


def backtest(returns: Data, var: Data, level: float = 0.01, *, exact: bool = True) -> Table:
    """Every test, of ``returns`` against the ``var`` that was forecast *for* the same days.

    Each row gives the ``days`` that it looks at, their ``exceptions``, the number ``expected``, a
    ``statistic``, a ``p_value`` and a ``verdict`` at 5%. For "independence" the days are those
    after an exception. For "traffic light" they are the last 250, the statistic is the count, the
    p-value is the chance of so many or more, and the verdict is the zone.
    """
    y, limit = as_returns(returns, at_least=2), as_array(var, "var")
    require_same_dates(returns, var, ("returns", "var"), "Date each VaR by its target day.")
    if (limit < 0).all():
        raise ValueError("Every var is negative. A VaR is a loss: give minus the quantile.")
    hits = y < -limit
    alone, joint = christoffersen(hits, level, exact=exact)

    def row(days: Any, rate: float, test: HypothesisTest) -> list[Any]:
        verdict = "rejected" if test.p_value < 0.05 else "not rejected"
        return [len(days), int(days.sum()), len(days) * rate, test.statistic, test.p_value, verdict]

    days, count = len(hits[-BASEL_DAYS:]), int(hits[-BASEL_DAYS:].sum())
    so_many = float(special.bdtrc(count - 1, days, level))
    zone = traffic_light(count, days, level)
    rows = {
        "coverage": row(hits, level, kupiec(hits, level, exact=exact)),
        "independence": row(hits[1:][hits[:-1]], hits[1:].mean(), alone),
        "conditional coverage": row(hits, level, joint),
        "traffic light": [days, count, days * level, count, so_many, zone],
    }
    columns = ["days", "exceptions", "expected", "statistic", "p_value", "verdict"]
    return Table(list(rows.values()), index=list(rows), columns=columns)


def _as_hits(exceptions: Any, at_least: int) -> Array:
    hits = as_array(exceptions, "exceptions", at_least=at_least, allow_bool=True)
    if not np.isin(hits, (0, 1)).all():
        raise ValueError("exceptions must hold True or False, or 1 or 0, for each day.")
    return hits


def _test(name: str, null: str, statistic: float, p_value: float | None, df: int) -> HypothesisTest:
    statistic = float(statistic)
    if p_value is None:
        return chi_square_test(name, null, statistic, df)
    return HypothesisTest(f"{name} (exact)", null, statistic, min(float(p_value), 1.0))


def _best_loglik(quiet: Any, hits: Any) -> Any:
    """The log-likelihood of these counts at their own rate, with 0 ln 0 = 0."""
    days = np.maximum(quiet + hits, 1)
    return special.xlogy(quiet, quiet / days) + special.xlogy(hits, hits / days)


def _independence_ratio(n00: Any, n01: Any, n10: Any, n11: Any) -> Any:
    gain = _best_loglik(n00, n01) + _best_loglik(n10, n11) - _best_loglik(n00 + n10, n01 + n11)
    return np.maximum(2 * gain, 0.0)


def _log_choose(n: Any, k: Any) -> Any:
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)


def _every_count(n: int, level: float) -> tuple[Array, Array]:
    """Kupiec's statistic, and the binomial chance, for each count from 0 to n."""
    x = np.arange(n + 1)
    null = x * np.log(level) + (n - x) * np.log1p(-level)
    return np.maximum(2 * (_best_loglik(n - x, x) - null), 0.0), np.exp(_log_choose(n, x) + null)


def _share_of_orders(n: int, count: int, statistic: float) -> float:
    """Of all ways to place ``count`` exceptions in n days, the share that reach ``statistic``."""
    ratios, shares = _every_order(n, count)
    return float(shares[ratios >= statistic - TIE].sum())


@lru_cache(maxsize=256)  # a simulation asks for the same few counts again and again
def _every_order(n: int, count: int) -> tuple[Array, Array]:
    """The values that the independence statistic can take, and the share of orders with each.

    The four counts of pairs follow from the number of runs of exceptions, and from whether the
    first and the last day are exceptions. And m days can be cut into r runs in C(m-1, r-1) ways.
    """
    if count in (0, n):
        return np.zeros(1), np.ones(1)
    runs, first, last = np.mgrid[1 : count + 1, :2, :2]
    gaps = runs + 1 - first - last
    possible = (gaps >= 1) & (gaps <= n - count)
    runs, first, last, gaps = (values[possible] for values in (runs, first, last, gaps))
    ways = _log_choose(count - 1, runs - 1) + _log_choose(n - count - 1, gaps - 1)
    ratios = _independence_ratio(n - count - gaps, runs - first, runs - last, count - runs)
    return ratios, special.softmax(ways)
