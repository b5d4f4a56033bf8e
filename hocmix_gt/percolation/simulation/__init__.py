"""Monte Carlo measurements of a network itself."""
