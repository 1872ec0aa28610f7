"""Whether a model has left anything behind in its standardised residuals (lesson 07)."""

from volref.inputs import Data, as_varying, check_not_prices
from volref.stats.hypothesis_tests import (
    SHAPIRO_LIMIT,
    arch_lm,
    jarque_bera,
    ljung_box,
    shapiro_wilk,
    sign_bias,
)
from volref.tables import Table


def diagnose(std_resid: Data, lags: int = 10, *, fitted: int = 0) -> Table:
    """The usual tests, one to a row, with what a small p-value would point to.

    ``fitted`` counts the ARMA coefficients of the mean. Each takes a degree of freedom from the
    Ljung-Box test on z. The tests on squared residuals take no account of estimation, so their
    p-values are approximate and tend to be too large. The last two rows test normality, whatever
    distribution was fitted. Shapiro-Wilk is left out beyond 5,000 observations.
    """
    z = as_varying(std_resid, "std_resid")
    check_not_prices(z, "std_resid")
    tests = {
        f"Ljung-Box({lags}) on z": (ljung_box(z, lags, fitted=fitted), "dynamics left in the mean"),
        f"Ljung-Box({lags}) on z^2": (ljung_box(z**2, lags), "dynamics left in the variance"),
        f"ARCH-LM({lags})": (arch_lm(z, lags), "dynamics left in the variance"),
        "Jarque-Bera": (jarque_bera(z), "innovations not normal"),
    }
    if len(z) <= SHAPIRO_LIMIT:
        tests["Shapiro-Wilk"] = (shapiro_wilk(z), "innovations not normal")
    rows = [(name, test.statistic, test.p_value, fault) for name, (test, fault) in tests.items()]
    statistic, p_value = sign_bias(z).loc["joint"]
    rows.insert(3, ("Sign bias", statistic, p_value, "asymmetry left in the variance"))
    columns = ["statistic", "p_value", "rejection suggests"]
    return Table([row[1:] for row in rows], index=[row[0] for row in rows], columns=columns)
