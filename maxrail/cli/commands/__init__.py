"""A module for each command, named after it, with a function `command`.

Each imports its analysis inside that function, so that the others start quickly.
"""

GROUPS = {
    "Get a network": ("init", "import", "show"),
    "Judge it": ("analyze", "check", "capacity", "report"),
    "Try delays": ("delay", "sensitivity", "recovery", "simulate", "calibrate"),
    "Mend and plan": ("repair", "timetable", "fleet", "compare", "dispatch"),
    "See the algebra": ("evolve", "model"),
}
"""The commands as --help lists them."""
