"""Graph readers and stored formats."""
