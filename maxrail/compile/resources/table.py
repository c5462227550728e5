"""Collecting resources and their occupations, with coupled portions as one train."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from maxrail.compile.couplings import Portions
from maxrail.graph.resources import ALONE, NO_TRACK, Occupations, Resource
from maxrail.graph.route import Call, Occurrence
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_PROCESSES
from maxrail.network.units import Millis

_COLUMNS = 11


class Hold(NamedTuple):
    """One row of `Occupations`, while they are collected."""

    entry: Occurrence
    exit: Occurrence
    way: int = ALONE
    lead: Millis = 0
    lag: Millis = 0
    comes_from: int = NO_TRACK
    goes_to: int = NO_TRACK
    visit: tuple[Occurrence, ...] = ()
    """Further events of the same visit, by which to know its portions."""


class OccupationTable:
    """Occupations under construction, packed so that none stays a Python object."""

    def __init__(self, portions: Portions | None = None) -> None:
        self._portions = portions or Portions()
        self._resources: list[Resource] = []
        self._packed = array("q")

    def add(self, resource: Resource, trains: Iterable[Sequence[Hold]]) -> None:
        """Add a resource, with what each train of a period holds of it, unless that is nothing."""
        number, before = len(self._resources), len(self._packed)
        if self._portions.events:
            trains = self._coupled([holds for holds in trains if holds])
        for train, holds in enumerate(trains):
            for hold in holds:
                self._packed.extend((number, *hold.entry, *hold.exit, hold.way, train, *hold[3:7]))
        self._keep(resource, before)

    def add_runs(self, resource: Resource, legs: Sequence[tuple[Call, int]]) -> None:
        """`add` for all the trains of some legs, each with its way. There may be millions."""
        if self._portions.events and any(self._is_coupled(leg) for leg, _ in legs):
            trains = ((train, way) for leg, way in legs for train in leg.trains())
            self.add(
                resource, ([Hold(t.departure, t.at_next_call().arrival, way)] for t, way in trains)
            )
            return
        number, before, train = len(self._resources), len(self._packed), 0
        for leg, way in legs:
            route = leg.route
            size, entry = len(route.points), route.first_event + leg.departure
            advance = route.steps[leg.departure].advance
            for copy in range(route.copies):
                later, onward = divmod(copy + advance, route.copies)
                events = entry + copy * size, 0, entry + 1 + onward * size, later
                self._packed.extend((number, *events, way, train + copy, 0, 0, NO_TRACK, NO_TRACK))
            train += route.copies
        self._keep(resource, before)

    def _is_coupled(self, leg: Call) -> bool:
        events = ((t.departure[0], t.at_next_call().arrival[0]) for t in leg.trains())
        return not all(map(self._portions.events.isdisjoint, events))

    def _keep(self, resource: Resource, before: int) -> None:
        if len(self._packed) > MAX_PROCESSES * _COLUMNS:
            raise InputError(
                f"Trains use track and platforms over {MAX_PROCESSES:,} times a period, which is "
                "the limit.",
                resource.position,
            )
        if len(self._packed) > before:
            self._resources.append(resource)

    def occupations(self) -> Occupations:
        """All that was added."""
        columns = np.frombuffer(self._packed, dtype=np.int64).reshape(-1, _COLUMNS).T.copy()
        columns.flags.writeable = False
        return Occupations(tuple(self._resources), *columns)

    def _coupled(self, trains: list[Sequence[Hold]]) -> Iterator[list[Hold]]:
        """Merge the trains that share an event, and count their periods from the same start."""
        same = self._portions.representative
        shared = [
            dict(
                same(at)
                for hold in holds
                for at in (hold.entry, hold.exit, *hold.visit)
                if at[0] in self._portions.events
            )
            for holds in trains
        ]
        sharing = defaultdict(list)
        for train, events in enumerate(shared):
            for event in events:
                sharing[event].append(train)
        later: dict[int, int] = {}
        for first in range(len(trains)):
            if first in later:
                continue
            later[first], members = 0, [first]
            for train in members:
                for event, period in shared[train].items():
                    for other in sharing[event]:
                        if other not in later:
                            later[other] = later[train] + period - shared[other][event]
                            members.append(other)
            merged = (
                hold._replace(
                    entry=same((hold.entry[0], hold.entry[1] + later[train])),
                    exit=same((hold.exit[0], hold.exit[1] + later[train])),
                    visit=(),
                )
                for train in members
                for hold in trains[train]
            )
            yield list(dict.fromkeys(merged))
