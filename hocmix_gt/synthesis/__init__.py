"""Random networks with a given joint degree distribution and mixing."""
