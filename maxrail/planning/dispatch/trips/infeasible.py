"""Saying why trips have no plan."""

from dataclasses import replace
from itertools import groupby

from maxrail.graph.labels import resource_label, train_name
from maxrail.network.names import list_text, quoted
from maxrail.network.units import clock_text
from maxrail.planning.dispatch.search.greedy import Greedy, as_planned
from maxrail.planning.dispatch.search.traffic import Conflict
from maxrail.planning.dispatch.trips.layout import Layout, lay_out_trips
from maxrail.planning.dispatch.trips.orders import (
    blocking_circuit,
    in_order_of_start,
    precedences_of,
)
from maxrail.planning.dispatch.trips.traffic import TripTraffic, starting_situation

Circuit = tuple[tuple[str, str], ...]
"""The trip and station of each event that waits for the one before, round in a circle."""


def circuit_of(layout: Layout, events: list[int]) -> Circuit:
    """A circuit of events by trip and station."""
    where = {
        event: (train.trip.id, stop.at)
        for train in layout.trains
        for stop, call in zip(train.trip.stops, train.calls, strict=True)
        for event in call
    }
    return tuple(dict.fromkeys(where[event] for event in events))


def circuit_text(layout: Layout, circuit: Circuit) -> str:
    """`train 1 from A to B, then train 2 from B to A, and round again`."""
    labels = {train.trip.id: train.label for train in layout.trains}
    turn = next((n for n, step in enumerate(circuit) if step[0] != circuit[n - 1][0]), 0)
    parts = []
    for trip, steps in groupby(circuit[turn:] + circuit[:turn], key=lambda step: step[0]):
        first, *rest = (layout.place(station) for _, station in steps)
        parts.append(f"{labels[trip]} {f'from {first} to {rest[-1]}' if rest else f'at {first}'}")
    return f"{', then '.join(parts)}, and round again"


def deadlock(layout: Layout) -> str:
    """For trips that wait for one another in every order."""
    events = blocking_circuit(layout, precedences_of(layout, in_order_of_start(layout)))
    circuit = events and circuit_text(layout, circuit_of(layout, events))
    example = f" In order of start that is {circuit}." if circuit else ""
    return (
        "There is no feasible plan: in every order, trains wait for one another in a circle."
        f"{example} Start a trip at an ordinary station, or make a junction one."
    )


def without_a_path(layout: Layout) -> str | None:
    """If a trip would find no way between the lines' trains even alone, a message that says so."""
    for train in layout.trains if layout.timetable else ():
        alone = lay_out_trips(replace(layout.network, trips=(train.trip,)))
        greedy = Greedy(TripTraffic(alone, starting_situation(alone), "last"))
        if greedy.complete((), as_planned) is None:
            own = (c for conflict in greedy.met for c in conflict if not alone.claims.repeats(c))
            resources = map(alone.claims.resource, sorted(set(own), key=alone.claims.entry))
            places = list(dict.fromkeys(resource_label(r, layout.place) for r in resources))
            return (
                f"There is no feasible plan: whenever trip {quoted(train.trip.id)} starts, the "
                f"lines leave it no path. Their trains are in its way at {list_text(places)}. "
                "Shorten its runs, add a loop or a platform, or change the lines' times."
            )
    return None


def in_the_way_of_lines(layout: Layout, conflict: Conflict) -> str:
    """For a blockage after which the lines cannot keep their times."""
    claims, graph = layout.claims, layout.timetable
    trips = [claim for claim in conflict if not claims.repeats(claim)]
    lines = [claim for claim in conflict if claims.repeats(claim)]
    text = "There is no feasible plan in which the lines keep their times"
    if not (graph and trips and lines):
        return f"{text}: after the blockage, a trip is in their way."
    due = max(map(claims.entry, lines), key=claims.scheduled_time)
    return (
        f"{text}: after the blockage, {layout.train_of(trips[0]).label} is still at "
        f"{resource_label(claims.resource(trips[0]), layout.place)}, which "
        f"{train_name(graph, due[0])} needs at {clock_text(claims.scheduled_time(due))}. "
        "'maxrail delay' shows what making that train late does."
    )
