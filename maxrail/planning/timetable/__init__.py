"""Choosing the times of a network's trains."""
