"""Is the timetable stable? Cycle time, critical circuit, margin and verdict."""
