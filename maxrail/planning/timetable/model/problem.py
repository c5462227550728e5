"""The whole model, and the sums that a search may make least."""

from dataclasses import dataclass
from math import gcd

from maxrail.algebra.integers import Integers
from maxrail.checking.gate import Check, check_with
from maxrail.compile.build import build_graph
from maxrail.graph.event_graph import EventGraph
from maxrail.planning.timetable.limits import Limits
from maxrail.planning.timetable.model.connections import add_connections
from maxrail.planning.timetable.model.context import Context
from maxrail.planning.timetable.model.cuts import Cuts
from maxrail.planning.timetable.model.resources import add_resources
from maxrail.planning.timetable.model.trains import add_trains
from maxrail.planning.timetable.model.turns import add_turns
from maxrail.planning.timetable.model.unknowns import Solution, Sum
from maxrail.planning.timetable.retiming import with_times
from maxrail.planning.timetable.start import Start

_MOST_COARSE_VALUES = 360


@dataclass(frozen=True, eq=False)
class Proposal:
    """A solution of the model, written into the network, compiled and checked."""

    solution: Solution
    times: Integers
    """Of the events of the start's graph, each in the period that it had there."""
    graph: EventGraph
    checked: Check


class Problem(Context):
    """Times that keep every requirement, as far as that can be said before they are compiled."""

    def __init__(self, start: Start, limits: Limits) -> None:
        super().__init__(start, limits)
        self.added_trains = add_turns(self)
        self._moves, self._trips = add_trains(self)
        self._waits = add_connections(self)
        add_resources(self)
        self.cuts = Cuts(self)
        self._sizes: list[tuple[Sum, Sum]] = []

    @property
    def is_fine_grained(self) -> bool:
        """Whether some time can take very many values in a period."""
        return any(self.period > _MOST_COARSE_VALUES * point.unit for point in self.times.points)

    def moved(self) -> Sum:
        """How far the times of one train of each line move, in all."""
        points = (point for point in self.times.points if point.is_timed)
        return Sum.total([self._size(point.time - point.now) for point in points])

    def reshaped(self) -> Sum:
        """How much the runs and dwells change, in all."""
        return Sum.total([self._size(move.lasts - move.now) for move in self._moves])

    def journeys(self) -> Sum:
        """How much longer than they must the trips of a period take."""
        parts = []
        for trip in self._trips:
            unit = gcd(*(weight for _, weight in trip.lasts.terms), trip.lasts.constant) or 1
            lasts = self.constraints.integer(-(-trip.least // unit), trip.lasts.high // unit) * unit
            self.constraints.require(None, lasts - trip.lasts, 0, 0)
            parts.append((lasts - trip.least) * trip.trains)
        return Sum.total(parts)

    def waits(self) -> Sum:
        """How long the connections last."""
        return Sum.total(self._waits)

    def propose(self, solution: Solution) -> Proposal | None:
        """None if the exact check finds a fault that times can mend, which is then ruled out."""
        times = self.times.in_solution(solution)
        later_back = {
            leaving.route.line.id: longer.value(solution)
            for (arriving, leaving), longer in self.later_departures.items()
            if arriving and leaving and leaving.direction == 1 and arriving.route is leaving.route
        }
        network = with_times(
            self.graph, times, later_back, in_full=self.start.untimed, step=self.limits.step
        )
        graph = build_graph(network, no_wait=self.limits.no_wait)
        checked = check_with(graph, self.limits.checks)
        if not checked.passed and self.cuts.rule_out(solution, graph, checked):
            return None
        # The solver may leave a size larger than its change, unless it is making that least.
        solution = list(solution)
        for size, change in self._sizes:
            ((variable, unit),) = size.terms
            solution[variable.index] = abs(change.value(solution)) // unit
        return Proposal(solution, times, graph, checked)

    def _size(self, change: Sum) -> Sum:
        unit = gcd(*(weight for _, weight in change.terms), change.constant) or 1
        size = self.constraints.integer(0, max(change.high, -change.low) // unit) * unit
        self.constraints.require(None, size - change, 0)
        self.constraints.require(None, size + change, 0)
        self._sizes.append((size, change))
        return size
