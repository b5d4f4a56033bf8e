"""Predictions: one system of equations, its closures and its solver."""
