"""Choosing the order of trains: for one-off trips, and after a delay."""
