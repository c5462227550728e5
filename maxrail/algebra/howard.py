"""The largest cycle ratio, by Howard's policy iteration in exact integers.

The method is that of Cochet-Terrasson, Cohen, Gaubert, McGettrick and Quadrat (1998), with one
trial ratio for each group of nodes. A policy gives each node at most one incoming arc. Its circuits
raise the trial ratio and are then cut open, so that the policy is a forest whose path sums are the
potentials. A node changes arc only for a strict gain, so every new circuit beats the trial ratio
and ties cannot make the iteration loop. It ends when no arc violates the potentials, which proves
that the last circuit found is the best.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from maxrail.algebra.digraph import Digraph
from maxrail.algebra.forest import circuit_members, sums_from_roots
from maxrail.algebra.integers import Indices, Integers, Mask, largest_size, total_size, widened
from maxrail.algebra.sweep_order import SweepOrder

_SWEEPS_PER_EVALUATION = 3


class UnboundedCircuitError(ArithmeticError):
    """A circuit has no tokens and a positive weight, or negative tokens in total."""

    def __init__(self, arcs: Indices) -> None:
        super().__init__("a circuit has no tokens and a positive weight, or negative tokens")
        self.arcs = arcs


@dataclass(frozen=True, eq=False)
class CycleRatios:
    """Each group's largest weight/tokens, with the proof.

    For every arc, `potential[target] >= potential[source] + denominator * weight - numerator *
    tokens`. A group with no circuit that holds a token has 0/1, and `has_circuit` false.
    """

    numerator: Integers
    denominator: Integers
    has_circuit: Mask
    potential: Integers
    gap: Integers
    """By how much each arc falls short of equality. It is 0 all round a best circuit."""

    def ratio(self, group: int = 0) -> Fraction | None:
        """One group's largest ratio, or None if it has no circuit."""
        if not self.has_circuit[group]:
            return None
        return Fraction(int(self.numerator[group]), int(self.denominator[group]))


def largest_ratios(
    graph: Digraph,
    weight: Integers,
    tokens: Integers,
    group: Indices | None = None,
    *,
    order: SweepOrder | None = None,
) -> CycleRatios:
    """The largest weight/tokens over the circuits of each group of nodes.

    No arc may join two groups. With no `group`, all nodes are one. Tokens may be negative.
    The `order` of sweeps, by default along the arcs with no tokens, only affects speed.
    Raises `UnboundedCircuitError` for a circuit that no ratio bounds.
    """
    ratios = _PolicyIteration(
        order or SweepOrder(graph, tokens <= 0), weight, tokens, group
    ).solve()
    # With positive ratios and no negative weight, the potentials already rule such circuits out.
    if (weight < 0).any() or (ratios.numerator <= 0).any():
        token_shifts(graph, tokens)
    return ratios


def least_periods(
    graph: Digraph, weight: Integers, tokens: Integers, group: Indices | None = None
) -> CycleRatios:
    """`largest_ratios` where a circuit may have negative tokens, and so caps the ratio.

    Raises `UnboundedCircuitError` only if no ratio satisfies every circuit.
    """
    iteration = _PolicyIteration(SweepOrder(graph, tokens <= 0), weight, tokens, group)
    # From an empty policy, only circuits that beat the trial ratio are ever found.
    iteration.policy[:] = -1
    return iteration.solve()


def potentials_at(
    graph: Digraph, weight: Integers, tokens: Integers, ratio: int
) -> tuple[Integers, Integers]:
    """Potentials, and each arc's gap under them, for a whole ratio that no circuit exceeds."""
    iteration = _PolicyIteration(SweepOrder(graph, tokens <= 0), weight, tokens)
    iteration.numerator[:], iteration.denominator[:], iteration.has_circuit[:] = ratio, 1, True
    ratios = iteration.solve()
    if ratios.ratio() != ratio:
        raise ValueError(f"a circuit has the ratio {ratios.ratio()}, which exceeds {ratio}")
    return ratios.potential, ratios.gap


def token_shifts(graph: Digraph, tokens: Integers) -> Integers:
    """Whole numbers s such that no `tokens + s[target] - s[source]` is negative.

    Raises `UnboundedCircuitError` if a circuit has negative tokens in total.
    """
    if not (tokens < 0).any():
        return np.zeros(graph.size, dtype=np.int64)
    iteration = _PolicyIteration(SweepOrder(graph, tokens <= 0), -tokens, np.zeros_like(tokens))
    return iteration.solve().potential


