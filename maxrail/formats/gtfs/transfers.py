"""Timed transfers, and the possible ones that trains are to wait for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from maxrail.compile.connections.pairs import calls_by_station
from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.gtfs.journeys import Journey
from maxrail.formats.gtfs.patterns import Pattern
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call
from maxrail.network.findings import InputError
from maxrail.network.names import counted, quoted
from maxrail.network.schema import Station
from maxrail.network.units import DAY, SECOND, Millis, parse_number
from maxrail.transform.added_processes import AddedProcess
from maxrail.transform.transfers import (
    change,
    first_departure,
    hold_note,
    sensible_change,
    stopping,
)

_TIMED, _IMPOSSIBLE, _IN_SEAT = "1", "3", ("4", "5")
_COLUMNS = (
    *("transfer_type", "min_transfer_time"),
    *(f"{side}_{what}_id" for side in ("from", "to") for what in ("stop", "route", "trip")),
)


@dataclass(frozen=True, slots=True)
class _Side:
    """Blank means any. A stop that is a whole station is blank too."""

    platform: str
    route: str
    trip: str

    def fits(self, journey: Journey, call: Call) -> bool:
        actual = journey.platforms[call.index], journey.route.id, journey.id
        return all(
            w in ("", a)
            for w, a in zip((self.platform, self.route, self.trip), actual, strict=True)
        )


@dataclass(frozen=True, slots=True)
class _Rule:
    kind: str
    minimum: Millis
    start: _Side
    end: _Side

    @property
    def specificity(self) -> list[int]:
        """The reference ranks a trip over a route, and a route over a stop."""
        names = ("trip", "route", "platform")
        return [sum(bool(getattr(side, name)) for side in (self.start, self.end)) for name in names]


_ANY_CHANGE = _Rule("0", 0, _Side("", "", ""), _Side("", "", ""))


def read_transfers(
    feed: Feed,
    graph: EventGraph,
    patterns: Sequence[Pattern],
    stations: Mapping[str, Station],
    hold: Millis | None,
) -> tuple[list[AddedProcess], list[str]]:
    """The transfers that trains wait for, and notes on them."""
    rules, notes = _read_rules(feed, stations)
    calls_at = calls_by_station(graph.routes)
    trains = {pattern.line.id: pattern.journeys for pattern in patterns}
    timed, held = [], []
    for start, end in dict.fromkeys([*rules, *((at, at) for at in calls_at)]):
        ranked = sorted(
            rules.get((start, end), []), key=lambda rule: rule.specificity, reverse=True
        )
        if hold is None and all(rule.kind != _TIMED for rule in ranked):
            continue
        ranked += [_ANY_CHANGE] if start == end else []
        arrivals, departures = (
            stopping(calls_at.get(start, []))[0],
            stopping(calls_at.get(end, []))[1],
        )
        for feeder, receiver in product(arrivals, departures):
            for rule, tie, lasts in _changes(feeder, receiver, trains, ranked):
                if rule.kind == _TIMED:
                    timed.append(tie)
                elif hold is not None and lasts <= hold:
                    held.append(tie)
    if timed:
        notes.append(f"Trains wait for {counted(len(timed), 'timed transfer')}.")
    return timed + held, [*notes, hold_note(len(held), hold)]


def _changes(
    feeder: Call, receiver: Call, trains: Mapping[str, list[Journey]], ranked: list[_Rule]
) -> Iterator[tuple[_Rule, AddedProcess, Millis]]:
    leaving_trips = trains[receiver.route.line.id]
    for arriving, journey in enumerate(trains[feeder.route.line.id]):
        rule = next(
            (
                rule
                for rule in ranked
                if rule.start.fits(journey, feeder)
                and any(rule.end.fits(other, receiver) for other in leaving_trips)
            ),
            None,
        )
        if rule is None or rule.kind == _IMPOSSIBLE or feeder.route is receiver.route:
            continue
        if not (rule.end.route or rule.end.trip or sensible_change(feeder, receiver)):
            continue
        # A timed transfer holds the very next train, even if its minimum does not fit.
        leaving = first_departure(feeder, arriving, receiver, rule.minimum * (rule.kind != _TIMED))
        while not rule.end.fits(leaving_trips[leaving % len(leaving_trips)], receiver):
            leaving += 1
        yield rule, *change(feeder, arriving, receiver, leaving, rule.minimum)


def _read_rules(
    feed: Feed, stations: Mapping[str, Station]
) -> tuple[dict[tuple[str, str], list[_Rule]], list[str]]:
    table, rules, unused = "transfers.txt", defaultdict(list), 0
    for kind, seconds, *ends in feed.rows(table, (), _COLUMNS) if feed.has(table) else ():
        start, end = ends[0], ends[3]
        if kind in _IN_SEAT or start not in stations or end not in stations:
            unused += 1
            continue
        minimum = parse_number(seconds or "0")
        if minimum is None or not 0 <= minimum * SECOND <= DAY:
            raise InputError(f"{quoted(seconds)} is not a time in seconds.", feed.at(table))
        sides = (
            _Side("" if stations[stop].id == stop else stop, route, trip)
            for stop, route, trip in (ends[:3], ends[3:])
        )
        rules[stations[start].id, stations[end].id].append(
            _Rule(kind, round(minimum * SECOND), *sides)
        )
    note = f"Left out {counted(unused, 'row')} of transfers.txt: in-seat, or at an unknown stop."
    return rules, [note] if unused else []
