"""Finding a departure from the way that a planner names it."""

from collections.abc import Sequence

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.graph.event_graph import EventGraph, LineFacts
from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex, counted, folded, list_text, quoted
from maxrail.network.schema import Station
from maxrail.network.tables import EventKind
from maxrail.network.units import MINUTE, Millis, Time, moment_text


def find_departure(
    graph: EventGraph,
    line: str,
    *,
    at: str | None = None,
    towards: str | None = None,
    run: int | Time = 1,
) -> int:
    """The event at which a line's `run`-th train of the period first leaves, or leaves `at`.

    `line` may be a name that several lines share, as the directions and patterns of a route do.
    A `run` that is a time picks the train that leaves then, in any period.
    """
    if not graph.lines:
        raise InputError(
            f"This network has no lines. Name an event: {list_text(graph.event_ids, last='or')}."
        )
    # An imported line may have its train's number after the route's name.
    name = folded(line)
    route = [
        number
        for number, facts in enumerate(graph.lines)
        if name in (folded(facts.id), folded(facts.label), folded(facts.label).rpartition(" ")[0])
    ]
    try:
        return _departure(graph, [find_named("line", graph.lines, line)], line, at, towards, run)
    except InputError:
        if not name or not route:
            raise
    return _departure(graph, route, line, at, towards, run)


def _departure(
    graph: EventGraph,
    lines: list[int],
    line: str,
    at: str | None,
    towards: str | None,
    run: int | Time,
) -> int:
    of_line = np.isin(graph.event_line, lines)
    departures = np.flatnonzero(of_line & (graph.event_kind == EventKind.DEPARTURE))
    subject = f"Line {quoted(line)}"
    if not len(departures):
        raise InputError(f"{subject} has no departures. Name an event instead.")

    candidates = departures
    if at is not None:
        candidates = departures[
            graph.event_station[departures] == find_named("station", graph.stations, at)
        ]
        if not len(candidates):
            places = _station_list(graph, graph.event_station[departures].tolist())
            raise InputError(f"{subject} does not leave from {quoted(at)}. Use {places}.")
    else:
        continuing = graph.next_event[graph.next_process >= 0]
        origins = np.setdiff1d(departures, continuing)
        candidates = origins if len(origins) else departures
    if towards is not None:
        goal = find_named("station", graph.stations, towards)
        ends = graph.event_towards[candidates]
        heading = ends == goal
        if not heading.any():
            heading = np.array([_comes_to(graph, int(event), goal) for event in candidates])
        if not heading.any():
            origin = "" if at is None else f" from {quoted(at)}"
            raise InputError(
                f"{subject} does not go towards {quoted(towards)}{origin}. "
                f"Use {_station_list(graph, ends.tolist())}."
            )
        candidates = candidates[heading]

    if isinstance(run, Time):
        return _leaving_at(graph, candidates, run.millis, subject)
    way = graph.event_station[np.stack([candidates, graph.next_event[candidates]])]
    alike = candidates[(way == way[:, :1]).all(axis=0)]
    if graph.time_ms is not None:
        alike = alike[np.argsort(graph.time_ms[alike], kind="stable")]
    if not 1 <= run <= len(alike):
        raise InputError(
            f"{subject} has {counted(len(alike), 'such departure')} in a period, "
            f"so there is no run {run}."
        )
    return int(alike[run - 1])


def _leaving_at(graph: EventGraph, departures: Indices, time: Millis, subject: str) -> int:
    """Tables round to the second and people to the minute, so the nearest within one will do."""
    if graph.time_ms is None or graph.period_ms is None:
        raise InputError(f"{subject} has no times. Pick its train by number, as in 1.")
    half = graph.period_ms // 2
    later = (graph.time_ms[departures] - time + half) % graph.period_ms - half
    nearest = np.argsort(np.abs(later), kind="stable")
    if abs(later[nearest[0]]) >= MINUTE:
        times = [
            moment_text(t if (t := time + int(by)) >= 0 else t + graph.period_ms)
            for by in np.unique(later[nearest[:2]])
        ]
        raise InputError(
            f"{subject} has no such departure at {moment_text(time)}. "
            f"The nearest is at {list_text(times, last='or')}."
        )
    return int(departures[nearest[0]])


def find_named(noun: str, things: Sequence[Station] | Sequence[LineFacts], reference: str) -> int:
    """The number of the station or line with this id, or else the only one with this name."""
    by_id = IdIndex(noun, (thing.id for thing in things))
    number = by_id.find(reference)
    if number is not None:
        return number
    by_name = IdIndex(noun, (thing.label for thing in things))
    number = by_name.find(reference)
    if number is None:
        known = IdIndex(noun, dict.fromkeys([*by_id.ids, *by_name.ids]))
        raise InputError(known.complaint(reference))
    namesakes = [quoted(thing.id) for thing in things if thing.label == things[number].label]
    if len(namesakes) > 1:
        raise InputError(
            f"{quoted(reference)} could be {list_text(namesakes, last='or')}. Give the id."
        )
    return number


def _comes_to(graph: EventGraph, event: int, station: int) -> bool:
    seen = {event}
    while (event := int(graph.next_event[event])) not in seen:
        if graph.event_station[event] == station:
            return True
        seen.add(event)
    return False


def _station_list(graph: EventGraph, stations: list[int]) -> str:
    ids = [graph.stations[station].id for station in dict.fromkeys(stations) if station >= 0]
    return list_text(ids, last="or", most=14) or "--event"
