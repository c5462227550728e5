"""Dispatching one-off trips, with their speeds and blockages."""
