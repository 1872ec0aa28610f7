"""Forecasts of stochastic volatility, against simulation, statsmodels and closed forms."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.sarimax import SARIMAX

from volref import stochastic

LEVEL, PHI, SIGMA = PARAMS = 0.3, 0.9, 0.4
RETURNS = stochastic.simulate(PARAMS, 300, rng=np.random.default_rng(1))["returns"]


def test_the_grid_forecast_is_that_of_simulated_paths_weighted_by_their_likelihood():
    shocks, rng = [1.0, -2.5, 4.0], np.random.default_rng(2)
    x, weights, future = LEVEL + SIGMA / np.sqrt(1 - PHI**2) * rng.normal(size=400_000), 1.0, []
    for shock in [*shocks, *[None] * 8]:
        x = LEVEL + PHI * (x - LEVEL) + SIGMA * rng.normal(size=len(x))
        if shock is None:
            future.append(np.exp(x))
        else:
            weights = weights * np.exp(-(x + shock**2 * np.exp(-x)) / 2)
    forecast, weights = stochastic.grid_filter(shocks, PARAMS).forecast(8), weights / weights.sum()
    np.testing.assert_allclose(forecast.variance, future @ weights, rtol=0.01)
    np.testing.assert_allclose(forecast.cumulative_variance, np.cumsum(future, 0) @ weights, 0.01)
    for probability, ends in forecast.quantiles([0.05, 0.5, 0.95]).items():
        below = np.less(future, ends.to_numpy()[:, np.newaxis]) @ weights
        np.testing.assert_allclose(below, probability, atol=0.005)


def test_the_first_day_is_the_filters_own_and_distant_days_are_unconditional():
    forecast = stochastic.grid_filter(RETURNS[:-1], PARAMS).forecast(300).variance
    assert forecast[1] == pytest.approx(stochastic.grid_filter(RETURNS, PARAMS).variance.iloc[-1])
    assert forecast[300] == pytest.approx(np.exp(LEVEL + SIGMA**2 / (1 - PHI**2) / 2))


def test_the_kalman_forecast_is_that_of_statsmodels():
    fitted, noise = stochastic.fit_qml(RETURNS), np.pi**2 / 2
    level, phi, sigma_eta = fitted.params
    y = stochastic.log_squares(RETURNS).to_numpy() - level
    model = SARIMAX(y, order=(1, 0, 0), measurement_error=True)
    theirs = model.filter([phi, noise, sigma_eta**2], cov_type="none").get_forecast(20)
    mean, variance = level + theirs.predicted_mean, theirs.var_pred_mean - noise
    forecast = fitted.forecast(20)
    np.testing.assert_allclose(forecast.variance, np.exp(mean + variance / 2), rtol=1e-6)
    np.testing.assert_allclose(forecast.quantiles(0.5)[0.5], np.exp(mean), rtol=1e-6)


@pytest.mark.filterwarnings("ignore::volref.ConvergenceWarning")
def test_the_posterior_forecast_is_the_mean_of_grid_forecasts_over_its_draws():
    posterior = stochastic.fit_mcmc(RETURNS, draws=2000, burn=300, rng=np.random.default_rng(3))
    shocks, draws = RETURNS - RETURNS.mean(), posterior.draws.to_numpy()[::80]
    exact = [stochastic.grid_filter(shocks, draw).forecast(20).variance for draw in draws]
    np.testing.assert_allclose(posterior.forecast(20).variance, np.mean(exact, axis=0), rtol=0.04)


def test_bad_arguments_are_refused():
    result = stochastic.grid_filter(RETURNS, PARAMS)
    with pytest.raises(ValueError, match="horizon must be"):
        result.forecast(0)
    with pytest.raises(ValueError, match="between 0 and 1"):
        result.forecast(2).quantiles([5, 95])
