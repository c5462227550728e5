"""What the two ways of placing trains have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.workings import VehiclePool
from maxrail.network.findings import DeadlockError
from maxrail.network.schema import Network
from maxrail.planning.budget import Budget
from maxrail.planning.fleet.bounds import busiest_track
from maxrail.planning.fleet.slots import Placement, Slot, Spelling

CycleMillis = Fraction | float
"""A cycle time in milliseconds. Trains that cannot run have infinity, and a graph with no circuit
has minus infinity."""
Compiler = Callable[[Network], EventGraph]


@dataclass(frozen=True)
class Found:
    """The best placement seen, if any, and whether it is proven that none is better."""

    placement: Placement | None
    cycle_ms: CycleMillis
    proven: bool


def cycle_ms_of(graph: EventGraph | None) -> CycleMillis:
    """The exact cycle time of a graph. None stands for trains that cannot run."""
    try:
        value = inf if graph is None else spectrum_of(graph).value
    except DeadlockError:
        return inf
    return -inf if value is None else value


class Search(ABC):
    """Places trains in slots. With `afresh`, those that are there already may move too."""

    def __init__(
        self,
        graph: EventGraph,
        slots: Sequence[Slot],
        *,
        afresh: bool,
        budget: Budget,
        compile: Compiler,
    ) -> None:
        self.graph, self.slots, self.afresh, self.compile = graph, slots, afresh, compile
        self.least = tuple(-slot.removable if afresh else 0 for slot in slots)
        self.counted_pools: dict[VehiclePool, list[int]] = {
            slot.pool: [] for slot in slots if slot.spelling is Spelling.TRAINS
        }
        """The slots of each pool that has a `trains` count, which must stay 1 or more."""
        for number, slot in enumerate(slots):
            self.counted_pools.get(slot.pool, []).append(number)
        self.budget = budget
        self.busiest_track = busiest_track(graph)
        self.floor: CycleMillis = -inf
        """A cycle time that no number of trains can beat."""
        self.floor_circuit: tuple[EventGraph, list[int]] | None = None
        """The circuit that sets it in this order of trains, unless `busiest_track` does."""
        if self.busiest_track and self.busiest_track.millis:
            self.floor = Fraction(self.busiest_track.millis)
        self.full_stations: set[str] = set()
        """Where some placement that was tried had no room."""
        self._cycle_times: dict[Placement, CycleMillis] = {}

    @abstractmethod
    def graph_with(self, placement: Placement) -> EventGraph | None:
        """The graph that a placement gives, or None if its trains have no room."""

    @abstractmethod
    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        """The best placement that adds just `total` trains. It is no worse than any seed."""

    @abstractmethod
    def fewest(self, target: Fraction) -> Found:
        """A placement of the fewest trains whose cycle time is `target` or less."""

    def simplified(self, placement: Placement) -> Placement:
        """One as good, of as many trains, that changes the network no more."""
        return placement

    @property
    def least_total(self) -> int:
        """The most trains that can be taken away, as a change in their number."""
        pools = self.counted_pools
        apart = sum(n for n, s in zip(self.least, self.slots, strict=True) if s.pool not in pools)
        return apart + sum(
            max(min(0, 1 - pool.trains), sum(self.least[slot] for slot in slots))
            for pool, slots in pools.items()
        )

    def leaves_each_line_a_train(self, placement: Placement) -> bool:
        """Whether no `trains` count would fall below 1."""
        return all(
            sum(placement[slot] for slot in slots) >= min(0, 1 - pool.trains)
            for pool, slots in self.counted_pools.items()
        )

    def cycle_ms(self, placement: Placement) -> CycleMillis:
        """A placement's cycle time, worked out once."""
        if placement not in self._cycle_times:
            self.budget.report()
            possible = self.leaves_each_line_a_train(placement)
            graph = self.graph_with(placement) if possible else None
            self._cycle_times[placement] = cycle_ms_of(graph)
        return self._cycle_times[placement]

    def best_seed(self, seeds: Iterable[Placement]) -> Found:
        """The best of as many seeds as there is time for, and at least of the first."""
        found = Found(None, inf, False)
        for seed in seeds:
            if self.cycle_ms(seed) < found.cycle_ms:
                found = Found(seed, self.cycle_ms(seed), False)
            if not self.budget.left:
                break
        return found
