"""Giving headways to a timetable that has none."""

from collections import defaultdict
from dataclasses import replace
from itertools import compress

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.integers import Mask
from maxrail.compile.build import build_graph
from maxrail.compile.order.in_graph import with_order
from maxrail.compile.resources.table import Hold, OccupationTable
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.resources import Occupations, Resource, ResourceKind
from maxrail.network.names import counted, list_text
from maxrail.network.schema import Network, Section
from maxrail.network.tables import EventKind, ProcessKind, column
from maxrail.network.units import Millis, length_text
from maxrail.transform.added_processes import AddedProcess, with_added_processes
from maxrail.transform.skipping import skipping_headways


def with_headways(graph: EventGraph, headway: Millis) -> Network:
    """Keep trains apart between neighbouring stops, but for where one overtakes another.

    It only adds constraints: a single track that held one train at a time still does.
    """
    network = graph.network
    if (graph.kind == ProcessKind.HEADWAY).any():
        return network.noting("--headway has no effect: the source has headways of its own.")
    if network.lines:
        network = _keeping_single_track(graph)
        network = replace(network, defaults=replace(network.defaults, headway=headway))
        spaced = build_graph(network)
    else:
        spaced = with_order(replace(graph, occupations=_runs_by_leg(graph, headway)))
    overtaken = _overtaken(spaced)
    skipping = _without_gridlock(spaced, skipping_headways(graph, headway))
    if network.lines:
        processes = with_added_processes(graph, skipping).processes
        network = _without_headway(replace(network, processes=processes), overtaken)
    else:
        kept = spaced.by_rule(lambda rule: rule.resource not in overtaken, False)
        columns = (spaced.source, spaced.target, spaced.tokens)
        rows = zip(*(values[kept].tolist() for values in columns), strict=True)
        added = [AddedProcess(a, b, spans, headway, ProcessKind.HEADWAY) for a, b, spans in rows]
        network = with_added_processes(graph, [*added, *skipping])

    note = f"Assumed a headway of {length_text(headway)} between neighbouring stops"
    places = {frozenset(resource.stations): resource.stations for resource in overtaken}
    if places:
        names = [
            " - ".join(graph.station_by_id[at].label for at in ends) for ends in places.values()
        ]
        legs = counted(len(places), "leg")
        note += f", but not on {legs} where trains overtake: {list_text(names, most=4)}"
    network = network.assuming(f"{note}.")
    if not skipping:
        return network
    return network.assuming(
        "A train that skips stops keeps that headway only where it leaves or reaches a station the "
        "same way as another."
    )


def _without_gridlock(graph: EventGraph, added: list[AddedProcess]) -> list[AddedProcess]:
    """Trains that pass a station at one moment cannot each wait for the other."""
    at_once = [process for process in added if process.lasts(graph) == 0]
    if not at_once:
        return added
    instant = graph.scheduled_ms == 0
    arcs = Digraph(
        graph.event_count,
        np.concatenate([column([process.source for process in at_once]), graph.source[instant]]),
        np.concatenate([column([process.target for process in at_once]), graph.target[instant]]),
    )
    stuck = set(compress(at_once, arcs.on_circuit))
    return [process for process in added if process not in stuck]


def _keeping_single_track(graph: EventGraph) -> Network:
    """A default headway would let trains follow one another on it."""
    network = graph.network
    sections = tuple(
        replace(s, block=True) if s.tracks == 1 and s.headway is None and not s.no_headway else s
        for s in network.sections
    )
    named = (
        resource
        for resource in graph.occupations.resources
        if resource.single_track and resource.name and not resource.shared
    )
    return _without_headway(replace(network, sections=sections), dict.fromkeys(named))


def _without_headway(network: Network, tracks: dict[Resource, None]) -> Network:
    written = {resource.owner for resource in tracks}
    legs = {frozenset(r.stations): r.stations for r in tracks if r.owner is None}
    sections = (
        *(replace(s, no_headway=True) if s in written else s for s in network.sections),
        *(
            Section((start, end), position=network.position, no_headway=True, via=())
            for start, end in legs.values()
            if start != end
        ),
    )
    return replace(network, sections=sections)


def _runs_by_leg(graph: EventGraph, headway: Millis) -> Occupations:
    """For listed events, which have no lines to say who runs where."""
    start, end = graph.event_station[graph.source], graph.event_station[graph.target]
    runs = (graph.kind == ProcessKind.RUN) & (start >= 0) & (end >= 0) & (graph.time_ms is not None)
    columns = (start, end, graph.source, graph.target, graph.tokens)
    legs = defaultdict(list)
    for here, there, source, target, tokens in zip(
        *(c[runs].tolist() for c in columns), strict=True
    ):
        legs[here, there].append([Hold((source, 0), (target, tokens), way=0)])
    table = OccupationTable()
    for ends, trains in legs.items():
        stations = tuple(graph.stations[at].id for at in ends)
        table.add(Resource(ResourceKind.SECTION, stations, headway=headway, shared=True), trains)
    return table.occupations()


def _overtaken(graph: EventGraph) -> dict[Resource, None]:
    """The tracks on which trains change their order, on the way or in passing its first station."""
    lasts = graph.scheduled_ms
    if lasts is None:
        return {}
    changes = lasts < 0
    at_once = lasts == 0
    changes[at_once] = graph.arcs.with_arcs(at_once).on_circuit & _on_entry(graph)[at_once]
    origins = np.unique(graph.origin[changes & (graph.kind == ProcessKind.HEADWAY)])
    return {found: None for origin in origins if (found := graph.rules[origin].resource)}


def _on_entry(graph: EventGraph) -> Mask:
    """The processes that end where their track begins."""
    number = {station.id: index for index, station in enumerate(graph.stations)}
    first = graph.by_rule(lambda r: number[r.resource.stations[0]] if r.resource else -1, -1)
    written = graph.by_rule(lambda rule: rule.owner is not None, False)
    leaves = graph.event_kind[graph.target] != EventKind.ARRIVAL
    return np.asarray(leaves & (written | (graph.event_station[graph.target] == first)))
