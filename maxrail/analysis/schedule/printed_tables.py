"""Sorting trains into tables that have stations down and trains across."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise

from maxrail.analysis.places.corridor import Corridor
from maxrail.analysis.places.geography import Geography
from maxrail.analysis.places.paths import TrainPath, planned_period
from maxrail.graph.event_graph import EventGraph
from maxrail.network.tables import EventKind
from maxrail.network.units import Millis, minutes

_Row = tuple[int, int]
"""A place, and how often the train has been there before."""


@dataclass(frozen=True, slots=True)
class PrintedCall:
    """Minutes from midnight. A train has no arrival at its origin, and no departure at its end."""

    arrival: Fraction | None
    departure: Fraction | None
    passes: bool = False


@dataclass(frozen=True, slots=True)
class PrintedTrain:
    """One column. `calls` has an entry for each station of the table, None where it has no time."""

    line: str
    calls: tuple[PrintedCall | None, ...]


@dataclass(frozen=True, slots=True)
class PrintedTable:
    """The trains that go one way. `line` is None if they have no name in common."""

    line: str | None
    stations: tuple[str, ...]
    trains: tuple[PrintedTrain, ...]


@dataclass(frozen=True, slots=True)
class _Trip:
    line: str
    rows: list[_Row]
    times: list[tuple[Millis, Millis]]
    passes: list[bool]


@dataclass(frozen=True)
class TableMaker:
    """Makes tables of the trains that set out within `periods` periods of `start`."""

    graph: EventGraph
    geography: Geography
    names: list[str]
    start: Millis
    periods: int

    def by_line(self, paths: Iterable[TrainPath]) -> Iterator[PrintedTable]:
        """Trains of one name share a table as far as their stations come in one order.

        Single trains such as `IC 511` and `IC 513` share one if it has all their stations.
        """
        trips = list(map(self._trip, paths))
        counts = Counter(trip.line for trip in trips)
        families: defaultdict[str, list[_Trip]] = defaultdict(list)
        for trip in trips:
            is_single = counts[trip.line] == 1
            families[re.sub(r"\s*\d+$", "", trip.line) if is_single else trip.line].append(trip)
        for family, trips in families.items():
            tables: list[tuple[list[_Row], list[_Trip]]] = []
            for trip in sorted(trips, key=lambda trip: -len(trip.rows)):
                for rows, members in tables:
                    merged = _merged(rows, trip.rows)
                    if merged and (trip.line == members[0].line or merged == rows):
                        rows[:] = merged
                        members.append(trip)
                        break
                else:
                    tables.append((list(trip.rows), [trip]))
            for rows, members in tables:
                names = {trip.line for trip in members}
                line = names.pop() if len(names) == 1 else family
                yield self._table(line or None, rows, members)

    def along(self, corridor: Corridor, paths: Iterable[TrainPath]) -> Iterator[PrintedTable]:
        """One table for each direction. A train that reverses is in both."""
        places = list(corridor.distance)
        order = {place: number for number, place in enumerate(places)}
        ways: dict[bool, list[_Trip]] = {True: [], False: []}
        for trip in map(self._trip, paths):
            first = 0
            rising = (order[a] < order[b] for (a, _), (b, _) in pairwise(trip.rows))
            for is_down, legs in groupby(rising):
                part = slice(first, first + len(list(legs)) + 1)
                rows = [(place, 0) for place, _ in trip.rows[part]]
                ways[is_down].append(_Trip(trip.line, rows, trip.times[part], trip.passes[part]))
                first = part.stop - 1
        for is_down, trips in ways.items():
            if trips:
                rows = [(place, 0) for place in (places if is_down else places[::-1])]
                yield self._table(None, rows, trips)

    def _trip(self, path: TrainPath) -> _Trip:
        graph, events = self.graph, [event for event, _ in path.occurrences]
        line = graph.event_line[events[0]]
        trip, visits = (
            _Trip(graph.lines[line].label if line >= 0 else "", [], [], []),
            Counter[int](),
        )
        timed = zip(events, path.times, strict=True)
        for place, group in groupby(timed, lambda pair: int(self.geography.place_of[pair[0]])):
            here = list(group)
            trip.rows.append((place, visits[place]))
            trip.times.append((here[0][1], here[-1][1]))
            trip.passes.append(all(graph.event_kind[e] == EventKind.PASS for e, _ in here))
            visits[place] += 1
        return trip

    def _table(self, line: str | None, rows: list[_Row], trips: list[_Trip]) -> PrintedTable:
        period, number = planned_period(self.graph), {row: n for n, row in enumerate(rows)}
        # Columns are in order at the station that most trains have.
        served = Counter(row for trip in trips for row in trip.rows)
        busiest = max(rows, key=served.__getitem__)
        columns = []
        for trip in trips:
            first = -((trip.times[0][1] - self.start) // period)
            key = trip.times[trip.rows.index(busiest) if busiest in trip.rows else 0][1]
            for shift in range(first * period, (first + self.periods) * period, period):
                calls: list[PrintedCall | None] = [None] * len(rows)
                for row, times, passes in zip(trip.rows, trip.times, trip.passes, strict=True):
                    arrival, departure = (minutes(time + shift) for time in times)
                    calls[number[row]] = PrintedCall(
                        None if row == trip.rows[0] else arrival,
                        None if row == trip.rows[-1] else departure,
                        passes,
                    )
                columns.append((key + shift, PrintedTrain(trip.line, tuple(calls))))
        columns.sort(key=lambda column: column[0])
        stations = tuple(self.names[place] for place, _ in rows)
        return PrintedTable(line, stations, tuple(train for _, train in columns))


def _merged(rows: list[_Row], others: list[_Row]) -> list[_Row] | None:
    """Both lists as one, if they share two rows or more, and have those in the same order."""
    number = {row: n for n, row in enumerate(rows)}
    shared = [number[row] for row in others if row in number]
    if len(shared) < 2 or shared != sorted(shared):
        return None
    merged: list[_Row] = []
    done, pending = 0, []
    for row in others:
        if row not in number:
            pending.append(row)
            continue
        merged += [*rows[done : number[row]], *pending, row]
        done, pending = number[row] + 1, []
    return [*merged, *rows[done:], *pending]
