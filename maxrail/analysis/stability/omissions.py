"""What a model leaves out. A verdict is only as good as the model."""

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.analysis.stability.platforms import uncounted_platforms
from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted, list_text
from maxrail.network.tables import ProcessKind


def model_omissions(graph: EventGraph) -> tuple[str, ...]:
    """A sentence for each kind of constraint that a real railway has and the graph does not."""
    present = np.bincount(graph.kind, minlength=len(ProcessKind)) > 0
    omissions = []
    if not present[ProcessKind.TURN]:
        omissions.append(
            "No turnarounds: a late arrival never holds up the same train's next trip."
        )
    else:
        turns = graph.kind == ProcessKind.TURN
        turning = np.concatenate([graph.source[turns], graph.target[turns]])
        events, turned = (
            np.bincount(line + 1, minlength=len(graph.lines) + 1)[1:]
            for line in (graph.event_line, graph.event_line[turning])
        )
        never = np.flatnonzero((events > 0) & (turned == 0))
        if len(never):
            lines = list_text([graph.lines[line].id for line in never], most=5)
            omissions.append(f"No turnarounds on these lines: {lines}.")
    if not (present[ProcessKind.HEADWAY] or present[ProcessKind.MEET]):
        omissions.append("No headways or single track: trains never get in one another's way.")
    if not present[ProcessKind.TRANSFER] and len(graph.lines) != 1:
        omissions.append("No connections: no train waits for the passengers of another.")
    if uncounted := uncounted_platforms(graph):
        omissions.append(uncounted)
    if lost := int((over_maximum(graph) > 0).sum()):
        omissions.append(
            f"{counted(lost, 'connection lasts', 'connections last')} too long to be of use, which "
            "the verdict does not see. 'maxrail check' says where."
        )
    return tuple(omissions)


def over_maximum(graph: EventGraph) -> Integers:
    """By how much each process is scheduled over its maximum. It is 0 or less for most."""
    if graph.scheduled_ms is None:
        return np.zeros(graph.process_count, dtype=np.int64)
    unlimited = np.iinfo(np.int64).max // 2
    maxima = np.full(graph.process_count, unlimited)
    waits = graph.of_kind((ProcessKind.TURN, ProcessKind.TRANSFER)) & ~graph.is_listed
    limits = (graph.rules[origin].maximum for origin in graph.origin[waits].tolist())
    maxima[waits] = [unlimited if limit is None else limit for limit in limits]
    return np.asarray(graph.scheduled_ms - maxima)
