"""Studies of many networks, and where their tasks run."""
