"""Dated trips, which GTFS, spreadsheets and railML all have, and their way to a `Network`."""
