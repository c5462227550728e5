"""Placing trains as a mixed-integer program, with a row for each circuit that has mattered.

A circuit of duration d allows a cycle time under λ only with more than d / λ tokens. HiGHS proposes
a placement that meets the rows so far, and the exact solver either confirms it or names circuits
that it leaves too slow. When the rows allow nothing better, that is a proof. Its rows hold only
small whole numbers, so it does not rest on a tolerance.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, inf

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from maxrail.algebra.howard import UnboundedCircuitError
from maxrail.algebra.integers import Indices, exact_sum, total_size
from maxrail.algebra.spectrum import Spectrum
from maxrail.model.graph import EventGraph
from maxrail.planning.search import Found, Pace, Search
from maxrail.planning.slots import Placement, Slot, placed_graph

_CUTS_A_ROUND = 8
# Proposals aim at a cycle time up to this many times shorter than the best so far.
_MOST_GAIN = 4
_INFEASIBLE = 2


@dataclass(frozen=True)
class _Cut:
    """A circuit. On a frequent line it exists only while the trains there leave `remainder`."""

    duration: int
    tokens: int
    """With no whole period's worth of trains added at any slot."""
    uses: tuple[tuple[int, int, int], ...]
    """Each slot on it, how many of that slot's processes are, and the remainder."""


