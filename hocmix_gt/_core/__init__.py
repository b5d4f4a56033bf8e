"""Tools that know nothing of networks. Every room may import these modules."""
