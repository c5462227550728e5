"""The calls of a feed's trips, from `stop_times.txt` and `frequencies.txt`."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from maxrail.formats.gtfs.feed import Feed
from maxrail.formats.gtfs.stops import Stops
from maxrail.formats.trips.model import DatedTrip, TripCall
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_FEED_ROWS
from maxrail.network.names import quoted
from maxrail.network.option_names import option
from maxrail.network.units import DAY, SECOND, Millis, parse_number

_TABLE = "stop_times.txt"
_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")
_COLUMNS = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
_OPTIONAL = ("pickup_type", "drop_off_type", "shape_dist_traveled", "start_pickup_drop_off_window")
_NOT_AVAILABLE = "1"

_Row = tuple[float, str, Millis | None, Millis | None, str, str, str]
"""Its place in the trip, stop, arrival, departure, pickup, drop-off and distance."""


class _Span(NamedTuple):
    first: Millis
    end: Millis
    headway: Millis
    exact: bool


def with_calls(
    feed: Feed,
    trips: Mapping[str, DatedTrip],
    stops: Stops,
    progress: Callable[[float], None] | None,
) -> tuple[list[DatedTrip], dict[str, str]]:
    """The trips with their calls, once for each run, and why each of the others is broken."""
    broken: dict[str, str] = {}
    rows = _read_rows(feed, trips, stops, broken, progress)
    spans = _read_frequencies(feed, trips, broken)
    patterns: dict[object, tuple[TripCall, ...]] = {}
    timed: list[DatedTrip] = []
    for trip in (trip for trip in trips.values() if trip.id not in broken):
        own = sorted(rows.pop(trip.id, ()), key=itemgetter(0))
        try:
            start, arrivals, departures = _times(own)
        except InputError as error:
            broken[trip.id] = str(error)
            continue
        _, places, _, _, pickups, drop_offs, _ = zip(*own, strict=True)
        columns = places, arrivals, departures, pickups, drop_offs
        if (calls := patterns.get(columns)) is None:
            calls = patterns[columns] = _calls(stops, *columns)
        if trip.id in spans:
            runs = _starts(spans[trip.id])
            timed += (trip._replace(calls=calls, start=t, block="", exact=e) for t, e in runs)
        else:
            timed.append(trip._replace(calls=calls, start=start))
    return timed, broken


@lru_cache(maxsize=200_000)
def _time(text: str) -> Millis | None:
    if match := _TIME.fullmatch(text):
        return ((int(match[1]) * 60 + int(match[2])) * 60 + int(match[3] or 0)) * SECOND
    if text:
        raise InputError(f"{quoted(text)} is not a time")
    return None


def _read_rows(
    feed: Feed,
    trips: Mapping[str, DatedTrip],
    stops: Stops,
    broken: dict[str, str],
    progress: Callable[[float], None] | None,
) -> dict[str, list[_Row]]:
    rows: dict[str, list[_Row]] = defaultdict(list)
    known: dict[str, str] = {}
    table = feed.rows(_TABLE, _COLUMNS, _OPTIONAL, only=trips, progress=progress)
    for count, (trip, stop, order, arrives, leaves, on, off, distance, window) in enumerate(table):
        try:
            if window:
                raise InputError("it runs on demand")
            if stop not in known and stops.find(known.setdefault(stop, stop)) is None:
                del known[stop]
                raise InputError(f"stop {quoted(stop)} is not in stops.txt")
            row = float(order), known[stop], _time(arrives), _time(leaves), on, off, distance
            rows[trip].append(row)
        except ValueError as error:
            why = error if isinstance(error, InputError) else f"{quoted(order)} is no stop_sequence"
            broken.setdefault(trip, f"{why}, in line {feed.line} of {_TABLE}")
        if count > MAX_FEED_ROWS:
            raise _too_many(feed, _TABLE)
    return rows


def _too_many(feed: Feed, table: str) -> InputError:
    message = (
        f"The day is past the limit of {MAX_FEED_ROWS:,} rows. Choose with "
        f"{option('routes', flag='--route')} or {option('agencies', flag='--agency')}."
    )
    return InputError(message, feed.at(table))


def _read_frequencies(
    feed: Feed, trips: Mapping[str, DatedTrip], broken: dict[str, str]
) -> dict[str, list[_Span]]:
    table, spans, count = "frequencies.txt", defaultdict[str, list[_Span]](list), 0
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    rows = feed.rows(table, columns, ("exact_times",), only=trips) if feed.has(table) else ()
    for trip, first, end, headway, exact in rows:
        seconds = parse_number(headway)
        if not (_TIME.fullmatch(first) and _TIME.fullmatch(end) and seconds and seconds >= 1):
            broken[trip] = (
                f"line {feed.line} of {table} needs two times and a headway_secs of 1 or more"
            )
            continue
        span = _Span(_time(first) or 0, _time(end) or 0, int(seconds * SECOND), exact == "1")
        if span.end < span.first:
            span = span._replace(end=span.end + DAY)
        if (count := count + len(range(*span[:3]))) > MAX_FEED_ROWS:
            raise _too_many(feed, table)
        spans[trip].append(span)
    return spans


def _starts(spans: list[_Span]) -> Iterator[tuple[Millis, bool]]:
    """When each run starts, and whether exactly then. The end of a span is not part of it."""
    ordered = sorted(spans)
    for span, following in zip(ordered, [*ordered[1:], None], strict=True):
        end = span.end
        if following is not None and not span.exact and following.first >= end:
            # Where one interval gives way to another, no gap is shorter than both.
            end = min(end, following.first - min(span.headway, following.headway) + 1)
        for start in range(span.first, max(end, min(span.first + 1, span.end)), span.headway):
            yield start, span.exact


def _calls(
    stops: Stops,
    places: tuple[str, ...],
    arrivals: tuple[Millis, ...],
    departures: tuple[Millis, ...],
    pickups: tuple[str, ...],
    drop_offs: tuple[str, ...],
) -> tuple[TripCall, ...]:
    calls = []
    columns = zip(places, arrivals, departures, pickups, drop_offs, strict=True)
    for number, (place, arrival, departure, pickup, drop_off) in enumerate(columns):
        stop = stops.find(place)
        assert stop is not None
        on, off = pickup != _NOT_AVAILABLE, drop_off != _NOT_AVAILABLE
        passes = not (on or off) and arrival == departure and 0 < number < len(places) - 1
        station, platform = stop.station.id, stop.platform
        calls.append(
            TripCall(station, arrival, departure, passes, on, off, platform=platform, stop=place)
        )
    return tuple(calls)


def _times(rows: list[_Row]) -> tuple[Millis, tuple[Millis, ...], tuple[Millis, ...]]:
    """The first departure, and each row's arrival and departure counted from it."""
    if len(rows) < 2:
        raise InputError("it has under two stops")
    arrivals = [row[3] if row[2] is None else row[2] for row in rows]
    departures = [row[2] if row[3] is None else row[3] for row in rows]
    if (start := departures[0]) is None or arrivals[-1] is None:
        raise InputError("its first or last stop has no time")
    if None in arrivals:
        _spread_blanks(rows, arrivals, departures)
    return (
        start,
        tuple([time - start for time in arrivals if time is not None]),
        tuple([time - start for time in departures if time is not None]),
    )


def _spread_blanks(
    rows: list[_Row], arrivals: list[Millis | None], departures: list[Millis | None]
) -> None:
    """Blank times are spread by distance, or else evenly."""
    for first, last in pairwise([n for n, time in enumerate(arrivals) if time is not None]):
        if last == first + 1:
            continue
        given = [parse_number(row[6]) for row in rows[first : last + 1]]
        along = [float(distance) for distance in given if distance is not None]
        if len(along) < len(given) or along != sorted(along) or along[0] == along[-1]:
            along = list(map(float, range(len(given))))
        leaves = departures[first] or 0
        lasts = ((arrivals[last] or 0) - leaves + DAY // 2) % DAY - DAY // 2
        seconds = lasts / SECOND / (along[-1] - along[0])
        for place, distance in enumerate(along[1:-1], start=first + 1):
            time = leaves + SECOND * round(seconds * (distance - along[0]))
            arrivals[place] = departures[place] = time
