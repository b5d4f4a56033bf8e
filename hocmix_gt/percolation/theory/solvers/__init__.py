"""Solvers for the curve, the threshold and the series of cluster sizes."""
