"""The types of what callers pass in, and the warning for input that may be a mistake."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from types import FrameType
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Data: TypeAlias = ArrayLike | pd.Series | pd.DataFrame
Params: TypeAlias = Mapping[str, float] | pd.Series | Sequence[float] | Array


class DataWarning(UserWarning):
    """The data were used as given, but deserve a look before the result is trusted."""


def warn(message: str) -> None:
    """Give a `DataWarning` at the caller's own line, however deep in the library it arises."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "volref":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)
