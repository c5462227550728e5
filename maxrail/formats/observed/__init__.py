"""Tables of observed running: one row for each train at each station on each day."""
