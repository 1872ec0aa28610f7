"""Fitting a model to returns: once, on rolling windows, and beside other models."""
