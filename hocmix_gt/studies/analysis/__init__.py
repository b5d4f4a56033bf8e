"""The analysis of one network."""
