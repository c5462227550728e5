"""Improving a network: its timetable and its fleet."""
