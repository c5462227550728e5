"""Stated limits on input. Each is far above a national network."""

MAX_MINUTES = 10_000_000
MAX_TOKENS = 1_000_000
"""With `MAX_MINUTES`, this keeps tokens times period, and so every slack, inside int64."""

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 64 * MEGABYTE
MAX_TABLE_BYTES = 400 * MEGABYTE
"""One table of a LinTim folder."""
MAX_INCLUDES = 1_000
"""Files that a LinTim configuration reads, counting each time."""
MAX_FEED_BYTES = 8_000 * MEGABYTE
MAX_EXPANSION = 200
"""One table of a GTFS feed, unpacked: in all, and as a multiple of its packed size."""
MAX_FEED_ROWS = 4_000_000
"""In any table but the stop times, and in those on the chosen day."""
MAX_XML_BYTES = 400 * MEGABYTE
"""A railML file, unpacked."""
MAX_XML_TAGS = 12_000_000
MAX_XML_TAG_BYTES = 8 * MEGABYTE
MAX_XML_SUBTREE = 1_000_000
"""The elements inside one train part, track or rostering."""
MAX_XML_CALLS = 2_000_000
MAX_COUPLED_PARTS = 50
MAX_CALENDAR_DAYS = 20 * 366
"""A calendar with no end is judged by this many days, and a bit mask may have no more."""
MAX_WORKBOOK_BYTES = 200 * MEGABYTE
"""A spreadsheet, unpacked."""
MAX_CELLS = 4_000_000
"""In a file's sheets, from A1 to the last row and column that are used."""
MAX_OBSERVED_ROWS = 20_000_000
MAX_VALUES = 12_000_000
MAX_STOPS = 500_000
MAX_PLATFORMS = 1_000
MAX_KILOMETRES = 100_000
MAX_FAULTS = 1_000
MAX_EVENTS = 2_000_000
MAX_PROCESSES = 12_000_000
MAX_COMPARED_PAIRS = 2_000_000
"""Of trains that are not neighbours on their resource, in the search for conflicts."""
MAX_DENSE_STATES = 5_000
MAX_COORDINATE = 10**9
"""A station's x or y on a diagram, either side of 0."""
MAX_NESTING = 32
MAX_ALIASED_VALUES = 2_000_000
MAX_LATE_EVENTS = 1_000_000
MAX_PERIODS = 100_000
MAX_FLEET_STEPS = 1_000
MAX_LISTED_PLANS = 10_000
MAX_SEARCHED_PAIRS = 500_000
"""Of trains that share a resource, in a search for times."""
MAX_REDRAFTED_EVENTS = 20_000
"""In a network with no times, for a better order than the drafted one to be sought unasked."""
MAX_RUNS = 1_000_000
MAX_REMEMBERED = 50_000_000
"""The past occurrences that one run of a simulation must keep."""
