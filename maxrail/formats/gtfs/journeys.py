"""The trips of one day, with their times."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from maxrail.formats.gtfs.catalogue import FeedRoute
from maxrail.formats.gtfs.feed import Feed
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_FEED_ROWS
from maxrail.network.names import counted, list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.schema import Station
from maxrail.network.units import DAY, SECOND, Millis, parse_number

_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")
_STOP_TIME_COLUMNS = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
_Row = tuple[float, str, Millis | None, Millis | None, bool, str]


class Halt(NamedTuple):
    """A call, in milliseconds after the start of its trip."""

    station: str
    arrival: Millis
    departure: Millis
    passes: bool


@dataclass(frozen=True, slots=True)
class Journey:
    """One trip on the day."""

    id: str
    route: FeedRoute
    number: str
    block: str
    start: Millis = 0
    halts: tuple[Halt, ...] = ()
    platforms: tuple[str, ...] = ()


def read_journeys(
    feed: Feed,
    trips: Mapping[str, Journey],
    stations: Mapping[str, Station],
    progress: Callable[[float], None] | None,
) -> tuple[list[Journey], list[str]]:
    """`trips` with their times, earliest first, and notes on those that were left out."""
    rows, broken = _stop_times(feed, trips, stations, progress)
    repeats = _frequencies(feed, trips)
    journeys: dict[object, Journey] = {}
    patterns: dict[tuple[Halt, ...], tuple[Halt, ...]] = {}
    count = 0
    for trip in trips.values():
        try:
            if trip.id not in broken:
                timed = _timed(trip, sorted(rows.pop(trip.id, ()), key=lambda r: r[0]), stations)
                timed = replace(timed, halts=patterns.setdefault(timed.halts, timed.halts))
                for start in repeats.get(trip.id, [timed.start]):
                    block = "" if trip.id in repeats else trip.block
                    journeys.setdefault(
                        (start, id(timed.halts)), replace(timed, start=start, block=block)
                    )
                    count += 1
        except InputError as error:
            broken[trip.id] = str(error)
    notes = []
    if broken:
        reasons = [f"{quoted(trip)} ({reason})" for trip, reason in broken.items()]
        notes.append(
            f"Left out {counted(len(broken), 'broken trip')}: {list_text(reasons, most=6)}."
        )
    if count > len(journeys):
        notes.append(f"Left out {counted(count - len(journeys), 'duplicate trip')}.")
    return sorted(journeys.values(), key=lambda journey: journey.start), notes


@lru_cache(maxsize=200_000)
def _time(text: str) -> Millis | None:
    if match := _TIME.fullmatch(text):
        return ((int(match[1]) * 60 + int(match[2])) * 60 + int(match[3] or 0)) * SECOND
    if text:
        raise InputError(f"{quoted(text)} is not a time")
    return None


def _stop_times(
    feed: Feed,
    trips: Mapping[str, Journey],
    stations: Mapping[str, Station],
    progress: Callable[[float], None] | None,
) -> tuple[dict[str, list[_Row]], dict[str, str]]:
    table, optional = "stop_times.txt", ("pickup_type", "drop_off_type", "shape_dist_traveled")
    rows: dict[str, list[_Row]] = defaultdict(list)
    shared, broken, kept = {stop: stop for stop in stations}, {}, 0
    for trip, stop, order, arrives, leaves, on, off, distance in feed.rows(
        table, _STOP_TIME_COLUMNS, optional, progress
    ):
        if stop not in shared and (stop or trip in trips):
            raise InputError(
                f"Stop {quoted(stop)} is not in stops.txt. Add it there.", feed.at(table)
            )
        if trip in trips:
            try:
                times = _time(arrives), _time(leaves)
                rows[trip].append((float(order), shared[stop], *times, on == off == "1", distance))
            except ValueError as error:
                known = isinstance(error, InputError)
                broken[trip] = str(error) if known else f"{quoted(order)} is not a stop_sequence"
            if (kept := kept + 1) > MAX_FEED_ROWS:
                raise _too_many(feed, table)
    return rows, broken


def _too_many(feed: Feed, table: str) -> InputError:
    message = (
        f"The day is past the limit of {MAX_FEED_ROWS:,} rows. Choose with "
        f"{option('routes', flag='--route')} or {option('agencies', flag='--agency')}."
    )
    return InputError(message, feed.at(table))


def _frequencies(feed: Feed, trips: Mapping[str, Journey]) -> dict[str, list[Millis]]:
    """When each trip that stands for many starts. The end of a span is not part of it."""
    table, starts, count = "frequencies.txt", defaultdict[str, list[Millis]](list), 0
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    for trip, first, end, headway in feed.rows(table, columns) if feed.has(table) else ():
        if trip in trips:
            seconds = parse_number(headway)
            if not (_TIME.fullmatch(first) and _TIME.fullmatch(end) and seconds and seconds >= 1):
                message = "This row needs two times and a headway_secs of 1 or more."
                raise InputError(message, feed.at(table))
            span = range(_time(first) or 0, _time(end) or 0, int(seconds * SECOND))
            if (count := count + len(span)) > MAX_FEED_ROWS:
                raise _too_many(feed, table)
            starts[trip] += span
    return starts


def _timed(trip: Journey, rows: list[_Row], stations: Mapping[str, Station]) -> Journey:
    halts: list[Halt] = []
    times = list(_filled_times(rows))
    start = times[0][1] if times else 0
    for (_, stop, _, _, closed, _), (arrival, departure) in zip(rows, times, strict=True):
        passes = closed and arrival == departure and bool(halts)
        halts.append(Halt(stations[stop].id, max(arrival - start, 0), departure - start, passes))
    if len(halts) < 2:
        raise InputError("it has under two stops")
    halts[-1] = halts[-1]._replace(departure=halts[-1].arrival, passes=False)
    return replace(trip, start=start, halts=tuple(halts), platforms=tuple(row[1] for row in rows))


def _filled_times(rows: list[_Row]) -> Iterator[tuple[Millis, Millis]]:
    """Each row's arrival and departure. Blank ones are spread by distance, or else evenly."""
    known: dict[int, tuple[Millis, Millis]] = {}
    clock = 0
    for place, (_, _, arrival, departure, _, _) in enumerate(rows):
        times = []
        for time in (time for time in (arrival, departure) if time is not None):
            # Some feeds start again from 0:00 at midnight.
            time += DAY * max(0, (clock - time + DAY // 2) // DAY)
            if time < clock:
                raise InputError("its times run backwards")
            times.append(clock := time)
        if times:
            known[place] = times[0], times[-1]
    if rows and not {0, len(rows) - 1} <= known.keys():
        raise InputError("its first or last stop has no time")
    for first, last in pairwise(known):
        yield known[first]
        if last > first + 1:
            given = [parse_number(row[5]) for row in rows[first : last + 1]]
            along = [float(distance) for distance in given if distance is not None]
            if len(along) < len(given) or along != sorted(along) or along[0] == along[-1]:
                along = list(map(float, range(len(given))))
            seconds = (known[last][0] - known[first][1]) / SECOND / (along[-1] - along[0])
            for distance in along[1:-1]:
                time = known[first][1] + SECOND * round(seconds * (distance - along[0]))
                yield time, time
    if known:
        yield known[len(rows) - 1]
