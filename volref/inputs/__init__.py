"""Reading what callers pass in, and saying what is wrong with it.

Input that cannot be right is a ValueError. Input that is probably a mistake, but could be meant,
is used as given with a `DataWarning`.
"""

from volref.inputs.arguments import (
    as_between,
    as_count,
    as_generator,
    as_number,
    as_params,
    match_names,
)
from volref.inputs.base import Array, Data, DataWarning, Params, warn
from volref.inputs.dates import (
    TRADING_DAYS,
    calendar_days_of,
    check_frequency,
    check_time_order,
    dates_of,
    days_of,
    index_of,
    periods_per_year,
    position,
    require_same_dates,
)
from volref.inputs.series import (
    as_array,
    as_floats,
    as_returns,
    as_stationary,
    as_variances,
    as_varying,
    check_not_prices,
    like,
    looks_like_prices,
    require_variation,
)

__all__ = [
    "TRADING_DAYS",
    "Array",
    "Data",
    "DataWarning",
    "Params",
    "as_array",
    "as_between",
    "as_count",
    "as_floats",
    "as_generator",
    "as_number",
    "as_params",
    "as_returns",
    "as_stationary",
    "as_variances",
    "as_varying",
    "calendar_days_of",
    "check_frequency",
    "check_not_prices",
    "check_time_order",
    "dates_of",
    "days_of",
    "index_of",
    "like",
    "looks_like_prices",
    "match_names",
    "periods_per_year",
    "position",
    "require_same_dates",
    "require_variation",
    "warn",
]
