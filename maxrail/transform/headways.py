"""Giving headways to a timetable that has none."""

from collections import defaultdict
from dataclasses import replace
from itertools import compress

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Network, Section
from maxrail.network.tables import ProcessKind, column
from maxrail.network.units import Millis, duration_text
from maxrail.transform.added_processes import AddedProcess, with_added_processes


def with_headways(graph: EventGraph, headway: Millis) -> Network:
    """Keep trains apart between neighbouring stops, but for where one overtakes another."""
    network = graph.network
    if (graph.kind == ProcessKind.HEADWAY).any():
        return network.noting("--headway has no effect: the source has headways of its own.")
    by_leg = {leg: _following(graph, runs, headway) for leg, runs in _runs_by_leg(graph).items()}
    swapped = _swapping_places(graph, [tie for ties in by_leg.values() for tie in ties or ()])
    ties, overtaken = [], {}
    for (start, end), following in by_leg.items():
        if following is None or not swapped.isdisjoint(following[::2]):
            overtaken[frozenset((start, end))] = graph.stations[start], graph.stations[end]
        else:
            ties += following

    if network.lines:
        written = {frozenset(section.between): section for section in network.sections}
        for stations in overtaken.values():
            between = stations[0].id, stations[1].id
            section = written.get(frozenset(between), Section(between, position=network.position))
            written[frozenset(between)] = replace(section, no_headway=True)
        defaults = replace(network.defaults, headway=headway)
        network = replace(network, defaults=defaults, sections=tuple(written.values()))
    else:
        network = with_added_processes(graph, ties)
    note = f"Assumed a headway of {duration_text(headway)} min between neighbouring stops"
    if overtaken:
        legs = list_text([f"{a.label} - {b.label}" for a, b in overtaken.values()], most=4)
        note += f", but not on {counted(len(overtaken), 'leg')} where trains overtake: {legs}"
    return network.noting(f"{note}.")


def _swapping_places(graph: EventGraph, ties: list[AddedProcess]) -> set[AddedProcess]:
    """Those of trains that pass a station at one moment, and leave it in the other order."""
    time, period = graph.time_ms, graph.period_ms
    if time is None or period is None:
        return set()
    at_once = [t for t in ties if time[t.target] + t.tokens * period == time[t.source]]
    instant = graph.scheduled_ms == 0
    arcs = Digraph(
        graph.event_count,
        np.concatenate([column([tie.source for tie in at_once]), graph.source[instant]]),
        np.concatenate([column([tie.target for tie in at_once]), graph.target[instant]]),
    )
    return set(compress(at_once, arcs.on_circuit))


def _runs_by_leg(graph: EventGraph) -> dict[tuple[int, int], list[int]]:
    start, end = graph.event_station[graph.source], graph.event_station[graph.target]
    legs = defaultdict(list)
    if graph.time_ms is not None:
        for run in np.flatnonzero((graph.kind == ProcessKind.RUN) & (start >= 0) & (end >= 0)):
            legs[int(start[run]), int(end[run])].append(int(run))
    return legs


def _following(graph: EventGraph, runs: list[int], headway: Millis) -> list[AddedProcess] | None:
    """Each train behind the one before, on entry and exit. None if any overtakes."""
    time, period, lasts = graph.time_ms, graph.period_ms, graph.scheduled_ms
    assert time is not None and period is not None and lasts is not None
    queue = sorted((int(time[graph.source[run]]) % period, int(lasts[run]), run) for run in runs)
    ties = []
    for place, (entry, duration, leader) in enumerate(queue, start=1):
        later, place = divmod(place, len(queue))
        next_entry, next_duration, follower = queue[place]
        behind = next_entry + later * period - entry
        for ends, gap in (
            (graph.source, behind),
            (graph.target, behind + next_duration - duration),
        ):
            if gap < 0:
                return None
            first, second = int(ends[leader]), int(ends[follower])
            tokens = (int(time[first] - time[second]) + gap) // period
            ties.append(AddedProcess(first, second, tokens, headway, ProcessKind.HEADWAY))
    return ties
