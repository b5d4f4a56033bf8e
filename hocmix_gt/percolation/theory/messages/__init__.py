"""Messages through a clique, an exact motif and a sampled one."""
