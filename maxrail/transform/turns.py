"""Giving vehicle circuits to a timetable that has none."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maxrail.compile.workings.first_in_first_out import first_in_first_out
from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted
from maxrail.network.schema import Network
from maxrail.network.tables import VEHICLE_KINDS, EventKind, ProcessKind
from maxrail.network.units import MINUTE, Millis, length_text
from maxrail.transform.added_processes import AddedProcess, with_added_processes

UNPAIRED = "Left unpaired:"
USUAL_TURN = 5 * MINUTE
"""For sources of dated trips, where the user gives none."""


def turn_that_fits(usual: Millis, layover: Millis) -> Millis:
    """A guessed minimum leaves a minute to spare, or half of a layover of under two.

    >>> [turn_that_fits(5 * MINUTE, n * MINUTE) / MINUTE for n in (7, 5, 1)]
    [5.0, 4.0, 0.5]
    """
    return min(usual, max(layover - MINUTE, layover // 2))


@dataclass(frozen=True)
class AssumedTurns:
    """The turns that were added, and what to tell the user of them."""

    turns: list[AddedProcess]
    assumed: list[str]
    notes: list[str]

    def told_in(self, network: Network) -> Network:
        """The network with those assumptions and notes."""
        return network.assuming(*self.assumed).noting(*self.notes)


def with_turns(graph: EventGraph, minimum: Millis) -> Network:
    """The graph's network, with turns of at least `minimum` where it has none."""
    if graph.time_ms is None:
        return graph.network.noting("--turn has no effect, since there is no timetable.")
    if not _loose_ends(graph)[0]:
        return graph.network.noting("--turn has no effect: every train already turns round.")
    assumed = assume_turns(graph, minimum)
    return assumed.told_in(with_added_processes(graph, assumed.turns))


def assume_turns(
    graph: EventGraph,
    minimum: Millis | None,
    *,
    known: Sequence[AddedProcess] = (),
    settled: Collection[int] = (),
    families: Mapping[str, str] | None = None,
    goods: Collection[str] = (),
) -> AssumedTurns:
    """Pair the trips that end and start at each station, first in, first out.

    Each line's own trips come first, or with `families` each family's, and then what is left at the
    station. The events of `known` turns, and the `settled` ones, get none. With no `minimum`, the
    usual one is lowered where it would leave nothing to spare. The lines in `goods` pair only with
    each other.
    """
    taken = {*settled, *(event for turn in known for event in (turn.source, turn.target))}
    arrivals, departures = ([e for e in events if e not in taken] for events in _loose_ends(graph))
    least = USUAL_TURN if minimum is None else minimum
    kinship = [(families or {}).get(line.id, line.id) for line in graph.lines] + [""]
    pairing = _Pairing(graph, least, kinship, [line.id in goods for line in graph.lines] + [False])
    turns = pairing.pair(arrivals, departures)
    if len(turns) < len(departures):
        # Left alone, one trip too many would break a chain that holds all the others.
        spare = _on_open_chains(graph, turns, known, departures)
        apart = [[e for e in events if e in spare] for events in (arrivals, departures)]
        rest = [[e for e in events if e not in spare] for events in (arrivals, departures)]
        turns = [*pairing.pair(*rest), *pairing.pair(*apart)]

    assumed, notes = [], []
    if minimum is None:
        turns = [replace(t, minimum=turn_that_fits(least, t.lasts(graph))) for t in turns]
    if turns:
        lowered = any(turn.minimum < least for turn in turns)
        assumed.append(
            f"Assumed {counted(len(turns), 'turnaround')}, first in, first out, of at least "
            f"{length_text(least)}{', or less so as to leave a minute to spare' * lowered}."
        )
    if len(turns) < max(len(arrivals), len(departures)):
        notes.append(
            f"{UNPAIRED} {counted(len(arrivals) - len(turns), 'trip')} with no next trip, and "
            f"{len(departures) - len(turns):,} with no trip before."
        )
    return AssumedTurns(turns, assumed, notes)


def _loose_ends(graph: EventGraph) -> tuple[list[int], list[int]]:
    """The arrivals that form nothing, and the departures that nothing forms."""
    moving = graph.of_kind(VEHICLE_KINDS)
    ending = (graph.event_kind == EventKind.ARRIVAL) & (graph.event_station >= 0)
    starting = (graph.event_kind == EventKind.DEPARTURE) & (graph.event_station >= 0)
    ending[graph.source[moving]] = starting[graph.target[moving]] = False
    return np.flatnonzero(ending).tolist(), np.flatnonzero(starting).tolist()


@dataclass(frozen=True)
class _Pairing:
    graph: EventGraph
    minimum: Millis
    kinship: list[str]
    """The family of each line."""
    is_goods: list[bool]

    def pair(self, arrivals: list[int], departures: list[int]) -> list[AddedProcess]:
        turns = self._within_groups(arrivals, departures, by_family=True)
        paired = {event for turn in turns for event in (turn.source, turn.target)}
        left = ([e for e in events if e not in paired] for events in (arrivals, departures))
        return turns + self._within_groups(*left, by_family=False)

    def _within_groups(self, *sides: list[int], by_family: bool) -> list[AddedProcess]:
        graph = self.graph
        groups: dict[object, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, events in enumerate(sides):
            for event in events:
                line = graph.event_line[event]
                family = by_family and self.kinship[line]
                groups[graph.event_station[event], family, self.is_goods[line]][side].append(event)
        return [turn for group in groups.values() for turn in self._in_order(*group)]

    def _in_order(self, arrivals: list[int], departures: list[int]) -> Iterable[AddedProcess]:
        time, period = self.graph.time_ms, self.graph.period_ms
        assert time is not None and period is not None
        ready = (time[arrivals] + self.minimum).tolist()
        for first, second, tokens in first_in_first_out(ready, time[departures].tolist(), period):
            ends = arrivals[first], departures[second]
            position = self.graph.event_position(ends[1])
            yield AddedProcess(*ends, tokens, self.minimum, ProcessKind.TURN, position)


def _on_open_chains(
    graph: EventGraph, turns: list[AddedProcess], known: Sequence[AddedProcess], starts: list[int]
) -> set[int]:
    """The ends of the trips that are left of each open chain, without its round trips."""
    moving = graph.of_kind(VEHICLE_KINDS)
    onward = dict(zip(graph.source[moving].tolist(), graph.target[moving].tolist(), strict=True))
    onward |= {turn.source: turn.target for turn in known}
    turned = {turn.source: turn.target for turn in turns}
    formed = set(turned.values())
    spare: set[int] = set()
    for start in (start for start in starts if start not in formed):
        # The chain so far, by the station that each trip leaves.
        trips: dict[int, tuple[int, int]] = {}

        departure: int | None = start
        while departure is not None:
            arrival = departure
            while arrival in onward:
                arrival = onward.pop(arrival)
            trips[int(graph.event_station[departure])] = departure, arrival
            departure = turned.pop(arrival, None)
            while int(graph.event_station[arrival]) in trips:
                trips.popitem()
        spare.update(event for trip in trips.values() for event in trip)
    return spare
