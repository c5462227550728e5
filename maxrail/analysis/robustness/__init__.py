"""Where a timetable is fragile: limits, recovery times and the bottleneck."""
