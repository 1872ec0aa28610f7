"""Walk-forward forecasts from a learner (lesson 20).

All that a learner estimates, its scaling and any correction included, comes from pairs whose target
was complete at the origin. So changing later data leaves every earlier forecast the same to the
last bit.
"""

import numpy as np
import pandas as pd

from volref.inputs import Data, as_count, index_of, position
from volref.learning.base import FEWEST_ROWS, Learner, as_table, variances_on


def walk_forward(
    learner: Learner,
    inputs: Data,
    proxy: Data,
    *,
    rng: np.random.Generator,
    level: Data | None = None,
    window: int = 1000,
    refit_every: int = 252,
    expanding: bool = False,
    horizon: int = 1,
) -> pd.DataFrame:
    """A forecast from each origin, in a row that bears the date of its *target*.

    ``inputs``, ``proxy`` and ``level`` are on the same days, and each holds what was known at that
    close: do not shift them. The target is the mean proxy of the next ``horizon`` days, and is
    dated by the last of them. Given a ``level``, the learner forecasts the target as a multiple of
    the origin's level.

    The learner is trained every ``refit_every`` days, on the last ``window`` days or, if
    ``expanding``, on all so far. The dates and the schedule are those of `volref.rolling_forecast`.
    The columns are the ``origin``, the forecast ``variance`` and the ``actual`` target.
    """
    if not isinstance(learner, Learner):
        raise ValueError(f"learner must be one such as learning.Forest(), not {learner!r}.")
    horizon, refit_every = as_count(horizon, "horizon"), as_count(refit_every, "refit_every")
    window = as_count(window, "window", at_least=FEWEST_ROWS + horizon)
    x = as_table(inputs)
    if len(x) < window + horizon:
        raise ValueError(
            f"inputs has {len(x)} rows, and at least {window + horizon} are needed for "
            f"window={window} and horizon={horizon}. Pass more days, or a shorter window."
        )
    days = len(x) if index_of(inputs) is None else x.index
    y = variances_on(proxy, "proxy", days)
    unit = np.ones(len(x)) if level is None else variances_on(level, "level", days)
    if not unit.all():
        at = position(int(unit.argmin()), x.index)
        raise ValueError(f"level is zero at {at}. It divides the target, so must be positive.")

    ahead = np.lib.stride_tricks.sliding_window_view(y[1:], horizon).mean(axis=1)
    ratio, blocks = ahead / unit[: len(ahead)], []
    for origin in range(window - 1, len(ahead), refit_every):
        first = 0 if expanding else origin + 1 - window
        known = slice(first, origin + 1 - horizon)
        rule = learner.fit(x.iloc[known], ratio[known], rng=rng)
        # A recurrent rule needs the earlier rows too, to bring its state up to date.
        rows = x.iloc[first : min(origin + refit_every, len(ahead))]
        blocks.append(rule.predict(rows).to_numpy()[origin - first :])

    origins = slice(window - 1, len(ahead))
    columns = {
        "origin": x.index[origins],
        "variance": np.concatenate(blocks) * unit[origins],
        "actual": ahead[origins],
    }
    return pd.DataFrame(columns, x.index[window - 1 + horizon :].rename("target"))
