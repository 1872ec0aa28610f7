"""The mean of simulated values, with a standard error that can be trusted (lesson 16)."""

from dataclasses import dataclass

import numpy as np

from volref.inputs import Array, Data, as_array
from volref.mle.inference import Interval, critical_value


@dataclass(frozen=True, repr=False)
class Estimate:
    """A Monte Carlo price. ``std_error`` is the error of simulation, not that of the model."""

    price: float
    std_error: float
    notes: tuple[str, ...] = ()

    def interval(self, level: float = 0.95) -> Interval:
        """The price, and the ends of its normal confidence interval."""
        margin = critical_value(level) * self.std_error
        return Interval(self.price, self.price - margin, self.price + margin)

    def __repr__(self) -> str:
        notes = "".join(f"\nNote: {note}" for note in self.notes)
        return f"{self.price:.5g} (standard error {self.std_error:.2g}){notes}"


def pair_means(values: Array) -> Array:
    """The mean of each antithetic pair, where the second half of the rows mirrors the first."""
    if len(values) % 2:
        raise ValueError(f"Antithetic values come in pairs, but there are {len(values)}.")
    half = len(values) // 2
    return (values[:half] + values[half:]) / 2


def estimate(values: Data, controls: Data | None = None) -> Estimate:
    """The mean of independent ``values``, and its standard error.

    ``controls`` has a row for each value and a column for each control variate, *less its known
    mean*. The values are regressed on them, and the fitted part is taken off. The error is the
    residuals' standard deviation over the root of n, with a degree of freedom lost to the mean and
    one to each slope.
    """
    y, slopes = as_array(values, "values", at_least=2), 0
    if controls is not None:
        x = np.asarray(controls, dtype=float)
        x = x[:, np.newaxis] if x.ndim == 1 else x
        if x.ndim != 2 or len(x) != len(y) or len(y) < x.shape[1] + 2 or not np.isfinite(x).all():
            raise ValueError(
                f"controls must be finite, with a row for each of the {len(y)} values and at "
                f"least two more rows than columns; its shape is {x.shape}."
            )
        # A control may repeat another, or be constant but for rounding. Such a one is passed over.
        b, _, rank, _ = np.linalg.lstsq(x - x.mean(axis=0), y - y.mean(), rcond=1e-9)
        y, slopes = y - x @ b, int(rank)
    mean, error = float(y.mean()), float(y.std(ddof=1 + slopes) / np.sqrt(len(y)))
    return Estimate(mean, error if error > 1e-14 * abs(mean) else 0.0)  # below that, rounding
