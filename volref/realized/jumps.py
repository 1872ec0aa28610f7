"""Separating jumps from continuous movement (lesson 17).

These functions take ``returns`` as `realized_variance` does. They assume that the intervals are
long enough for noise not to matter, and for nearly every one to hold a trade.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from volref.inputs import Array, Data, as_between
from volref.realized.intraday import as_days, by_day, day_of
from volref.stats.hypothesis_tests import HypothesisTest

THETA = np.pi**2 / 4 + np.pi - 5
MOMENT = 2 ** (2 / 3) * special.gamma(7 / 6) / np.sqrt(np.pi)  # E|z|^(4/3) for a normal z


def bipower_variation(returns: Data) -> Any:
    """Barndorff-Nielsen and Shephard's (2004) variance without the jumps::

        BV = (pi / 2) M / (M - 1) sum_i abs(r[i] r[i-1])

    A jump still enters through its two neighbours, by an amount that shrinks with the interval.
    """
    return by_day(_bipower(np.abs(as_days(returns, at_least=2))), returns)


def _bipower(size: Array) -> Array:
    return np.pi / 2 * size.shape[1] * (size[:, 1:] * size[:, :-1]).mean(axis=1)


def jump_test(returns: Data) -> Any:
    """Barndorff-Nielsen and Shephard's (2006) ratio test, in Huang and Tauchen's (2005) form::

        Z  = (1 - BV / RV) / sqrt((pi^2 / 4 + pi - 5) max(1, TQ / BV^2) / M)
        TQ = M^2 mean_i(abs(r[i] r[i-1] r[i-2])^(4/3)) / (E abs(z)^(4/3))^3

    Without a jump Z is roughly standard normal, and the p-value is its upper tail. One day gives a
    `volref.HypothesisTest`, and a table of days a frame with each one's ``statistic`` and
    ``p_value``.

    Returns of zero shrink BV, so that stale prices are mistaken for jumps. So does a busy open and
    close, a little: if their variance is three times that of midday, a 5% test on 78 returns
    rejects on 7 to 8% of days without a jump.
    """
    size = np.abs(as_days(returns, at_least=3))
    size = size / (size.max() or 1.0)
    m, bv = size.shape[1], _bipower(size)
    if not bv.all():
        raise ValueError(
            f"The price never moves twice running on the day at {day_of(bv == 0, returns)}, so "
            "there is nothing to compare a jump with. Use longer intervals, or drop the day."
        )
    triples = (size[:, 2:] * size[:, 1:-1] * size[:, :-2]) ** (4 / 3)
    quarticity = m**2 * triples.mean(axis=1) / MOMENT**3
    share = 1 - bv / (size**2).sum(axis=1)
    z = share / np.sqrt(THETA * np.maximum(1, quarticity / bv**2) / m)
    found = {"statistic": by_day(z, returns), "p_value": by_day(special.ndtr(-z), returns)}
    if np.ndim(returns) == 1:
        return HypothesisTest("Jump test", "no jump in the day", **found)
    return pd.DataFrame(found)


def jump_variation(returns: Data, level: float | None = None) -> Any:
    """``max(RV - BV, 0)``, which estimates the sum of the day's squared jumps.

    It is positive on about half of the days without a jump. With a ``level``, such as 0.001, it is
    zero unless `jump_test` rejects at that level.
    """
    rows = as_days(returns, at_least=2)
    excess = np.maximum((rows**2).sum(axis=1) - _bipower(np.abs(rows)), 0.0)
    if level is not None:
        table = returns if isinstance(returns, pd.DataFrame) else rows
        excess *= jump_test(table)["p_value"].to_numpy() < as_between(level, "level", 0, 0.5)
    return by_day(excess, returns)
