"""Reading one period of a GTFS feed."""
