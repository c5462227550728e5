"""Placing trains by a mixed-integer program that has a row for each circuit that has mattered.

A circuit of duration d allows a cycle time under λ only with more than d / λ tokens. HiGHS proposes
a placement that meets the rows so far, and the exact solver either confirms it or names circuits
that it leaves too slow. When the rows allow nothing better, that is a proof.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import ceil, floor, inf

import numpy as np

from maxrail.algebra.howard import UnboundedCircuitError
from maxrail.algebra.integers import Indices, exact_sum, total_size
from maxrail.algebra.spectrum import Spectrum
from maxrail.graph.event_graph import EventGraph
from maxrail.planning.fleet.integer_program import Cut, Program
from maxrail.planning.fleet.search import Found, Search
from maxrail.planning.fleet.slots import Placement, Slot, placed_graph

_CUTS_A_ROUND = 8
# Proposals aim at a cycle time up to this many times shorter than the best so far.
_MOST_GAIN = 4

_Proposal = tuple[Placement | None, bool]


class CircuitCuts(Search):
    """For networks in which more trains leave the order of trains as it is."""

    def __init__(
        self, graph: EventGraph, slots: Sequence[Slot], afresh: bool, seconds: float
    ) -> None:
        super().__init__(graph, slots, afresh, seconds)
        self._copies = [len(slot.departures) for slot in slots]
        self._slot_of = np.full(graph.process_count, -1)
        for number, slot in enumerate(slots):
            self._slot_of[slot.processes] = number
        self._cuts: dict[Cut, None] = {}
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
                self._learn(proposal, limit.__le__)
            proposal, finished = self._faster(limit, total)
            if proposal is None:
                return Found(placement, pace, finished)
            if self.pace(proposal) < pace:
                placement, pace = proposal, self.pace(proposal)
        return Found(placement, pace, pace <= self.floor or pace == 0)

    def fewest(self, target: Fraction) -> Found:
        proposal, finished = self._reach(target, (self.least, True), self._fewest_trains)
        return Found(proposal, inf if proposal is None else self.pace(proposal), finished)

    def with_fewest_moves(self, placement: Placement) -> Placement:
        pace = self.pace(placement)
        if min(placement) >= 0 or not 0 < pace < inf:
            return placement

        def propose(program: Program) -> _Proposal:
            removed = [program.column(inf) for _ in placement]
            for terms, column in zip(program.trains, removed, strict=True):
                program.require(terms | {column: 1}, 0)
            program.require(program.all_trains, sum(placement), sum(placement))
            return program.minimize(dict.fromkeys(removed, 1), self.time_left())

        first = propose(self._program_at(Fraction(pace)))
        return self._reach(Fraction(pace), first, propose)[0] or placement

    def _reach(
        self, target: Fraction, first: _Proposal, propose: Callable[[Program], _Proposal]
    ) -> _Proposal:
        """Propose until the exact solver confirms a pace of `target` or less."""
        proposal, finished = first
        while proposal is not None and self.pace(proposal) > target:
            self._learn(proposal, target.__lt__)
            proposal, finished = propose(self._program_at(target))
        return proposal, finished

    def _program_at(self, target: Fraction) -> Program:
        program = Program(self.least, self._copies)
        for cut in self._cuts:
            program.require_tokens(cut, max(0, ceil(cut.duration / target)))
        return program

    def _fewest_trains(self, program: Program) -> _Proposal:
        return program.minimize(program.all_trains, self.time_left())

    def _faster(self, limit: Fraction, total: int) -> _Proposal:
        program = Program(self.least, self._copies)
        gain = program.column(_MOST_GAIN)
        for cut in self._cuts:
            share = cut.duration / limit
            program.require_tokens(cut, floor(share) + 1 if share > 0 else 0)
            if share > 0:
                program.require_tokens(cut, 0, {gain: float(share)})
        program.require(program.all_trains, total, total)
        return program.minimize({gain: -1}, self.time_left(), gap=0.05)

    def _learn(self, placement: Placement, too_slow: Callable[[Fraction], bool]) -> None:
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

    def _cut(self, graph: EventGraph, circuit: Indices, placement: Placement) -> Cut:
        tokens, uses = exact_sum(graph.tokens[circuit]), []
        for slot, times in sorted(Counter(self._slot_of[circuit].tolist()).items()):
            if slot >= 0:
                periods, remainder = divmod(placement[slot], self._copies[slot])
                tokens -= times * periods
                uses.append((slot, times, remainder))
        return Cut(exact_sum(graph.minimum_ms[circuit]), tokens, tuple(uses))
