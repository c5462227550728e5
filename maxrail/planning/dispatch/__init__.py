"""Who goes first on shared track, and how fast."""
