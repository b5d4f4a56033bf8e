"""Percolation: theory, message passing and simulation."""
