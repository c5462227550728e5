"""Each line as a route: its events in order, and their times."""
