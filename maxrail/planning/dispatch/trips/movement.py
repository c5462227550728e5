"""Trains on their way: where each is, what it aims for, and what the signals let it do."""

from collections.abc import Mapping, Set
from math import ceil, inf

from maxrail.network.units import Millis
from maxrail.planning.dispatch.trips.layout import Layout, Train
from maxrail.planning.dispatch.trips.orders import Corridors, Waits, in_order
from maxrail.planning.dispatch.trips.speeds import energy, thrifty_times
from maxrail.planning.dispatch.trips.traffic import Situation, starting_situation


class Movement:
    """The state of all trains at `now`, and the record of how they got there."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self._start = layout, starting_situation(layout)
        self.now = min(self._start.not_before)
        self.times: dict[int, Millis] = {}
        """Of the events that have happened."""
        self.earliest, self.latest = list(self._start.not_before), list(self._start.not_before)
        """Each event's corridor, as last worked out before it happened."""
        self.energy = 0.0
        self.paths: list[list[tuple[Millis, int, float]]] = [[] for _ in layout.trains]
        """For each train: a time, its next event, and the share of the way to it that is left."""
        self._aim = list(self._start.not_before)
        self._next = [train.events.start for train in layout.trains]
        self._left = [0.0] * len(layout.trains)
        self._waits: Waits = {}
        self._released: Mapping[int, Millis] = {}

    @property
    def finished(self) -> bool:
        """Whether every train has arrived."""
        return len(self.times) == len(self._aim)

    def under_way(self, number: int) -> bool:
        """Whether a train has yet to arrive."""
        return self._next[number] in self.layout.trains[number].events

    def situation(self, released: Mapping[int, Millis]) -> Situation:
        """Past events keep their times, and each train's next is as soon as top speed allows.

        `released` says when blocked trains are known to go on; the others are taken to go at once.
        """
        self._released = released
        bounds = [self.times.get(e, max(t, self.now)) for e, t in enumerate(self._start.not_before)]
        for number, event in enumerate(self._next):
            if self.under_way(number):
                bounds[event] = max(
                    bounds[event], self._free_from(number) + self._still_to_run(number)
                )
        return Situation(bounds, frozenset(self.times))

    def _free_from(self, number: int) -> Millis:
        return max(self.now, self._released.get(number, 0))

    def _still_to_run(self, number: int) -> Millis:
        event = self._next[number]
        running = self.layout.minimum[event] if self.layout.length[event] else 0
        return ceil(self._left[number] * running - 1e-6)

    def follow(self, corridors: Corridors) -> None:
        """Take up a plan, and choose each train's speeds for it."""
        self._waits, layout = corridors.waits, self.layout
        earliest, latest = corridors.earliest, corridors.latest
        for number, train in enumerate(layout.trains):
            if self.under_way(number):
                ahead = slice(self._next[number], train.events.stop)
                self.earliest[ahead], self.latest[ahead] = earliest[ahead], latest[ahead]
                here = [self._free_from(number)]
                minimum = [0, self._still_to_run(number), *layout.minimum[ahead][1:]]
                length = [
                    0,
                    self._left[number] * layout.length[ahead.start],
                    *layout.length[ahead][1:],
                ]
                self._aim[ahead] = thrifty_times(
                    here + earliest[ahead], here + latest[ahead], minimum, length
                )[1:]

    def advance(self, until: Millis | None, blocked: Set[int]) -> None:
        """Move on to `until`, or to the end. No train enters a section that is not yet clear."""
        layout, waits = self.layout, self._waits
        held = {event for number in blocked for event in layout.trains[number].events}
        actual: dict[int, float] = dict(self.times)
        for event in in_order(waits):
            if event not in actual:
                after = (actual[source] + wait for source, wait in waits[event])
                actual[event] = inf if event in held else max([self._aim[event], *after])
        end = inf if until is None else until
        for number, train in enumerate(layout.trains):
            if number in blocked and self.under_way(number):
                self.paths[number] += [
                    (t, self._next[number], self._left[number]) for t in (self.now, int(end))
                ]
            elif number not in blocked:
                self._move(number, train, actual, end)
        self.now = max(self.times.values()) if until is None else until

    def _move(self, number: int, train: Train, actual: Mapping[int, float], end: float) -> None:
        layout, clock = self.layout, self.now
        for event in range(self._next[number], train.events.stop):
            if distance := self._left[number] * layout.length[event]:
                reaches = max(self._aim[event], clock + max(1, self._still_to_run(number)))
                share = min(1.0, (end - clock) / (reaches - clock))
                self.energy += share * energy(distance, reaches - clock)
                self._left[number] *= 1 - share
                self.paths[number].append((int(min(reaches, end)), event, self._left[number]))
            # What enters a section at the very end is left for the next plan to decide.
            only_arrives = event == train.events[-1] or (distance and not layout.length[event + 1])
            if actual[event] > end or (actual[event] == end and not only_arrives):
                return
            clock = self.times[event] = int(actual[event])
            self.latest[event] = max(self.latest[event], clock)
            self.paths[number].append((clock, event, 0.0))
            self._next[number], self._left[number] = event + 1, 1.0
