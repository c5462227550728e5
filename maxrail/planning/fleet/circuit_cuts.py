"""Placing trains by an integer program that has a row for each circuit that has mattered.

A circuit of duration d allows a cycle time under λ only with more than d / λ tokens. CP-SAT
proposes a placement that meets the rows so far, and the exact solver either confirms it or names
circuits that it leaves too slow. When the rows allow nothing better, that is a proof.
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
from maxrail.planning.fleet.integer_program import Cut, Program, Proposal, ruled_out
from maxrail.planning.fleet.kept_order import KeptOrder, Refusal
from maxrail.planning.fleet.search import Found
from maxrail.planning.fleet.slots import NO_SLOT, Placement, Spelling, slot_of_processes

_CUTS_A_ROUND = 8


class CircuitCuts(KeptOrder):
    """For networks in which more trains leave the order of trains as it is."""

    @cached_property
    def _cuts(self) -> dict[Cut, None]:
        return {}

    @cached_property
    def _in_sequence(self) -> list[bool]:
        ordered = self.room.entering_in_order()
        return [bool(ordered[slot.targets].all()) for slot in self.slots]

    @cached_property
    def _stages(self) -> list[list[int]]:
        """The slots to leave as they are, in each stage of a search. The first changes only the
        lines' counts, which is quick and leaves little to improve."""
        others = [
            number
            for number, slot in enumerate(self.slots)
            if slot.spelling is not Spelling.TRAINS and slot.pool in self.counted_pools
        ]
        return [others, []] if others else [[]]

    def best(self, total: int, seeds: Iterable[Placement]) -> Found:
        found = self.best_seed(seeds)
        for unchanged in self._stages:
            found = self._improved(found, total, unchanged)
        return found

    def _improved(self, found: Found, total: int, unchanged: list[int]) -> Found:
        placement, cycle, proposal = found.placement, found.cycle_ms, found.placement
        slowest = Fraction(2 * int(total_size(self.graph.minimum_ms)) + 1)
        while cycle > max(self.floor, 0):
            if not self.budget.left:
                return Found(placement, cycle, False)
            limit = Fraction(min(cycle, slowest))
            if proposal is not None:
                self._learn(proposal, limit.__le__)
            proposal, finished = self._faster(limit, total, unchanged)
            if proposal is None:
                return Found(placement, cycle, finished and not self.unsaid)
            if self.cycle_ms(proposal) < cycle:
                placement, cycle = proposal, self.cycle_ms(proposal)
        return Found(placement, cycle, cycle <= self.floor or cycle == 0)

    def fewest(self, target: Fraction) -> Found:
        as_given = (0,) * len(self.slots)
        best = as_given if self.cycle_ms(as_given) <= target else None

        def propose(program: Program) -> Proposal:
            if best is not None:
                program.require_total(range(len(best)), -inf, sum(best) - 1)
            return program.fewest_trains(self.budget)

        finished = False
        for unchanged in self._stages:
            fewer, finished = self._reach(target, propose, unchanged)
            best = fewer or best
        cycle = inf if best is None else self.cycle_ms(best)
        return Found(best, cycle, finished and not self.unsaid)

    def simplified(self, placement: Placement) -> Placement:
        return self.at_simplest_ends(self._with_fewest_moves(placement))

    def _with_fewest_moves(self, placement: Placement) -> Placement:
        cycle = self.cycle_ms(placement)
        if min(placement) >= 0 or not 0 < cycle < inf:
            return placement

        def propose(program: Program) -> Proposal:
            program.require_total(range(len(placement)), sum(placement), sum(placement))
            return program.fewest_moves(self.budget)

        return self._reach(Fraction(cycle), propose, [])[0] or placement

    def _reach(
        self, target: Fraction, propose: Callable[[Program], Proposal], unchanged: list[int]
    ) -> Proposal:
        """Propose until the exact solver confirms a cycle time of `target` or less."""
        while True:
            program = self._program(lambda duration: ceil(duration / target), unchanged)
            proposal, finished = propose(program)
            if proposal is None or self.cycle_ms(proposal) <= target:
                return proposal, finished
            self._learn(proposal, target.__lt__)

    def _faster(self, limit: Fraction, total: int, unchanged: list[int]) -> Proposal:
        program = self._program(lambda duration: floor(duration / limit) + 1, unchanged)
        for cut in self._cuts:
            if cut.duration > 0:
                program.reward_tokens(cut, cut.duration / limit)
        program.require_total(range(len(self.slots)), total, total)
        return program.fastest(self.budget)

    def _program(self, needed: Callable[[int], int], unchanged: list[int]) -> Program:
        """Each circuit so far, and each pool's own work, has the trains `needed` for its time."""
        program = Program(self.least, [len(slot.targets) for slot in self.slots], self._in_sequence)
        for pool, slots in self.counted_pools.items():
            program.require_total(slots, needed(pool.work_ms) - pool.trains)
        for slot in unchanged:
            program.require_total([slot], 0, 0)
        for cut in self._cuts:
            program.require_tokens(cut, needed(cut.duration) if cut.duration > 0 else 0)
        return program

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
