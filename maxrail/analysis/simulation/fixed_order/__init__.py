"""Runs in which trains keep their planned order: a sweep of the graph for each period."""
