"""The steps of a period in their planned order, and the vehicles that take them."""

from dataclasses import dataclass

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.analysis.schedule.steady_state import Schedule
from maxrail.analysis.schedule.time_order import event_levels, period_shifts
from maxrail.analysis.simulation.noise import Doubles
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.first_order import shifted_tokens
from maxrail.graph.workings import vehicle_processes
from maxrail.network.tables import column

NO_PROCESS = -1
# Each period that a vehicle's step spans is one more to keep in memory.
_LONGEST_STEP = 64


@dataclass(frozen=True, eq=False)
class Steps:
    """A step is an event, or several that must be simultaneous, as those of coupled portions.

    Steps are numbered in an order that every process follows, period after period. Periods count
    as after `period_shifts`, and times are milliseconds in period 0.
    """

    of_event: Indices
    shift: Integers
    planned: Doubles
    """By event."""
    steady: Doubles
    """By step, its time when nothing is disturbed."""
    source: Indices
    target: Indices
    tokens: Integers
    """Like `source` and `target`, by process."""

    def __len__(self) -> int:
        return len(self.steady)

    @property
    def within_a_step(self) -> Mask:
        """The processes between simultaneous events."""
        return np.asarray((self.source == self.target) & (self.tokens == 0))

    def number(self, event: Indices, period: Integers) -> Integers:
        """The place of some occurrences of events in the planned order of all periods."""
        return np.asarray((period + self.shift[event]) * len(self) + self.of_event[event])


def steps_of(graph: EventGraph, schedule: Schedule) -> Steps:
    """In order of time, as far as the processes allow."""
    shift = period_shifts(graph, schedule)
    tokens = shifted_tokens(graph, shift)
    level = event_levels(graph, tokens)
    at_once = graph.arcs.with_arcs(tokens == 0)
    group = at_once.components
    steady = np.full(group.max() + 1, -np.inf)
    np.maximum.at(steady, group, (schedule.steady - shift * schedule.period).astype(np.float64))
    # Where delays grow there is no steady state, and a process may lead back in time.
    reached, source, target = steady.copy(), group[at_once.source], group[at_once.target]
    while (reached[source] > reached[target]).any():
        np.maximum.at(reached, target, reached[source])
    group_level = np.zeros(len(steady), dtype=np.intp)
    group_level[group] = level
    order = np.lexsort((group_level, reached))
    step = np.argsort(order)[group]
    planned = (schedule.planned - shift * schedule.period).astype(np.float64)
    return Steps(
        step, shift, planned, steady[order], step[graph.source], step[graph.target], tokens
    )


@dataclass(frozen=True, eq=False)
class Vehicles:
    """Circuits that cover the steps. After step s, a vehicle takes `next[s]`, `lag[s]` periods on.

    A chain of trips that never comes round is closed by a link that holds nothing up.
    """

    next: Indices
    lag: Integers
    process: Indices
    """By step, the run, dwell or turn that leads to it. `NO_PROCESS` at the start of a chain."""

    @property
    def previous(self) -> Indices:
        """The step before each."""
        return np.argsort(self.next)


def vehicles_of(graph: EventGraph, steps: Steps, period: int, layover: float) -> Vehicles:
    """The link that closes a chain lasts `layover`, so that its vehicle is free in time."""
    following, lag, process = ([NO_PROCESS] * len(steps) for _ in range(3))
    usable = vehicle_processes(graph) & ~steps.within_a_step & (steps.tokens <= _LONGEST_STEP)
    chosen = np.flatnonzero(usable)
    columns = (chosen, steps.source[chosen], steps.target[chosen], steps.tokens[chosen])
    linked = set()
    for number, source, target, tokens in zip(*(c.tolist() for c in columns), strict=True):
        if source not in linked and process[target] == NO_PROCESS:
            linked.add(source)
            following[source], lag[source], process[target] = target, tokens, number
    for first in (step for step, number in enumerate(process) if number == NO_PROCESS):
        last = first
        while last in linked:
            last = following[last]
        needed = np.ceil((steps.steady[last] + layover - steps.steady[first]) / period)
        following[last], lag[last] = first, int(np.clip(needed, 1, _LONGEST_STEP))
    return Vehicles(column(following), column(lag), column(process))
