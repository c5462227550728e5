"""Turns and connections between the trips of a railML file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from maxrail.formats.railml.elements import Element
from maxrail.formats.railml.parts import Part
from maxrail.formats.railml.rosters import Succession
from maxrail.formats.railml.trains import Train
from maxrail.formats.railml.trips import TripReader
from maxrail.formats.railml.values import duration, reason
from maxrail.formats.trips.model import DatedTrip, NextTrip, TransferRule, TransferSide
from maxrail.network.findings import InputError
from maxrail.network.schema import Station


def next_trips(successions: Iterable[Succession], trips: TripReader) -> tuple[list[NextTrip], int]:
    """The successions from the end of one trip to the start of another.

    Also counts those that join or leave a train in mid-run, which a trip cannot show.
    """
    found, in_mid_run = [], 0
    for step in successions:
        before, after = trips.trips_with[step.part], trips.trips_with[step.next_part]
        ending = [trip for trip in before if trips.parts_of[trip.id][-1] == step.part]
        starting = [trip for trip in after if trips.parts_of[trip.id][0] == step.next_part]
        found += [
            NextTrip(a.id, b.id, step.minimum, step.position) for a in ending for b in starting
        ]
        one_trip = not {trip.id for trip in before}.isdisjoint(trip.id for trip in after)
        in_mid_run += bool(before and after) and not (ending and starting) and not one_trip
    return found, in_mid_run


@dataclass
class Connections:
    """What the `connection` elements say."""

    trips: TripReader
    stations: Mapping[str, Station]
    rules: list[TransferRule] = field(default_factory=list)
    turns: list[NextTrip] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """The reason for each."""

    def read(self, parts: Iterable[Part], trains: Sequence[Train]) -> None:
        """Those of every part that runs."""
        parts_by_train = {train.id: train.parts for train in trains}
        for part in parts:
            for point, stated in part.connections if self.trips.trips_with[part.id] else ():
                named = stated["trainPartRef"]
                others = [named] if named else parts_by_train.get(stated["trainRef"], [])
                try:
                    self._add(part, point, stated, others)
                except InputError as error:
                    self.left_out.append(reason(error))

    def _add(self, part: Part, point: str, stated: Element, other_parts: list[str]) -> None:
        operation = stated["connOperation"].lower()
        if operation in ("join", "split"):
            return
        here, there = self.stations[point].id, self.stations.get(stated["ocpRef"] or point)
        others = {trip.id: trip for name in other_parts for trip in self.trips.trips_with[name]}
        if there is None or not others:
            raise InputError("its other train or point is not in the file", stated.position)
        minimum = duration(stated, "minConnTime")
        own = self.trips.trips_with[part.id]
        fed = list(_changes(others.values(), there.id, own, here))
        feeding = list(_changes(own, here, others.values(), there.id))
        if operation == "turnaround":
            turns = [
                NextTrip(a.id, b.id, minimum, stated.position)
                for first, second in ((own, others.values()), (others.values(), own))
                for a in first
                for b in second
                if a.calls[-1].station == b.calls[0].station == here
            ]
            self.turns += turns
            if turns:
                return
            fed = feeding = []
        sides = {"iswaitingfor": fed, "isexpectedby": feeding}.get(operation, fed + feeding)
        if not sides:
            raise InputError("its trains do not both stop there", stated.position)
        waits = operation in ("iswaitingfor", "isexpectedby", "meet")
        self.rules += [
            TransferRule(feeder, receiver, minimum or 0, waits, position=stated.position)
            for feeder, receiver in sides
        ]


def _changes(
    feeders: Iterable[DatedTrip], start: str, receivers: Iterable[DatedTrip], end: str
) -> Iterator[tuple[TransferSide, TransferSide]]:
    """The pairs of which one arrives at `start` and the other leaves `end`."""
    leaving = [t for t in receivers if any(c.station == end and not c.passes for c in t.calls[:-1])]
    for feeder in feeders:
        if any(call.station == start and not call.passes for call in feeder.calls[1:]):
            for receiver in leaving:
                yield TransferSide(start, feeder.id), TransferSide(end, receiver.id)
