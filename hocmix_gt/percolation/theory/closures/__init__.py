"""Closures: the equations of one model or one network."""
