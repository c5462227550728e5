"""Placing trains on lines with counts alone. Each count drafts another timetable, so no formula
gives the cycle time: placements are tried, but for those that a line's own circuit rules out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, count
from math import ceil, floor, inf

import numpy as np

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import made_by_lines
from maxrail.network.schema import Network, Section
from maxrail.network.tables import ProcessKind
from maxrail.planning.fleet.search import Found, Search
from maxrail.planning.fleet.slots import Placement, Slot, placed_network


class Redrafting(Search):
    """Each slot is a line that turns its own trains. `compile` makes a network's graph."""

    def __init__(
        self,
        graph: EventGraph,
        slots: Sequence[Slot],
        afresh: bool,
        seconds: float,
        compile: Callable[[Network], EventGraph],
    ) -> None:
        super().__init__(graph, slots, afresh, seconds)
        self._compile = compile
        routes = [route for route in graph.routes if route.closed]
        self._work = [route.circuit_time * route.copies for route in routes]
        self._trains = [route.trains or 0 for route in routes]
        moving = made_by_lines(graph) & (graph.kind != ProcessKind.TURN)
        for origin, rule in enumerate(graph.rules):
            if isinstance(section := rule.owner, Section):
                headways = section.headway, graph.network.defaults.headway
                # Where trains may follow on a single track, the time needed depends on their order.
                if section.tracks == 2 or headways == (None, None):
                    self.raise_floor(graph.with_processes(moving | (graph.origin == origin)))

    def graph_with(self, placement: Placement) -> EventGraph:
        return self._compile(placed_network(self.graph, self.slots, placement))

    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        found = self.best_seed([*seeds, self._balanced(total)])
        placement, pace = found.placement, found.pace
        improved = True
        while improved and pace > max(self.floor, 0):
            improved = False
            for trial in self._placements(total, lambda work: floor(work / pace) + 1):  # noqa: B023
                if self.time_left() <= 0:
                    return Found(placement, pace, False)
                if improved := self.pace(trial) < pace:
                    placement, pace = trial, self.pace(trial)
                    break
        return Found(placement, pace, True)

    def fewest(self, target: Fraction) -> Found:
        for total in count(sum(self._bounds(lambda work: ceil(work / target)))):
            for trial in self._placements(total, lambda work: ceil(work / target)):
                if self.pace(trial) <= target:
                    return Found(trial, self.pace(trial), True)
                if self.time_left() <= 0:
                    return Found(None, inf, False)
        raise AssertionError("count never ends")

    def _bounds(self, needed: Callable[[int], int]) -> list[int]:
        rows = zip(self.least, self._work, self._trains, strict=True)
        return [max(least, needed(work) - trains) for least, work, trains in rows]

    def _placements(self, total: int, needed: Callable[[int], int]) -> Iterator[Placement]:
        """All that give each line the trains that its own work needs."""
        bounds = self._bounds(needed)
        if total >= sum(bounds):
            for lines in combinations_with_replacement(range(len(bounds)), total - sum(bounds)):
                extra = np.bincount(np.array(lines, dtype=np.intp), minlength=len(bounds))
                yield tuple((extra + bounds).tolist())

    def _balanced(self, total: int) -> Placement:
        """Each train to the line with most work for each of its trains."""
        added = list(self.least)
        for _ in range(total - sum(added)):
            rows = zip(self._work, self._trains, added, strict=True)
            added[int(np.argmax([work / (trains + more) for work, trains, more in rows]))] += 1
        return tuple(added)
