"""What a model leaves out. A verdict is only as good as the model."""

import numpy as np

from maxrail.model.graph import EventGraph
from maxrail.network.names import listed
from maxrail.network.tables import ProcessKind


def model_gaps(graph: EventGraph) -> tuple[str, ...]:
    """A sentence for each kind of constraint that a real railway has and the graph does not."""
    present = np.bincount(graph.kind, minlength=len(ProcessKind)) > 0
    gaps = []
    if not present[ProcessKind.TURN]:
        gaps.append("No turnarounds: a late arrival never holds up the same train's next trip.")
    else:
        turns = graph.kind == ProcessKind.TURN
        turning = np.concatenate([graph.source[turns], graph.target[turns]])
        never = np.setdiff1d(graph.event_line, np.append(graph.event_line[turning], -1))
        if len(never):
            lines = listed([graph.lines[line].id for line in never], most=5)
            gaps.append(f"No turnarounds on these lines: {lines}.")
    if not (present[ProcessKind.HEADWAY] or present[ProcessKind.MEET]):
        gaps.append("No headways or single track: trains never get in one another's way.")
    if not present[ProcessKind.TRANSFER] and len(graph.lines) != 1:
        gaps.append("No connections: no train waits for the passengers of another.")
    return tuple(gaps)
