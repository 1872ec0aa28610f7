"""Variance measured from intraday prices and daily ranges, and HAR (lesson 17).

Intraday functions take returns: one day's, or a table with a row for each day. Range estimators
take a frame of open, high, low and close prices. HAR takes the daily variances that either gives.
For a file of trades or bars, use `read_intraday`, and then `daily_measures` or `intraday_returns`.

`two_scale`, `multi_scale` and `realized_kernel` each have one tuning number. Left out, it is chosen
for each day from the apparent size of the noise.
"""

from volref.realized.har import HARResult, fit_har, har_design, rolling_har
from volref.realized.intraday import (
    coarsen,
    hayashi_yoshida,
    realized_covariance,
    realized_variance,
)
from volref.realized.jumps import bipower_variation, jump_test, jump_variation
from volref.realized.noise import multi_scale, realized_kernel, two_scale
from volref.realized.ranges import (
    garman_klass,
    overnight_returns,
    parkinson,
    rogers_satchell,
    yang_zhang,
)
from volref.realized.reading import read_intraday
from volref.realized.sampling import daily_measures, intraday_returns
from volref.realized.simulation import Ticks, observe, simulate_ticks

__all__ = [
    "HARResult",
    "Ticks",
    "bipower_variation",
    "coarsen",
    "daily_measures",
    "fit_har",
    "garman_klass",
    "har_design",
    "hayashi_yoshida",
    "intraday_returns",
    "jump_test",
    "jump_variation",
    "multi_scale",
    "observe",
    "overnight_returns",
    "parkinson",
    "read_intraday",
    "realized_covariance",
    "realized_kernel",
    "realized_variance",
    "rogers_satchell",
    "rolling_har",
    "simulate_ticks",
    "two_scale",
    "yang_zhang",
]
