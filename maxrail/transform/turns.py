"""Giving vehicle circuits to a timetable that has none."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from maxrail.compile.workings.first_in_first_out import first_in_first_out
from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted
from maxrail.network.schema import Network
from maxrail.network.tables import VEHICLE_KINDS, EventKind, ProcessKind
from maxrail.network.units import Millis, duration_text
from maxrail.transform.added_processes import AddedProcess, with_added_processes


def with_turns(
    graph: EventGraph,
    minimum: Millis,
    *,
    known: Sequence[AddedProcess] = (),
    families: Mapping[str, str] | None = None,
) -> Network:
    """Pair the trips that end and start at each station, first in, first out.

    `known` turns come first, then each line's own trips, or with `families` each family's. What is
    left at a station comes last, since some sources make a line of each direction.
    """
    if graph.time_ms is None:
        return graph.network.noting("--turn has no effect, since there is no timetable.")
    moving = graph.of_kind(VEHICLE_KINDS)
    ending = (graph.event_kind == EventKind.ARRIVAL) & (graph.event_station >= 0)
    starting = (graph.event_kind == EventKind.DEPARTURE) & (graph.event_station >= 0)
    ending[graph.source[moving]] = starting[graph.target[moving]] = False
    if not ending.any():
        return graph.network.noting("--turn has no effect: every train already turns round.")

    kinship = [(families or {}).get(line.id, line.id) for line in graph.lines] + [""]
    ties = list(known)
    for by_family in (True, False):
        ending[[tie.source for tie in ties]] = starting[[tie.target for tie in ties]] = False
        groups: dict[object, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, events in enumerate((ending, starting)):
            for event in np.flatnonzero(events).tolist():
                family = by_family and kinship[graph.event_line[event]]
                groups[graph.event_station[event], family][side].append(event)
        for arrivals, departures in groups.values():
            ties += _turns_between(graph, arrivals, departures, minimum)
    ending[[tie.source for tie in ties]] = starting[[tie.target for tie in ties]] = False

    network = with_added_processes(graph, ties)
    if len(ties) > len(known):
        network = network.noting(
            f"Assumed {counted(len(ties) - len(known), 'turnaround')}, first in, first out, of at "
            f"least {duration_text(minimum)} min."
        )
    if ending.any() or starting.any():
        network = network.noting(
            f"Left unpaired: {counted(int(ending.sum()), 'trip')} with no next trip, and "
            f"{int(starting.sum()):,} with no trip before."
        )
    return network


def _turns_between(
    graph: EventGraph, arrivals: list[int], departures: list[int], minimum: Millis
) -> Iterator[AddedProcess]:
    time, period = graph.time_ms, graph.period_ms
    assert time is not None and period is not None
    ready = [int(time[event]) + minimum for event in arrivals]
    for first, second, tokens in first_in_first_out(ready, time[departures].tolist(), period):
        departure = departures[second]
        position = graph.event_position(departure)
        yield AddedProcess(arrivals[first], departure, tokens, minimum, ProcessKind.TURN, position)
