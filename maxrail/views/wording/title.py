"""What to call a network in a heading."""

import re
from pathlib import Path

from maxrail.graph.event_graph import EventGraph

_SAYS_NOTHING = ("", "net", "network")


def title_of(graph: EventGraph) -> str:
    """Its name, or else its file's. One that reads like a file name is made into words."""
    name, file = graph.network.name, graph.network.position.file
    stem = "" if file.startswith("<") else Path(file).stem
    if name and (" " in name or ("_" not in name and name != stem)):
        return name
    words = " ".join(re.split("[_ ]+" if name else "[-_ ]+", name or stem)).strip()
    return "Timetable" if words.lower() in _SAYS_NOTHING else words[0].upper() + words[1:]
