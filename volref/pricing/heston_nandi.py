"""Heston and Nandi's (2000) GARCH, whose European options have a formula (lesson 16)::

    ln(S[t] / S[t-1]) = (rate - dividend) / 252 + premium * s2[t] + s[t] z[t]
    s2[t+1] = omega + alpha (z[t] - gamma s[t])^2 + beta s2[t]

For pricing, ``premium`` becomes -1/2 and ``gamma`` becomes ``gamma + premium + 1/2``.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import quad_vec

from volref.inputs import Array, Data, as_count, like
from volref.numerics.compiled import compiled
from volref.pricing.market import Market
from volref.pricing.models import PricingModel
from volref.pricing.options import as_strikes, sign_of
from volref.pricing.units import as_daily_variance

TOLERANCE = 1e-11  # of a price, as a share of the forward plus the strike


@compiled
def generating_recursion(u: NDArray[Any], theta: Array, variance: float, days: int) -> Array:
    """``exp(A + B * variance)``, with A and B worked back from expiry, where both are zero."""
    omega, alpha, beta, gamma = theta[0], theta[1], theta[2], theta[3]
    values = np.empty_like(u)
    for i in range(len(u)):
        a = b = 0j
        for _ in range(days):
            room = 1 - 2 * alpha * b
            if room.real <= 0:  # the normal integral diverges
                a, b = complex(np.inf, 0), 0j
                break
            a += omega * b - 0.5 * np.log(room)
            linear = u[i] - 2 * alpha * gamma * b
            b = -u[i] / 2 + (beta + alpha * gamma**2) * b + linear * linear / (2 * room)
        values[i] = np.exp(a + b * variance)
    return values


class HestonNandi(PricingModel):
    """The model with its real-world parameters in decimals a day, as the paper reports them::

        s2[t+1] = omega + alpha (z[t] - gamma s[t])^2 + beta s2[t]

    The real-world mean is ``premium * s2[t]`` above the carry. To give parameters that are already
    risk-neutral, set ``premium=-0.5``. `fit_heston_nandi` estimates one from returns.
    """

    def _validate(self) -> None:
        super()._validate()
        if self._intercept:
            as_daily_variance(self._intercept, "omega + alpha")

    @property
    def neutral_gamma(self) -> float:
        """``gamma + premium + 1/2``, which takes the place of ``gamma`` in pricing."""
        return self.gamma + self.premium + 0.5

    def step(self, variance: Array, z: Array) -> Array:
        news = (z - self.neutral_gamma * np.sqrt(variance)) ** 2
        return self.omega + self.alpha * news + self.beta * variance

    @property
    def persistence(self) -> float:
        """The risk-neutral persistence, ``beta + alpha * neutral_gamma^2``."""
        return self.beta + self.alpha * self.neutral_gamma**2

    @property
    def _intercept(self) -> float:
        return self.omega + self.alpha

    def generating_function(self, u: ArrayLike, days: int) -> Any:
        """The risk-neutral ``E[(S / F) ** u]``, for the price S after ``days`` and its forward F.

        ``u`` may be complex. A moment that does not exist is infinite.
        """
        theta = np.array([self.omega, self.alpha, self.beta, self.neutral_gamma], dtype=float)
        values = generating_recursion(
            np.ravel(u).astype(complex), theta, float(self.next_variance), as_count(days, "days")
        ).reshape(np.shape(u))
        return (values if np.iscomplexobj(u) else values.real)[()]

    def price(
        self,
        spot: float,
        strike: float | Data,
        days: int,
        rate: float,
        kind: str = "call",
        dividend: float = 0.0,
    ) -> Any:
        """A European option that expires in ``days`` trading days, at one strike or at several.

        ``rate`` and ``dividend`` are in decimals a year. With the generating function g, the
        forward F and ``k = ln(K / F)``, the call before discounting is worth::

            (F - K) / 2 + 1 / pi * integral of Im[exp(-i v k) (F g(1 + i v) - K g(i v))] / v dv
        """
        market, sign = Market(spot, days, rate, dividend), sign_of(kind)
        strikes, forward = as_strikes(strike), market.forwards[-1]
        k, width = np.log(strikes / forward), np.sqrt(self.expected_variances(days).sum())

        def integrand(x: float) -> Array:
            v = x / width  # so that the integrand dies out at much the same x for any expiry
            shifted, plain = self.generating_function([1 + 1j * v, 1j * v], days)
            waves = np.exp(-1j * v * k) * (forward * shifted - strikes * plain)
            return waves.imag / (x * (forward + strikes))

        integral, error = quad_vec(integrand, 0, np.inf, TOLERANCE, 0, "max", limit=2000)
        if not error < 100 * TOLERANCE:
            raise ValueError(
                "The integral did not settle. Check that the strikes are in the units of the "
                f"spot, and that the persistence, {self.persistence:.4g}, is below one."
            )
        value = sign * (forward - strikes) / 2 + (forward + strikes) * integral / np.pi
        # Rounding can leave a price a hair below its no-arbitrage bound.
        prices = market.discount * np.maximum(value, np.maximum(sign * (forward - strikes), 0))
        return float(prices[0]) if np.ndim(strike) == 0 else like(prices, strike)
