"""The `EventGraph`: its events and processes, where each came from, and its first-order forms."""