class CircuitCuts(Search):
    """A slot's trains are a column of whole periods' worth, and a binary for each remainder."""

    def __init__(
        self, graph: EventGraph, slots: Sequence[Slot], afresh: bool, seconds: float
    ) -> None:
        super().__init__(graph, slots, afresh, seconds)
        self._slot_of = np.full(graph.process_count, -1)
        self._copies = [len(slot.departures) for slot in slots]
        self._first_binary, self._columns = [], len(slots)
        for number, slot in enumerate(slots):
            self._slot_of[slot.processes] = number
            self._first_binary.append(self._columns)
            self._columns += len(slot.departures) if len(slot.departures) > 1 else 0
        self._cuts: dict[_Cut, None] = {}
        self.raise_floor(graph.with_processes(self._slot_of < 0))

    def graph_with(self, placement: Placement) -> EventGraph:
        return placed_graph(self.graph, self.slots, placement)

    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        found = self.best_seed(seeds)
        placement, pace, proposal = found.placement, found.pace, found.placement
        slowest = Fraction(2 * int(total_size(self.graph.minimum_ms)) + 1)
        while pace > max(self.floor, 0):
            limit = Fraction(min(pace, slowest))
            if proposal is not None:
                self._learn(proposal, lambda ratio: ratio >= limit)  # noqa: B023
            proposal, finished = self._propose(limit, total)
            if proposal is None:
                return Found(placement, pace, finished)
            if self.pace(proposal) < pace:
                placement, pace = proposal, self.pace(proposal)
        return Found(placement, pace, pace <= self.floor or pace == 0)

    def fewest(self, target: Fraction) -> Found:
        proposal: Placement | None = self.least
        finished = True
        while proposal is not None and self.pace(proposal) > target:
            self._learn(proposal, lambda ratio: ratio > target)
            proposal, finished = self._propose(target, None)
        return Found(proposal, inf if proposal is None else self.pace(proposal), finished)

    def _learn(self, placement: Placement, too_slow: Callable[[Pace], bool]) -> None:
        """Add circuits that the placement leaves too slow, each through other slots."""
        graph = self.graph_with(placement)
        kept = np.arange(graph.process_count)
        for _ in range(_CUTS_A_ROUND):
            try:
                spectrum = Spectrum(
                    graph.arcs.with_arcs(kept), graph.minimum_ms[kept], graph.tokens[kept]
                )
                if spectrum.value is None or not too_slow(spectrum.value):
                    return
                circuit = kept[spectrum.circuit]
            except UnboundedCircuitError as error:
                circuit = kept[error.arcs]
            self._cuts[self._cut(graph, circuit, placement)] = None
            movable = circuit[self._slot_of[circuit] >= 0]
            if not len(movable):
                return
            kept = np.setdiff1d(kept, movable, assume_unique=True)

    def _cut(self, graph: EventGraph, circuit: Indices, placement: Placement) -> _Cut:
        tokens, uses = exact_sum(graph.tokens[circuit]), []
        for slot, times in sorted(Counter(self._slot_of[circuit].tolist()).items()):
            if slot >= 0:
                periods, remainder = divmod(placement[slot], self._copies[slot])
                tokens -= times * periods
                uses.append((slot, times, remainder))
        return _Cut(exact_sum(graph.minimum_ms[circuit]), tokens, tuple(uses))

    def _propose(self, limit: Fraction, total: int | None) -> tuple[Placement | None, bool]:
        """Under `limit` with `total` trains, or at it with the fewest; and if HiGHS finished."""
        if self.time_left() <= 0:
            return None, False
        count, gain = len(self.slots), self._columns
        lowest = [least // copies for least, copies in zip(self.least, self._copies, strict=True)]
        rows = _Rows(gain + 1)
        trains = np.zeros(gain + 1)
        for slot, (copies, first) in enumerate(zip(self._copies, self._first_binary, strict=True)):
            trains[slot] = copies
            if copies > 1:
                trains[first : first + copies] = range(copies)
                rows.add(dict.fromkeys(range(first, first + copies), 1), 1, 1)
                rows.add({slot: copies} | {first + r: r for r in range(copies)}, self.least[slot])
        for cut in self._cuts:
            share = cut.duration / limit
            needed = max(0, ceil(share) if total is None else floor(share) + (cut.duration > 0))
            self._add_cut(rows, cut, lowest, needed, 0)
            if total is not None and share > 0:
                self._add_cut(rows, cut, lowest, 0, float(share))
        if total is not None:
            rows.add(dict(enumerate(trains.tolist())), total, total)
        whole = np.arange(gain + 1) < gain
        binaries = gain - count
        result = milp(
            trains if total is None else whole - 1.0,
            integrality=whole,
            bounds=Bounds(
                [*lowest, *[0] * (binaries + 1)], [*[inf] * count, *[1] * binaries, _MOST_GAIN]
            ),
            constraints=rows.constraint(),
            options={
                "time_limit": max(self.time_left(), 0.01),
                "mip_rel_gap": 0 if total is None else 0.05,
            },
        )
        if result.x is None:
            return None, result.status == _INFEASIBLE
        values = (np.rint(result.x) * trains).astype(np.int64)
        return tuple(
            int(values[slot] + values[first : first + copies * (copies > 1)].sum())
            for slot, (copies, first) in enumerate(
                zip(self._copies, self._first_binary, strict=True)
            )
        ), result.success

    def _add_cut(
        self, rows: "_Rows", cut: _Cut, lowest: list[int], needed: int, share: float
    ) -> None:
        """The circuit's tokens are at least `needed`, plus `share` times the gain."""
        entries: dict[int, float] = {slot: times for slot, times, _ in cut.uses}
        bound: float = needed - cut.tokens
        fewest = sum(times * lowest[slot] for slot, times, _ in cut.uses)
        excuse = max(0, bound + ceil(share * _MOST_GAIN) - fewest)
        for slot, _, remainder in cut.uses:
            if self._copies[slot] > 1:
                entries[self._first_binary[slot] + remainder] = -excuse
                bound -= excuse
        rows.add(entries | {self._columns: -share}, bound)


class _Rows:
    def __init__(self, width: int) -> None:
        self._width = width
        self._rows: list[tuple[dict[int, float], float, float]] = []

    def add(self, entries: dict[int, float], least: float, most: float = inf) -> None:
        self._rows.append((entries, least, most))

    def constraint(self) -> LinearConstraint:
        matrix = lil_array((len(self._rows), self._width))
        for number, (entries, _, _) in enumerate(self._rows):
            matrix.rows[number] = sorted(entries)
            matrix.data[number] = [entries[column] for column in matrix.rows[number]]
        return LinearConstraint(matrix.tocsr(), *([row[k] for row in self._rows] for k in (1, 2)))
