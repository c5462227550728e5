"""Gathering late events into the trains that they belong to."""

from dataclasses import dataclass

from maxrail.analysis.delay.propagation import Lateness, Propagation, lateness_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Occurrence
from maxrail.network.units import Millis


@dataclass(frozen=True, slots=True)
class LateTrain:
    """An unbroken stretch on which one train is late, on its way to one terminus."""

    first: Lateness
    last: Lateness
    worst: Millis


def late_trains(graph: EventGraph, result: Propagation) -> list[LateTrain]:
    """The late stretches, in the order in which they begin."""
    by_occurrence = {(late.event, late.period): late for late in lateness_of(result)}
    following: dict[Occurrence, Occurrence] = {}
    for event, period in by_occurrence:
        process = int(graph.next_process[event])
        if process >= 0 and graph.event_towards[event] >= 0:
            reached = int(graph.target[process]), period + int(graph.tokens[process])
            if reached in by_occurrence:
                following[event, period] = reached
    continuing = set(following.values())
    trains = []
    for occurrence, first in by_occurrence.items():
        if occurrence not in continuing:
            worst = first.delay
            while occurrence in following:
                occurrence = following.pop(occurrence)
                worst = max(worst, by_occurrence[occurrence].delay)
            trains.append(LateTrain(first, by_occurrence[occurrence], worst))
    return trains
