"""The timetable that was observed, on a network that has another.

Knock-on delay depends on the timetable. A fit to next year's would take this year's knock-on
delay for its own, and forecast no change. So the fit runs the observed trains on the file's track.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.analysis.simulation.observed import matching_stations
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Call
from maxrail.network.observations import ARRIVAL, DEPARTURE, NO_STATION, Observations
from maxrail.network.schema import Line, Network, Stop
from maxrail.network.tables import EventKind, ProcessKind
from maxrail.network.units import HOUR, MINUTE, Millis, Time
from maxrail.transform.turns import with_turns

_ALIKE = 0.85
_LONGEST_PERIOD = 4 * HOUR


class _Call(NamedTuple):
    station: str
    arrival: Millis
    departure: Millis


def has_observed_timetable(graph: EventGraph, observed: Observations) -> bool:
    """Whether on some day, most departures of the table and of the graph are the same."""
    if graph.time_ms is None or graph.period_ms is None:
        return False
    period, station = graph.period_ms, matching_stations(graph, observed)[observed.station]
    planned = observed.planned[DEPARTURE]
    rows = np.flatnonzero(observed.in_hours[DEPARTURE] & (station != NO_STATION))
    events = (graph.event_kind == EventKind.DEPARTURE) & np.isin(graph.event_station, station[rows])

    def keys(at: Indices, time: np.ndarray) -> np.ndarray:
        return np.asarray(at * period + (time + MINUTE // 2) // MINUTE * MINUTE % period)

    ours, theirs = keys(graph.event_station, graph.time_ms)[events], keys(station, planned)
    # The trains of early morning and late evening differ from any period's.
    middle = np.median(planned[rows]) if len(rows) else 0
    rows = rows[np.abs(planned[rows] - middle) <= max(period, _LONGEST_PERIOD) / 2]
    for own in (rows[observed.day[rows] == day] for day in np.unique(observed.day[rows])):
        first, last = planned[own].min(), planned[own].max()
        times = graph.time_ms[events]
        expected = ((last - times) // period + (times - first) // period + 1).sum()
        if np.isin(theirs[own], ours).sum() >= _ALIKE * max(len(own), expected):
            return True
    return False


def observed_timetable(graph: EventGraph, observed: Observations) -> EventGraph | None:
    """One period of an ordinary observed day, with the graph's track, minima and shortest turn."""
    network, trips = graph.network, list(_trips_of_a_day(graph, observed))
    if not trips or not graph.routes:
        return None
    period = _period(trips)
    start = int(np.median([trip[0].departure for trip in trips])) - period // 2
    ways = _ways(graph)
    lines = tuple(
        _line(f"observed-{number}", trip, ways, network)
        for number, trip in enumerate(trips)
        if start <= trip[0].departure < start + period
    )
    legs = {frozenset((a.at, b.at)) for line in lines for a, b in pairwise(line.stops)}
    junctions = tuple(
        junction
        for junction in network.junctions
        if all(
            frozenset((junction.at, other)) in legs
            for move in junction.moves
            for other in (move.before, move.after)
            if other
        )
    )
    stand_in = build_graph(
        Network(
            name=network.name,
            period_ms=period,
            defaults=network.defaults,
            stations=graph.stations,
            lines=lines,
            sections=network.sections,
            junctions=junctions,
            position=network.position,
        )
    )
    turns = graph.minimum_ms[graph.kind == ProcessKind.TURN]
    return build_graph(with_turns(stand_in, int(turns.min()))) if len(turns) else stand_in


