"""Changing the order of a timetable's trains after a delay."""
