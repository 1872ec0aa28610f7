"""Distributions of the innovation z, one to a file. Each has mean zero and variance one."""

from collections.abc import Mapping

import pandas as pd

from volref.distributions.base import Distribution
from volref.distributions.ged import GED
from volref.distributions.normal import Normal
from volref.distributions.residuals import Innovations, Residuals
from volref.distributions.skew_t import SkewT
from volref.distributions.student_t import StudentT
from volref.inputs import Params

__all__ = [
    "GED",
    "Distribution",
    "Innovations",
    "Normal",
    "Residuals",
    "SkewT",
    "StudentT",
    "named_in",
]


def named_in(params: Params) -> Distribution:
    """The distribution whose shape parameters are among ``params``, or else the normal."""
    if isinstance(params, Mapping | pd.Series):
        for dist in (SkewT(), StudentT(), GED()):
            if dist.names[-1] in params:
                return dist
    return Normal()
