"""Judging placements in a network whose order of trains is given, by times or by tokens."""

from abc import ABC
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf

import numpy as np

from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.analysis.stability.omissions import over_maximum
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import vehicle_processes
from maxrail.network.findings import InputError
from maxrail.network.tables import ProcessKind
from maxrail.planning.budget import Budget
from maxrail.planning.fleet.placed_network import placed_network
from maxrail.planning.fleet.search import Compiler, Search, cycle_ms_of
from maxrail.planning.fleet.slots import Placement, Slot, Spelling, placed_graph
from maxrail.planning.fleet.standing_room import StandingRoom

_GRAPHS_KEPT = 8
_OTHER_ENDS_TRIED = 4


@dataclass(frozen=True)
class Refusal:
    """Why a placement cannot be had: what it puts at `slots`, and with `or_more`, any more."""

    slots: list[int]
    or_more: bool = False


class KeptOrder(Search, ABC):
    """A spare train only lengthens a turn, unless it holds something while it stands. Then, and
    wherever the compiler might pair the trains otherwise, the edited network is compiled."""

    def __init__(
        self,
        graph: EventGraph,
        slots: Sequence[Slot],
        *,
        afresh: bool,
        budget: Budget,
        compile: Compiler,
    ) -> None:
        super().__init__(graph, slots, afresh=afresh, budget=budget, compile=compile)
        stations = graph.event_station[[slot.targets[0] for slot in slots]].tolist()
        self._stands_at = [
            graph.stations[at].id if at >= 0 and graph.time_ms is not None else None
            for at in stations
        ]
        self.room = StandingRoom(graph, {at for at in self._stands_at if at is not None})
        self._needs_compiling = [
            number
            for number, slot in enumerate(slots)
            if self._stands_at[number] in self.room.limited or not slot.predictable
        ]
        self.unsaid = False
        """Whether a placement was passed over only because the file could not say it."""
        self.judge = lru_cache(_GRAPHS_KEPT)(self._judge)
        self._find_floor()

    def _find_floor(self) -> None:
        """The slowest circuit that no spare train can change, wherever it might stand."""
        graph = self.graph
        open_to_trains = vehicle_processes(graph) & (graph.kind == ProcessKind.TURN)
        for slot in self.slots:
            open_to_trains[slot.processes] = True
        termini = graph.event_station[graph.target[open_to_trains & (graph.time_ms is not None)]]
        room = StandingRoom(graph, {graph.stations[at].id for at in termini.tolist() if at >= 0})
        part = graph.with_processes(~open_to_trains & ~room.changing(graph))
        if self.floor <= (cycle := cycle_ms_of(part)):
            self.floor = cycle
            if -inf < cycle < inf:
                self.floor_circuit = part, spectrum_of(part).circuit.tolist()

    def slots_at(self, stations: Iterable[str]) -> list[int]:
        """The slots whose trains stand at these stations."""
        wanted = set(stations)
        return [number for number, at in enumerate(self._stands_at) if at in wanted]

    def graph_with(self, placement: Placement) -> EventGraph | None:
        outcome = self.judge(placement)
        return None if isinstance(outcome, Refusal) else outcome

    def _judge(self, placement: Placement) -> EventGraph | Refusal:
        predicted = placed_graph(self.graph, self.slots, placement)
        if not any(placement[slot] for slot in self._needs_compiling):
            return predicted
        try:
            graph = self.compile(placed_network(self.graph, self.slots, placement))
        except InputError:
            graph = None
        if graph is None or not same_workings(graph, predicted):
            self.unsaid = True
            doubtful = {s.pool for s, n in zip(self.slots, placement, strict=True) if n}
            doubtful = doubtful & {s.pool for s in self.slots if not s.predictable} or doubtful
            return Refusal([n for n, slot in enumerate(self.slots) if slot.pool in doubtful])
        if full := self.room.far_too_full(graph):
            self.full_stations |= full
            return Refusal(self.slots_at(full), or_more=True)
        if full := self.room.without_room(graph):
            self.full_stations |= full & self.room.limited
            return Refusal([*range(len(self.slots))])
        return graph

    def at_simplest_ends(self, placement: Placement) -> Placement:
        """Move spare trains to other turns of their pool while that costs no cycle time, and
        breaks less of the timetable or needs only `trains` to be changed."""
        while self.graph.time_ms is not None and self.budget.left:
            awkward = self._awkwardness(placement)
            better = (
                trial
                for trial in (self._moves(placement) if any(awkward) else ())
                if self.budget.left and self.cycle_ms(trial) <= self.cycle_ms(placement)
                if self._awkwardness(trial) < awkward
            )
            if (simpler := next(better, None)) is None:
                break
            placement = simpler
        return placement

    def _awkwardness(self, placement: Placement) -> tuple[int, int]:
        graph = self.graph_with(placement)
        assert graph is not None
        rows = zip(self.slots, placement, strict=True)
        elsewhere = sum(abs(n) for s, n in rows if s.spelling is not Spelling.TRAINS)
        return max(0, _time_broken(graph) - _time_broken(self.graph)), elsewhere

    def _moves(self, placement: Placement) -> Iterator[Placement]:
        for slots in self.counted_pools.values():
            for start in (slot for slot in slots if placement[slot]):
                step = 1 if placement[start] > 0 else -1
                for end in [slot for slot in slots if slot != start][:_OTHER_ENDS_TRIED]:
                    moved = list(placement)
                    moved[start] -= step
                    moved[end] += step
                    if moved[end] >= self.least[end]:
                        yield tuple(moved)


def _time_broken(graph: EventGraph) -> int:
    """By how much in all the timetable misses its minima and its connections' maxima."""
    assert graph.slack_ms is not None
    return int(np.maximum(-graph.slack_ms, 0).sum() + np.maximum(over_maximum(graph), 0).sum())


def same_workings(graph: EventGraph, other: EventGraph) -> bool:
    """Whether the vehicles of two timetables do the same things at the same times of the period."""

    def moves(graph: EventGraph) -> np.ndarray:
        assert graph.time_ms is not None and graph.scheduled_ms is not None
        assert graph.period_ms is not None
        moving = vehicle_processes(graph)
        source, target = graph.source[moving], graph.target[moving]
        columns = np.stack(
            [
                graph.event_line[source],
                graph.event_line[target],
                graph.time_ms[source] % graph.period_ms,
                graph.scheduled_ms[moving],
                graph.minimum_ms[moving],
            ]
        )
        return np.asarray(columns[:, np.lexsort(columns)])

    return np.array_equal(moves(graph), moves(other))
