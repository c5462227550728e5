"""Placing trains by a mixed-integer program that has a row for each circuit that has mattered.

A circuit of duration d allows a cycle time under λ only with more than d / λ tokens. HiGHS proposes
a placement that meets the rows so far, and the exact solver either confirms it or names circuits
that it leaves too slow. When the rows allow nothing better, that is a proof.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, inf

import numpy as np

from maxrail.algebra.howard import UnboundedCircuitError
from maxrail.algebra.integers import Indices, exact_sum, total_size
from maxrail.algebra.spectrum import Spectrum
from maxrail.graph.event_graph import EventGraph
from maxrail.planning.fleet.integer_program import Cut, Program, ruled_out
from maxrail.planning.fleet.kept_order import KeptOrder, Refusal
from maxrail.planning.fleet.search import Found
from maxrail.planning.fleet.slots import NO_SLOT, Placement, slot_of_processes

_CUTS_A_ROUND = 8
# Proposals aim at a cycle time up to this many times shorter than the best so far.
_MOST_GAIN = 4

_Proposal = tuple[Placement | None, bool]


class CircuitCuts(KeptOrder):
    """For networks in which more trains leave the order of trains as it is."""

    @cached_property
    def _cuts(self) -> dict[Cut, None]:
        return {}

    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        found = self.best_seed(seeds)
        placement, cycle, proposal = found.placement, found.cycle_ms, found.placement
        slowest = Fraction(2 * int(total_size(self.graph.minimum_ms)) + 1)
        while cycle > max(self.floor, 0):
            limit = Fraction(min(cycle, slowest))
            if proposal is not None:
                self._learn(proposal, limit.__le__)
            proposal, finished = self._faster(limit, total)
            if proposal is None:
                return Found(placement, cycle, finished and not self.unsaid)
            if self.cycle_ms(proposal) < cycle:
                placement, cycle = proposal, self.cycle_ms(proposal)
        return Found(placement, cycle, cycle <= self.floor or cycle == 0)

    def fewest(self, target: Fraction) -> Found:
        first = self._fewest_trains(self._program())
        proposal, finished = self._reach(target, first, self._fewest_trains)
        cycle = inf if proposal is None else self.cycle_ms(proposal)
        return Found(proposal, cycle, finished and not self.unsaid)

    def simplified(self, placement: Placement) -> Placement:
        return self.at_simplest_ends(self._with_fewest_moves(placement))

    def _with_fewest_moves(self, placement: Placement) -> Placement:
        cycle = self.cycle_ms(placement)
        if min(placement) >= 0 or not 0 < cycle < inf:
            return placement

        def propose(program: Program) -> _Proposal:
            removed = [program.column(inf) for _ in placement]
            for terms, column in zip(program.trains, removed, strict=True):
                program.require(terms | {column: 1}, 0)
            program.require(program.all_trains, sum(placement), sum(placement))
            return program.minimize(dict.fromkeys(removed, 1), self.time_left())

        first = propose(self._program_at(Fraction(cycle)))
        return self._reach(Fraction(cycle), first, propose)[0] or placement

    def _reach(
        self, target: Fraction, first: _Proposal, propose: Callable[[Program], _Proposal]
    ) -> _Proposal:
        """Propose until the exact solver confirms a cycle time of `target` or less."""
        proposal, finished = first
        while proposal is not None and self.cycle_ms(proposal) > target:
            self._learn(proposal, target.__lt__)
            proposal, finished = propose(self._program_at(target))
        return proposal, finished

    def _program(self) -> Program:
        program = Program(self.least, [len(slot.targets) for slot in self.slots])
        for pool, slots in self.counted_pools.items():
            terms = {c: weight for slot in slots for c, weight in program.trains[slot].items()}
            program.require(terms, min(0, 1 - pool.trains))
        return program

    def _program_at(self, target: Fraction) -> Program:
        program = self._program()
        for cut in self._cuts:
            program.require_tokens(cut, max(0, ceil(cut.duration / target)))
        return program

    def _fewest_trains(self, program: Program) -> _Proposal:
        return program.minimize(program.all_trains, self.time_left())

    def _faster(self, limit: Fraction, total: int) -> _Proposal:
        program = self._program()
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
        graph = self.judge(placement)
        if isinstance(graph, Refusal):
            given = tuple((slot, placement[slot]) for slot in graph.slots)
            self._cuts[ruled_out(given, or_more=graph.or_more)] = None
            return
        slot_of = slot_of_processes(graph, self.graph, self.slots)
        changing = self.room.changing(graph)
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
            deciding = self.slots_at(self.room.deciding(graph, circuit[changing[circuit]]))
            self._cuts[self._cut(graph, circuit, slot_of[circuit], deciding, placement)] = None
            movable = circuit[(slot_of[circuit] != NO_SLOT) | changing[circuit]]
            if not len(movable):
                return
            kept = np.setdiff1d(kept, movable, assume_unique=True)

    def _cut(
        self,
        graph: EventGraph,
        circuit: Indices,
        slots: Indices,
        deciding: list[int],
        placement: Placement,
    ) -> Cut:
        tokens, uses = exact_sum(graph.tokens[circuit]), []
        for slot, times in sorted(Counter(slots[slots != NO_SLOT].tolist()).items()):
            periods, remainder = divmod(placement[slot], len(self.slots[slot].targets))
            tokens -= times * periods
            uses.append((slot, times, remainder))
        given = tuple((slot, placement[slot]) for slot in deciding)
        return Cut(exact_sum(graph.minimum_ms[circuit]), tokens, tuple(uses), given)
