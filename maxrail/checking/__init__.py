"""The gate: what is wrong with a timetable, as findings at the lines that a person would edit."""
