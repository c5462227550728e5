"""Where stations lie, on a map and along a corridor."""
