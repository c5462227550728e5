"""What each arrival at a terminus forms, whether by its line's own turn or by another."""

from collections.abc import Iterator
from dataclasses import dataclass

from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Call, TrainAt
from maxrail.network.units import Millis


@dataclass(frozen=True, slots=True)
class Working:
    """A vehicle that arrives as one train and leaves as another, in every period."""

    arrival: TrainAt
    departure: TrainAt
    minimum: Millis
    rule: Rule | None
    """None if a listed process says so, which then is its process too."""


class Workings:
    """A line turns its own trains, but for the turns that `add` and `Step.replaced` take away."""

    def __init__(self) -> None:
        self._from: dict[TrainAt, Working] = {}
        self._into: dict[TrainAt, Working] = {}

    def __iter__(self) -> Iterator[Working]:
        """Those that were added."""
        return iter(self._from.values())

    def add(self, working: Working) -> None:
        """Give an arrival its departure."""
        self._from[working.arrival.in_first_period()] = working
        self._into[working.departure.in_first_period()] = working

    def into(self, call: Call) -> list[Working]:
        """The added workings that form the departures of a call."""
        return [self._into[train] for train in call.trains() if train in self._into]

    def remove(self, working: Working) -> None:
        """Undo `add`."""
        del self._from[working.arrival.in_first_period()]
        del self._into[working.departure.in_first_period()]

    def departure_of(self, arrival: TrainAt) -> TrainAt | None:
        """As what the vehicle of an arriving train leaves again, if it does."""
        call = arrival.call
        if call.leaves:
            return arrival
        if (turn := call.turn_after) and not turn.replaced:
            return TrainAt(call.next_trip_start, arrival.number + turn.advance)
        working = self._from.get(arrival.in_first_period())
        if working is None:
            return None
        return working.departure.periods_later(arrival.period - working.arrival.period)

    def arrival_of(self, departure: TrainAt) -> TrainAt | None:
        """As what the vehicle of a departing train came in, if it did."""
        call = departure.call
        if call.arrives:
            return departure
        if (turn := call.turn_before) and not turn.replaced:
            return TrainAt(call.previous_trip_end, departure.number - turn.advance)
        working = self._into.get(departure.in_first_period())
        if working is None:
            return None
        return working.arrival.periods_later(departure.period - working.departure.period)
