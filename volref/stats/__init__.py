"""Statistics that need no volatility model: returns, moments, tests and least squares."""
