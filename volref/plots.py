"""The course's figures: one style, and the panels that recur from lesson to lesson.

Functions that take ``ax`` draw on it and return nothing. The others return a new figure.
"""

from typing import Any, Protocol

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from volref.distributions import Distribution
from volref.inputs import Data, as_array
from volref.model import DEFAULT_DIST, Model
from volref.stats import descriptive

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness. Their
# vermilion looks orange, so a darker red takes its place.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2", "#B8141E", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
)  # fmt: skip
GREY, BLACK = "#8C8C8C", "#222222"

STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.xmargin": 0.01,
    "date.converter": "concise",
    "figure.constrained_layout.use": True,
    "figure.dpi": 100,
    "figure.facecolor": "white",
    "figure.figsize": (8.0, 3.4),
    "figure.titlesize": 12,
    "figure.titleweight": "bold",
    "font.size": 9.5,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
}


def use_style() -> None:
    """Make the course's style Matplotlib's default."""
    plt.rcParams.update(STYLE)


def figure(
    title: str, rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> Any:
    """Start a figure whose ``title`` states its finding, and return its axes.

    ``options`` go to ``plt.subplots``, as in ``sharex=True``.
    """
    size = (8.0, height or 1.6 + 1.7 * rows)
    new, axes = plt.subplots(rows, columns, figsize=size, layout="constrained", **options)
    new.suptitle(title, x=0.01, ha="left")
    return axes


def series(ax: Axes, values: Data, **options: Any) -> None:
    """A long daily series as a thin line, against its dates if it has any."""
    ax.plot(values, **{"linewidth": 0.5, **options})


def acf(ax: Axes, x: Data, lags: int = 20, *, partial: bool = False, color: str = BLUE) -> None:
    """Sample (partial) autocorrelations, over the 95% band for independent observations."""
    rho = (descriptive.pacf if partial else descriptive.acf)(x, lags)
    band = 1.96 / np.sqrt(np.size(x))
    ax.axhspan(-band, band, color=GREY, alpha=0.25, linewidth=0)
    ax.bar(rho.index, rho, width=0.6 if lags <= 40 else 1.0, color=color)
    ax.axhline(0, color=BLACK, linewidth=0.6)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlabel="Lag (days)", ylabel="Partial autocorrelation" if partial else "Autocorrelation")


def qq(ax: Axes, z: Data, dist: Distribution = DEFAULT_DIST, *, color: str = BLUE) -> None:
    """The sorted values of ``z`` against the quantiles of ``dist``, with the line of equality."""
    ordered = np.sort(as_array(z, "z"))
    expected = dist.ppf((np.arange(len(ordered)) + 0.5) / len(ordered))
    ax.axline((0, 0), slope=1, color=BLACK, linewidth=0.8)
    ax.plot(expected, ordered, ".", markersize=3.5, color=color)
    ax.margins(x=0.05)
    ax.set(xlabel=f"Quantile of the {dist.label}", ylabel="Observed quantile")


class _Result(Protocol):
    """What the figures of a fit read from it."""

    @property
    def model(self) -> Model: ...
    @property
    def dist(self) -> Distribution: ...
    @property
    def returns(self) -> pd.Series: ...
    @property
    def resid(self) -> pd.Series: ...
    @property
    def variance(self) -> pd.Series: ...
    @property
    def std_resid(self) -> pd.Series: ...


def _time_label(values: pd.Series) -> str:
    return "" if isinstance(values.index, pd.DatetimeIndex) else "Day"


def _shown_once(new: Any) -> Figure:
    """A notebook shows a figure that pyplot holds, and again if it is the cell's value."""
    if "inline" in plt.get_backend():
        plt.close(new)
    return new


def fitted(result: _Result) -> Figure:
    """See `volref.FixedResult.plot`."""
    top, bottom = figure(result.model.label, rows=2, sharex=True)
    returns, sd = result.returns, np.sqrt(result.variance)
    centre = returns - result.resid
    series(top, returns, color=GREY)
    series(top, centre + 2 * sd, color=RED, linewidth=0.8)
    series(top, centre - 2 * sd, color=RED, linewidth=0.8)
    top.set(title="Returns, and two conditional standard deviations each way", ylabel="Return")
    series(bottom, sd, color=BLUE, linewidth=0.9)
    bottom.set(title="Conditional standard deviation, in the units of the returns", ylim=(0, None))
    bottom.set(xlabel=_time_label(sd), ylabel="Volatility")
    return _shown_once(top.figure)


def diagnostics(result: _Result, lags: int = 20) -> Figure:
    """See `volref.FixedResult.plot_diagnostics`."""
    (path, tails), (levels, squares) = figure(result.model.label, 2, 2, height=5.6)
    z = result.std_resid
    series(path, z, color=BLUE, linewidth=0.4)
    path.set(title="Standardised residuals", xlabel=_time_label(z), ylabel="z")
    qq(tails, z, result.dist)
    tails.set(title="Against the assumed distribution")
    acf(levels, z, lags)
    levels.set(title="Autocorrelation of z")
    acf(squares, z**2, lags)
    squares.set(title="Autocorrelation of z squared")
    return _shown_once(path.figure)
