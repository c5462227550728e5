"""How full the track, platforms and junctions are: timetable compression."""