class _PolicyIteration:
    """Works on the nodes and arcs as `order` numbers them."""

    def __init__(
        self, order: SweepOrder, weight: Integers, tokens: Integers, group: Indices | None = None
    ) -> None:
        self.new_number, self.old_arc, self.levels = order.new_number, order.old_arc, order.levels
        self.source, self.target = order.source, order.target
        self.weight_size, self.token_size = total_size(weight), total_size(tokens)
        self.weight = widened(weight[self.old_arc], self.weight_size)
        self.tokens = widened(tokens[self.old_arc], self.token_size)
        self.group = np.zeros_like(order.old_node) if group is None else group[order.old_node]

        # -1/0 stands for minus infinity: any circuit with a token beats it.
        group_count = self.group.max(initial=0) + 1
        self.numerator = np.full(group_count, -1, dtype=self.weight.dtype)
        self.denominator = np.zeros(group_count, dtype=self.tokens.dtype)
        self.has_circuit = np.zeros(group_count, dtype=np.bool_)
        self.policy = self._first_policy()

    def _first_policy(self) -> Indices:
        """Each node's heaviest arc after a rough charge for tokens, or -1 with no arc."""
        policy = np.full(len(self.new_number), -1, dtype=np.intp)
        if len(self.source):
            charge = self.weight_size / max(self.token_size, 1.0)
            score = self.weight.astype(np.float64) - charge * self.tokens.astype(np.float64)
            best = np.full(len(policy), -np.inf)
            np.maximum.at(best, self.target, score)
            chosen = np.flatnonzero(score == best[self.target])
            policy[self.target[chosen]] = chosen
        return policy

    def solve(self) -> CycleRatios:
        potential, gain = self._iterate()
        if not self.has_circuit.all():
            # What is left to find there is a circuit with weight and no tokens.
            self.numerator[~self.has_circuit] = 0
            self.denominator[~self.has_circuit] = 1
            potential, gain = self._iterate()
        gap = np.empty_like(gain)
        gap[self.old_arc] = potential[self.target] - potential[self.source] - gain
        return CycleRatios(
            self.numerator, self.denominator, self.has_circuit, potential[self.new_number], gap
        )

    def _iterate(self) -> tuple[Integers, Integers]:
        gain = None
        while True:
            if self._cut_circuits() or gain is None:
                gain = self._gains()
            along_policy = np.zeros(len(self.policy), dtype=gain.dtype)
            chosen = self.policy >= 0
            along_policy[chosen] = gain[self.policy[chosen]]
            potential = sums_from_roots(self._parents(), along_policy)
            for _ in range(_SWEEPS_PER_EVALUATION):
                if not self._sweep(potential, gain):
                    return potential, gain

    def _parents(self) -> Indices:
        parent = np.arange(len(self.policy))
        chosen = self.policy >= 0
        parent[chosen] = self.source[self.policy[chosen]]
        return parent

    def _gains(self) -> Integers:
        """Each arc's weight less its tokens at the trial ratio, scaled to a whole number."""
        # An evaluation and each sweep add every arc at most once to a potential.
        bound = (2 * _SWEEPS_PER_EVALUATION + 3) * (
            largest_size(self.denominator) * self.weight_size
            + largest_size(self.numerator) * self.token_size
        )
        numerator, denominator = widened(self.numerator, bound), widened(self.denominator, bound)
        if len(numerator) > 1:
            group = self.group[self.target]
            numerator, denominator = numerator[group], denominator[group]
        return np.asarray(denominator * self.weight - numerator * self.tokens)

    def _sweep(self, potential: Integers, gain: Integers) -> bool:
        """Raise potentials a level at a time, record the arcs that did it, and say if any did."""
        before = potential.copy()
        offer = np.empty_like(gain)
        for nodes, arcs, sources, starts in self.levels:
            offers = np.add(potential[sources], gain[arcs], out=offer[arcs])
            current = potential[nodes]
            np.maximum(current, np.maximum.reduceat(offers, starts), out=current)
        raised = potential > before
        if not raised.any():
            return False
        winners = np.flatnonzero(offer == potential[self.target])
        winners = winners[raised[self.target[winners]]]
        self.policy[self.target[winners]] = winners
        return True

    def _cut_circuits(self) -> bool:
        """Take each group's best policy circuit as its ratio, and cut all circuits open."""
        members, lowest = circuit_members(self._parents())
        real = self.policy[members] >= 0
        if not real.any():
            return False
        arcs = self.policy[members[real]]
        roots, circuit = np.unique(lowest[real], return_inverse=True)
        weight = np.zeros(len(roots), dtype=self.weight.dtype)
        tokens = np.zeros(len(roots), dtype=self.tokens.dtype)
        np.add.at(weight, circuit, self.weight[arcs])
        np.add.at(tokens, circuit, self.tokens[arcs])

        unbounded = np.flatnonzero((tokens < 0) | ((tokens == 0) & (weight > 0)))
        if len(unbounded):
            raise UnboundedCircuitError(self._circuit_through(int(roots[unbounded[0]])))
        self.policy[roots] = -1

        holding = tokens > 0
        weight, tokens, group = weight[holding], tokens[holding], self.group[roots[holding]]
        # Floats only choose among circuits that all beat the trial ratio. One passed over returns.
        estimate = weight.astype(np.float64) / tokens.astype(np.float64)
        top = np.full(len(self.numerator), -np.inf)
        np.maximum.at(top, group, estimate)
        best = np.flatnonzero(estimate == top[group])
        best = best[np.unique(group[best], return_index=True)[1]]
        # Only the first policy's circuits can fall short of the trial ratio.
        best = best[
            weight[best].astype(object) * self.denominator[group[best]]
            > tokens[best].astype(object) * self.numerator[group[best]]
        ]
        divisor = np.gcd(weight[best], tokens[best])
        self.numerator[group[best]] = weight[best] // divisor
        self.denominator[group[best]] = tokens[best] // divisor
        self.has_circuit[group[best]] = True
        return True

    def _circuit_through(self, root: int) -> Indices:
        backwards = [self.policy[root]]
        while self.source[backwards[-1]] != root:
            backwards.append(self.policy[self.source[backwards[-1]]])
        return self.old_arc[backwards[::-1]]
