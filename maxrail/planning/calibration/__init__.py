"""Fitting the disturbances of a network to observed running."""
