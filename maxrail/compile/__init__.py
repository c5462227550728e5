"""The compiler from a `Network` to its `EventGraph`."""
