"""Timetables in spreadsheets: cells, then tables, then trains."""
