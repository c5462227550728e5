"""Slow, plain methods that share no code with maxrail, and random graphs to try them on."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product

import networkx
from hypothesis import strategies as st

import maxrail


@dataclass(frozen=True)
class Drawn:
    """A graph in plain numbers. A process is (source, target, minimum, tokens)."""

    size: int
    processes: tuple
    period: int | None = None
    times: tuple | None = None

    def graph(self):
        columns = [[process[k] for process in self.processes] for k in range(4)]
        events = [f"e{event}" for event in range(self.size)]
        return maxrail.EventGraph.from_arrays(
            *columns, period=self.period, times=self.times, events=events
        )

    def circuits(self):
        """Every elementary circuit, as process numbers, with each choice of parallel process."""
        between = {}
        for number, (source, target, *_) in enumerate(self.processes):
            between.setdefault((source, target), []).append(number)
        return [
            circuit
            for nodes in networkx.simple_cycles(networkx.DiGraph(list(between)))
            for circuit in product(*(between[ends] for ends in pairwise([*nodes, nodes[0]])))
        ]

    def duration(self, circuit):
        return sum(self.processes[number][2] for number in circuit)

    def tokens(self, circuit):
        return sum(self.processes[number][3] for number in circuit)

    def deadlocked(self):
        return any(
            self.tokens(c) < 0 or (self.tokens(c) == 0 and self.duration(c) > 0)
            for c in self.circuits()
        )

    def cycle_time(self):
        ratios = [
            Fraction(self.duration(c), self.tokens(c)) for c in self.circuits() if self.tokens(c)
        ]
        return max(ratios, default=None)

    def simultaneous(self):
        """The processes on circuits with no tokens and no duration."""
        return {
            p for c in self.circuits() if not self.tokens(c) and not self.duration(c) for p in c
        }

    def recursion(self, periods, delays=None):
        """x[i, k] for k in `periods`: the least times that obey the timetable and every process.

        `delays` gives lower bounds for period 0, in minutes after the timetable.
        """
        x = {(i, k): self.times[i] + k * self.period for i in range(self.size) for k in periods}
        for event, delay in (delays or {}).items():
            x[event, 0] += delay
        changed = True
        while changed:
            changed = False
            for k, (source, target, minimum, tokens) in product(periods, self.processes):
                if (source, k - tokens) in x and x[source, k - tokens] + minimum > x[target, k]:
                    x[target, k] = x[source, k - tokens] + minimum
                    changed = True
        return x


@st.composite
def any_graphs(draw, minima=(0, 0, 1, 2, 3, 5, 10, 20), tokens=(0, 0, 1, 1, 1, 2, 3)):
    """Few distinct values make ties. Renumbering each event's periods makes negative tokens."""
    size = draw(st.integers(1, 6))
    event = st.integers(0, size - 1)
    rows = draw(
        st.lists(
            st.tuples(event, event, st.sampled_from(minima), st.sampled_from(tokens)), max_size=11
        )
    )
    for a, b in draw(st.lists(st.tuples(event, event), max_size=1)):
        rows += [(a, b, 0, 0), (b, a, 0, 0)]
    shift = draw(st.lists(st.integers(0, 2), min_size=size, max_size=size))
    processes = tuple((j, i, a, m + shift[i] - shift[j]) for j, i, a, m in rows)
    return Drawn(size, processes, draw(st.sampled_from((3, 5, 10, 20, 30))))


@st.composite
def timetabled_graphs(draw, slacks=(0, 0, 1, 2, 3, 7)):
    """Graphs with times in a period of 10. Negative `slacks` make them unrealizable."""
    size = draw(st.integers(1, 6))
    event = st.integers(0, size - 1)
    times = draw(
        st.lists(st.sampled_from((0, 0, 2, 5, 9, 10, 12, 25)), min_size=size, max_size=size)
    )
    processes = []
    rows = st.tuples(event, event, st.sampled_from((0, 0, 1)), st.sampled_from(slacks))
    for j, i, extra, slack in draw(st.lists(rows, max_size=11)):
        tokens = -((times[i] - times[j]) // 10) + extra
        scheduled = times[i] - times[j] + 10 * tokens
        processes.append((j, i, max(0, scheduled - slack) if scheduled else 0, tokens))
    return Drawn(size, tuple(processes), 10, tuple(times))
