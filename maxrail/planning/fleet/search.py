"""What the two ways of placing trains have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from time import monotonic

from maxrail.analysis.stability.cycle_time import spectrum_of
from maxrail.graph.event_graph import EventGraph
from maxrail.network.findings import DeadlockError
from maxrail.planning.fleet.slots import Placement, Slot

Pace = Fraction | float
"""A cycle time in milliseconds. A deadlock has infinity, and no circuit has minus infinity."""


@dataclass(frozen=True)
class Found:
    """The best placement seen, if any, and whether it is proven that none is better."""

    placement: Placement | None
    pace: Pace
    proven: bool


def pace_of(graph: EventGraph) -> Pace:
    """By the exact solver."""
    try:
        value = spectrum_of(graph).value
    except DeadlockError:
        return inf
    return -inf if value is None else value


class Search(ABC):
    """Places trains in slots. With `afresh`, those that are there already may move too."""

    def __init__(
        self, graph: EventGraph, slots: Sequence[Slot], afresh: bool, seconds: float
    ) -> None:
        self.graph, self.slots = graph, slots
        self.least = tuple(-slot.removable if afresh else 0 for slot in slots)
        self.deadline = monotonic() + seconds
        self.floor: Pace = -inf
        """A pace that no number of trains can beat."""
        self.floor_circuit: tuple[EventGraph, list[int]] | None = None
        self._paces: dict[Placement, Pace] = {}

    @abstractmethod
    def graph_with(self, placement: Placement) -> EventGraph:
        """The graph that a placement gives."""

    @abstractmethod
    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        """The best placement that adds just `total` trains. It is no worse than any seed."""

    @abstractmethod
    def fewest(self, target: Fraction) -> Found:
        """A placement of the fewest trains whose pace is `target` or less."""

    def with_fewest_moves(self, placement: Placement) -> Placement:
        """One as good, of as many trains, that moves no more of those that are there."""
        return placement

    def time_left(self) -> float:
        """Seconds."""
        return self.deadline - monotonic()

    def pace(self, placement: Placement) -> Pace:
        """A placement's pace, worked out once."""
        if placement not in self._paces:
            self._paces[placement] = pace_of(self.graph_with(placement))
        return self._paces[placement]

    def best_seed(self, seeds: Iterable[Placement]) -> Found:
        """The best of as many seeds as there is time for, and at least of the first."""
        found = Found(None, inf, False)
        for seed in seeds:
            if self.pace(seed) < found.pace:
                found = Found(seed, self.pace(seed), False)
            if self.time_left() <= 0:
                break
        return found

    def raise_floor(self, part: EventGraph) -> None:
        """Note the circuits of processes that every placement has."""
        pace = pace_of(part)
        if self.floor < pace:
            self.floor = pace
            circuit = [] if pace == inf else spectrum_of(part).circuit.tolist()
            self.floor_circuit = (part, circuit) if circuit else None
