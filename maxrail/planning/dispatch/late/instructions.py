"""A plan as the changes that a dispatcher would order."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from maxrail.analysis.delay.propagation import Propagation, lateness_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import resource_label
from maxrail.graph.resources import ResourceKind
from maxrail.network.limits import MAX_LATE_EVENTS
from maxrail.network.names import counted, list_text
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, minutes
from maxrail.planning.dispatch.search.timeline import Timeline


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderChange:
    """A train has a resource before one that it was to follow. Times are minutes.

    At a station with several platforms, it takes one without waiting for the other train to leave.
    """

    resource: str
    """In words, with the ids of its stations."""
    kind: str
    """`section`, `station` or `junction`."""
    stations: tuple[str, ...]
    first: str
    """The line of the train that now goes first."""
    second: str
    time: Fraction
    """When the first takes the resource."""
    first_event: str
    """The event with which it does so."""
    first_period: int
    second_event: str
    second_period: int


def order_changes(graph: EventGraph, timeline: Timeline, until: Millis) -> tuple[OrderChange, ...]:
    """Those that are due by a time."""
    claims, changes = timeline.traffic.claims, []
    for planned in timeline.changes():
        resource = claims.resource(planned.leader)
        second, first = map(claims.entry, planned)
        if timeline.traffic.due(first) <= until:
            changes.append(
                OrderChange(
                    resource=resource_label(resource, str),
                    kind=resource.kind.value,
                    stations=resource.stations,
                    first=graph.lines[graph.event_line[first[0]]].id,
                    second=graph.lines[graph.event_line[second[0]]].id,
                    time=minutes(timeline.time(first)),
                    first_event=graph.event_ids[first[0]],
                    first_period=first[1],
                    second_event=graph.event_ids[second[0]],
                    second_period=second[1],
                )
            )
    return tuple(sorted(dict.fromkeys(changes), key=lambda c: (c.time, c.resource, c.second)))


def listed_orders(graph: EventGraph) -> int:
    """How many listed processes keep trains in an order."""
    kinds = (ProcessKind.HEADWAY, ProcessKind.MEET, ProcessKind.PLATFORM, ProcessKind.JUNCTION)
    return int((graph.of_kind(kinds) & graph.is_listed).sum())


def what_is_fixed(graph: EventGraph, kept: Propagation) -> Iterator[str]:
    """What limits the choice, or is taken for granted in it."""
    resources = graph.occupations.resources
    if listed := listed_orders(graph):
        yield (
            f"{counted(listed, 'listed process keeps', 'listed processes keep')} trains in order "
            "on no stated track, so the dispatcher cannot change that order."
        )
    if not any(resource.capacity for resource in resources):
        if not listed:
            yield "No trains share a track, platform or junction, so there is no order to change."
        return
    if kept.growth is not None:
        yield "The timetable is unstable, so no order was searched for. Mend it first."
    elif len(lateness_of(kept)) >= MAX_LATE_EVENTS:
        yield "The delay reaches too many events for an order to be searched for."
    counts = {r.stations[0] for r in resources if r.kind is ResourceKind.STATION and r.capacity}
    called_at = {
        call.stop.at
        for route in graph.routes
        for calls in route.directions
        for call in calls[1:-1]
        if not call.stop.passes
    }
    if uncounted := [s.label for s in graph.stations if s.id in called_at and s.id not in counts]:
        yield (
            "Trains may cross and overtake wherever they stop, as platforms are not counted at "
            f"{list_text(uncounted, most=4)}."
        )
