"""The order of each resource's trains round the period, and what follows from it."""
