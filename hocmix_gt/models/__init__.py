"""Mixing models: fitted, designed and inverted, and their coefficients."""
