"""Reading the timetable of a railML 2 file."""
