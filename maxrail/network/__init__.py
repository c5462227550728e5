"""What a planner wrote, as frozen data, with its units, findings and errors."""
