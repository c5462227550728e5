"""What a simulation says of its own assumptions."""

from collections.abc import Iterator

import numpy as np

from maxrail.analysis.simulation.disturbances import DisturbedGraph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import station_names
from maxrail.graph.resources import Resource
from maxrail.network.names import counted, list_text
from maxrail.network.tables import RESOURCE_KINDS


def order_notes(graph: EventGraph, reordered: set[Resource], *, reorder: bool) -> Iterator[str]:
    """Whether trains keep their order, and where they do although they need not."""
    apart = graph.of_kind(RESOURCE_KINDS)
    if not reorder:
        hint = " With --reorder, the first to be ready goes first."
        yield "Trains keep their planned order." + hint * bool((apart & ~graph.is_listed).any())
        return
    if reordered:
        yield "The train that is ready first goes first, unless that could deadlock."
    elif not apart.any():
        yield "--reorder changes nothing, since no trains share a track or a platform."
    if listed := int((apart & graph.is_listed).sum()):
        processes = counted(listed, "process", "processes")
        yield f"Trains keep their planned order in the {processes} that the file lists one by one."
    names = station_names(graph)
    rules = (graph.rules[origin] for origin in np.unique(graph.origin[apart & ~graph.is_listed]))
    kept = dict.fromkeys(
        " - ".join(names[station] for station in rule.resource.stations)
        for rule in rules
        if rule.resource is not None and rule.resource not in reordered
    )
    if kept:
        yield (
            f"Trains keep their planned order at {list_text([*kept], most=5)}, where they join, "
            "part or turn, or do not all fit."
        )


def disturbance_notes(model: DisturbedGraph) -> Iterator[str]:
    """The minima that the disturbances set, and the laws that change nothing."""
    if model.given_slack:
        processes = counted(model.given_slack, "run or stop", "runs and stops")
        yield f"The disturbances set the slack of {processes} for which the file has no minimum."
    for entry in model.idle:
        yield f"{entry.kind}={entry.law} adds nothing: no such process, or a mean of 0."
    names = station_names(model.graph)
    places = [
        f"{entry.kind} " + " to ".join(names.get(at, at) for at in (entry.at, entry.to) if at)
        for entry in model.unmatched
        if entry.at is not None
    ]
    if places:
        yield f"These disturbances are for places with no train: {list_text(places, most=4)}."
