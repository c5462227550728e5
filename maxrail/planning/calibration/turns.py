"""Which turns the observations show: a late arrival that holds up a departure of its line."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.analysis.simulation.observed import matching_stations
from maxrail.analysis.simulation.places import trip_starts
from maxrail.graph.event_graph import EventGraph
from maxrail.network.observations import ARRIVAL, DEPARTURE, NO_STATION, Observations
from maxrail.network.tables import ProcessKind
from maxrail.network.units import DAY, HOUR, MINUTE, minutes

_FEWEST_CASES = 8
_DEPARTURES_TRIED = 3
_LONGEST_LAYOVER = 2 * HOUR
# Only a train that arrives when the departure is as good as due shows how short a turn can be.
_NEARLY_DUE = 2 * MINUTE
# A spare train may step in now and then.
_SHARE_THAT_WAITS = 0.8
_LONGEST_TURN = 20 * MINUTE


@dataclass(frozen=True, kw_only=True)
class ObservedTurn:
    """Where the late arrivals of a line hold up its departures. Times are minutes, and medians."""

    station: str
    line: str
    layover: Fraction
    """From the planned arrival to the planned departure that waits for it."""
    minimum: Fraction
    """What the late trains took to turn."""
    cases: int
    stated: Fraction | None
    """The network's shortest turn at that station. None if it has none."""


def observed_turns(graph: EventGraph, observed: Observations) -> Iterator[ObservedTurn]:
    """Where the graph's trains start. Such cases are rare, so the whole day counts."""
    station = matching_stations(graph, observed)[observed.station]
    begins = np.diff(observed.trip, prepend=-1) != 0
    ends = np.roll(begins, -1)
    group = station * len(observed.lines) + observed.line
    turns = np.flatnonzero(graph.kind == ProcessKind.TURN)
    ends &= np.isin(station, graph.event_station[trip_starts(graph)]) & (station != NO_STATION)
    for number in np.intersect1d(group[begins], group[ends]).tolist():
        at, line = divmod(number, len(observed.lines))
        rows = (np.flatnonzero(side & (group == number)) for side in (ends, begins))
        if found := _waited_for(observed, *rows):
            stated = graph.minimum_ms[turns[graph.event_station[graph.source[turns]] == at]]
            yield ObservedTurn(
                station=graph.stations[at].id,
                line=observed.lines[line],
                layover=minutes(found[0]),
                minimum=minutes(found[1]),
                cases=found[2],
                stated=minutes(stated.min()) if len(stated) else None,
            )


def _waited_for(
    observed: Observations, arrivals: Indices, departures: Indices
) -> tuple[int, int, int] | None:
    """The layover, turn and cases of the first later departure that waits for a late arrival."""
    arrives, leaves = (
        observed.planned[side, rows] + observed.day[rows] * DAY
        for side, rows in ((ARRIVAL, arrivals), (DEPARTURE, departures))
    )
    order = np.argsort(leaves)
    leaves, leaves_late = leaves[order], observed.delay[DEPARTURE, departures[order]]
    for skipped in range(_DEPARTURES_TRIED):
        formed = np.minimum(np.searchsorted(leaves, arrives, "right") + skipped, len(leaves) - 1)
        layover = leaves[formed] - arrives
        left = layover - observed.delay[ARRIVAL, arrivals]
        turn = left + leaves_late[formed]
        telling = (layover > 0) & (layover <= _LONGEST_LAYOVER) & (left <= _NEARLY_DUE)
        telling &= ~np.isnan(turn)
        if telling.sum() >= _FEWEST_CASES and (turn[telling] > 0).mean() >= _SHARE_THAT_WAITS:
            usual, least = (int(np.median(values[telling])) for values in (layover, turn))
            # Departures that leave on time whatever arrives are just later than the arrivals.
            held = np.median(leaves_late[formed][telling]) > 0
            return (usual, least, int(telling.sum())) if held and least <= _LONGEST_TURN else None
    return None
