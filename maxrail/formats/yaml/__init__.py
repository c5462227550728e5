"""Reading and writing maxrail's own network file."""
