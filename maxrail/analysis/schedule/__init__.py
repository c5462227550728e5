"""The times that undisturbed trains keep, with or without a timetable."""