def _trips_of_a_day(graph: EventGraph, observed: Observations) -> Iterator[list[_Call]]:
    """Those that start within the hours on the median day. A portion runs only while alone."""
    station = matching_stations(graph, observed)[observed.station]
    days, counts = np.unique(observed.day[observed.in_hours.any(axis=0)], return_counts=True)
    day = days[np.argsort(counts, kind="stable")[len(days) // 2]]
    rows = np.flatnonzero((observed.day == day) & (station != NO_STATION))
    breaks = (np.diff(observed.trip[rows]) != 0) | observed.follows[ARRIVAL, rows[1:]]
    for trip in np.split(rows, np.flatnonzero(breaks) + 1):
        if len(trip) > 1 and observed.in_hours[DEPARTURE, trip[0]]:
            times = observed.planned[:, trip]
            columns = station[trip], np.fmin(*times), np.fmax(*times)
            calls = zip(*columns, strict=True)
            yield [_Call(graph.stations[at].id, int(arr), int(dep)) for at, arr, dep in calls]


def _period(trips: list[list[_Call]]) -> Millis:
    """The shortest time after which trips recur about as well as after any."""
    starts = {(trip[0].station, trip[-1].station, trip[0].departure) for trip in trips}
    times = sorted(time for _, _, time in starts)
    longest = min(_LONGEST_PERIOD, (times[-1] - times[0]) * 2 // 3)
    recurring = Counter(
        later[2] - trip[2]
        for trip in starts
        for later in starts
        if trip[:2] == later[:2] and 0 < later[2] - trip[2] <= longest
    )
    share = {
        gap: count / np.searchsorted(times, times[-1] - gap, "right")
        for gap, count in recurring.items()
    }
    good = [gap for gap in share if share[gap] >= 0.95 * max(share.values())]
    return min(good, default=-((times[0] - times[-1] - 1) // HOUR) * HOUR)


def _ways(graph: EventGraph) -> dict[tuple[str, str], list[list[Call]]]:
    """The calls of the graph's lines from one station to the next, or on through passes."""
    ways: dict[tuple[str, str], list[list[Call]]] = {}
    for calls in (calls for route in graph.routes for calls in route.directions):
        for first in range(len(calls)):
            for last in range(first + 1, len(calls)):
                ends = calls[first].stop.at, calls[last].stop.at
                ways.setdefault(ends, []).append(calls[first : last + 1])
                if not calls[last].stop.passes:
                    break
    return ways


def _line(
    name: str, trip: list[_Call], ways: dict[tuple[str, str], list[list[Call]]], network: Network
) -> Line:
    """Each leg is like that of the line whose times there are nearest."""
    stops = [Stop(trip[0].station, dep=Time(trip[0].departure, clock=True))]
    supplement = None
    for start, end in pairwise(trip):
        lasts = max(end.arrival - start.departure, 0)
        arrival = start.departure + lasts
        options = ways.get((start.station, end.station), [])
        like = min(options, key=lambda way: abs(_marks(way)[-1] - lasts), default=None)
        if like is None:
            stops.append(Stop(end.station, arr=Time(arrival, clock=True)))
        else:
            marks, supplement = _marks(like), like[0].route.supplement
            times = [start.departure + lasts * mark // max(marks[-1], 1) for mark in marks[:-1]]
            for call, (left, time) in zip(like[1:], pairwise([*times, arrival]), strict=True):
                run = None if call.stop.run is None else min(call.stop.run, time - left)
                stops.append(replace(call.stop, run=run, arr=Time(time, clock=True), dep=None))
            own = (
                like[-1].stop.dwell
                if like[-1].stop.dwell is not None
                else like[-1].route.line.dwell
            )
            stops[-1] = replace(stops[-1], passes=False, dwell=own, turn=None)
        if end is not trip[-1]:
            stands, dwell = max(end.departure - arrival, 0), stops[-1].dwell
            if (network.defaults.dwell if dwell is None else dwell) > stands:
                dwell = stands
            stops[-1] = replace(stops[-1], dwell=dwell, dep=Time(arrival + stands, clock=True))
    return Line(name, tuple(stops), one_way=True, supplement=supplement, position=network.position)


def _marks(way: list[Call]) -> list[Millis]:
    """How long after leaving the first call a train is at each, by its minima."""
    steps = way[0].route.steps
    return [0, *accumulate(steps[call.arrival - 1].minimum for call in way[1:])]
