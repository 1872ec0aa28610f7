"""Black-Scholes, the Greeks, implied volatility and the VIX (lesson 15).

Options are European. Times are in years, and rates and volatilities in decimals a year. Only `vix`,
`future_variance` and `variance_premium` work in percent. `read_cboe` reads real quotes.
"""

from volref.implied.cboe import OptionQuotes, read_cboe
from volref.implied.chains import parity_forward, quote_chain, smile
from volref.implied.formula import black_scholes, price_bounds, vega
from volref.implied.greeks import delta, gamma, rho, theta
from volref.implied.inversion import implied_volatility
from volref.implied.jumps import JumpMarket
from volref.implied.model_free import ModelFreeVariance, model_free_variance, vix
from volref.implied.premium import VariancePremium, future_variance, variance_premium

__all__ = [
    "JumpMarket",
    "ModelFreeVariance",
    "OptionQuotes",
    "VariancePremium",
    "black_scholes",
    "delta",
    "future_variance",
    "gamma",
    "implied_volatility",
    "model_free_variance",
    "parity_forward",
    "price_bounds",
    "quote_chain",
    "read_cboe",
    "rho",
    "smile",
    "theta",
    "variance_premium",
    "vega",
    "vix",
]
