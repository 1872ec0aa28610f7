"""Numerical tools that know no model: an optimiser, its constraints, derivatives, compilation."""
