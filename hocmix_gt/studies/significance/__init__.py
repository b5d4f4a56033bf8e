"""Tests of mixing against null networks."""
