"""Each command's result, as tables for the terminal and as JSON."""
