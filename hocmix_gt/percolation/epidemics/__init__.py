"""Epidemics in time, on the outcomes that the simulation of ``SIR`` draws."""
