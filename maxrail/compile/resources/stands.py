"""Each vehicle's stay at a station, from its arrival to the departure that it forms."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from maxrail.compile.resources.table import Hold
from maxrail.compile.resources.tracks import Tracks
from maxrail.compile.workings.table import Workings
from maxrail.graph.resources import ALONE, NO_TRACK
from maxrail.graph.route import Call, TrainAt


@dataclass(frozen=True, slots=True)
class Stand:
    """A train that nothing forms has no `arrival`, and one that forms nothing no `departure`."""

    arrival: TrainAt | None
    departure: TrainAt | None

    @property
    def calls(self) -> list[Call]:
        """The call that it arrives with and the one that it leaves with, as far as it does."""
        return [train.call for train in (self.arrival, self.departure) if train]

    @property
    def before(self) -> str | None:
        """The station that it comes from."""
        return self.arrival and self.arrival.call.previous.stop.at

    @property
    def after(self) -> str | None:
        """The station that it goes to."""
        return self.departure and self.departure.call.next.stop.at

    def hold(self, tracks: Tracks, way: int = ALONE) -> Hold:
        """From its arrival to its departure, or for its dwell if it lacks one of them."""
        arrival, departure = self.arrival, self.departure
        events = [
            *([arrival.arrival] if arrival else []),
            *([departure.departure] if departure else []),
        ]
        dwell = self.calls[0].dwell
        return Hold(
            events[0],
            events[-1],
            way,
            lead=0 if arrival else dwell,
            lag=0 if departure else dwell,
            comes_from=tracks.arrives_by(arrival.call) if arrival else NO_TRACK,
            goes_to=tracks.leaves_by(departure.call) if departure else NO_TRACK,
        )


def stands_at(calls: Iterable[Call], workings: Workings) -> Iterator[Stand]:
    """Those of a period, for all the calls at one station."""
    for call in calls:
        for train in call.trains():
            other = workings.departure_of(train) if call.arrives else workings.arrival_of(train)
            # A listed turn may be an empty run to another station.
            linked = other if other and other.call.stop.at == call.stop.at else None
            if call.arrives:
                yield Stand(train, linked)
            elif linked is None:
                yield Stand(None, train)
