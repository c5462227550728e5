"""One-off trains on single track: who goes first, and how fast."""
