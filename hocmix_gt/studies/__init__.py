"""The analysis of one network, and batches of them."""
