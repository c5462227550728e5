"""Placements as an integer program for CP-SAT, with a row for each circuit.

A slot's trains are a number of whole periods' worth, and on a frequent line a remainder.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf

from ortools.sat.python import cp_model

from maxrail.network.limits import MAX_FLEET_STEPS
from maxrail.planning.budget import Budget
from maxrail.planning.fleet.slots import Placement
from maxrail.planning.solver import solve

Proposal = tuple[Placement | None, bool]
"""A placement if one was found, and whether the solver finished."""

# More tokens than any placement has, and few enough for the solver's whole numbers.
_UNREACHABLE = 10**10
_PERCENT = 100
_MOST_GAIN = 4 * _PERCENT


@dataclass(frozen=True)
class Cut:
    """A circuit. On a frequent line it exists only while the trains there leave its remainder."""

    duration: int
    tokens: int
    """With no whole period's worth of trains added at any slot."""
    uses: tuple[tuple[int, int, int], ...]
    """Each slot on it, how many of that slot's processes are, and the remainder."""
    given: tuple[tuple[int, int], ...] = ()
    """If it waits for standing trains, the slots that decide those waits and what each has added.
    It exists only while they have just that."""
    or_more: bool = False
    """Whether it also exists when they have more."""


def ruled_out(given: tuple[tuple[int, int], ...], *, or_more: bool) -> Cut:
    """A circuit that never has a token, so that no placement may agree with `given`."""
    return Cut(1, 0, (), given, or_more)


class Program:
    """`trains` has what each slot adds.

    Where a slot's departures are `in_sequence`, each waits for the one before. A circuit through
    one is then open to the vehicles of all earlier ones too, so it exists for every remainder.
    """

    def __init__(
        self, least: Sequence[int], copies: Sequence[int], in_sequence: Sequence[bool]
    ) -> None:
        self.model = model = cp_model.CpModel()
        self._in_sequence, self._least = in_sequence, least
        most = MAX_FLEET_STEPS - sum(least)
        self.trains = [model.new_int_var(fewest, most, "") for fewest in least]
        self._periods = list(self.trains)
        self._remainders: list[list[cp_model.IntVar]] = [[] for _ in least]
        self._has: dict[tuple[int, int, bool], cp_model.IntVar] = {}
        for slot, count in enumerate(copies):
            if count > 1:
                periods = model.new_int_var(least[slot] // count, most // count, "")
                choices = [model.new_bool_var("") for _ in range(count)]
                model.add_exactly_one(choices)
                remainder = cp_model.LinearExpr.weighted_sum(choices, range(count))
                model.add(self.trains[slot] == count * periods + remainder)
                self._periods[slot], self._remainders[slot] = periods, choices
        self._gain: cp_model.IntVar | None = None

    def require_total(self, slots: Sequence[int], least: float, most: float = inf) -> None:
        """Limit the trains that some slots add together."""
        bounds = (int(min(max(end, -_UNREACHABLE), _UNREACHABLE)) for end in (least, most))
        total = cp_model.LinearExpr.sum([self.trains[slot] for slot in slots])
        self.model.add_linear_constraint(total, *bounds)

    def require_tokens(self, cut: Cut, needed: int) -> None:
        """Where the circuit exists, it has at least this many tokens."""
        tokens, conditions = self._tokens(cut)
        self.model.add(tokens >= min(needed, _UNREACHABLE)).only_enforce_if(conditions)

    def reward_tokens(self, cut: Cut, present_need: Fraction) -> None:
        """Let `fastest` prefer placements that give the circuit many times its present need."""
        if self._gain is None:
            self._gain = self.model.new_int_var(0, _MOST_GAIN, "")
        tokens, conditions = self._tokens(cut)
        need = min(floor(present_need * _PERCENT), _UNREACHABLE)
        self.model.add(tokens * _PERCENT**2 >= need * self._gain).only_enforce_if(conditions)

    def _tokens(self, cut: Cut) -> tuple[cp_model.LinearExpr, list[cp_model.IntVar]]:
        """A circuit's tokens, and the conditions under which it exists."""
        terms: list[cp_model.LinearExprT] = [cut.tokens]
        conditions = [self._adds(slot, added, or_more=cut.or_more) for slot, added in cut.given]
        for slot, times, remainder in cut.uses:
            choices = self._remainders[slot]
            terms.append(times * self._periods[slot])
            if self._in_sequence[slot]:
                terms += [times * later for later in choices[remainder + 1 :]]
            elif choices:
                conditions.append(choices[remainder])
        return cp_model.LinearExpr.sum(terms), conditions

    def _adds(self, slot: int, added: int, *, or_more: bool) -> cp_model.IntVar:
        """A literal that is true if the slot adds that many trains."""
        if (slot, added, or_more) not in self._has:
            literal = self._has[slot, added, or_more] = self.model.new_bool_var("")
            trains = self.trains[slot]
            self.model.add(trains < added if or_more else trains != added).only_enforce_if(~literal)
        return self._has[slot, added, or_more]

    def fewest_trains(self, budget: Budget) -> Proposal:
        """The placement that adds fewest."""
        return self._minimize(cp_model.LinearExpr.sum(self.trains), budget)

    def fewest_moves(self, budget: Budget) -> Proposal:
        """The placement that takes fewest away from where they are."""
        removed = [self.model.new_int_var(0, -least, "") for least in self._least]
        for trains, taken in zip(self.trains, removed, strict=True):
            self.model.add(trains + taken >= 0)
        return self._minimize(cp_model.LinearExpr.sum(removed), budget)

    def fastest(self, budget: Budget) -> Proposal:
        """A placement that is about the best for the circuits so far."""
        return self._minimize(0 if self._gain is None else -self._gain, budget, gap=0.05)

    def _minimize(self, cost: cp_model.LinearExprT, budget: Budget, gap: float = 0) -> Proposal:
        self.model.minimize(cost)
        # One worker gives the same proposal on every run.
        outcome = solve(
            self.model, budget, num_workers=1, linearization_level=2, relative_gap_limit=gap
        )
        if not outcome.solutions:
            return None, outcome.proven
        return tuple(outcome.solutions[-1][trains.index] for trains in self.trains), outcome.proven
