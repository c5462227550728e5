"""From a `Network` to its `EventGraph`, and on to a first-order system."""
