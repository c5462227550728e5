"""The unknowns of the model, and constraints that each belong to a requirement."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from maxrail.planning.timetable.requirements import Requirement

Solution = Sequence[int]
"""The value of every variable, by its index."""


@dataclass(frozen=True, slots=True)
class Sum:
    """A linear expression with its least and greatest value."""

    terms: tuple[tuple[cp_model.IntVar, int], ...] = ()
    constant: int = 0
    low: int = 0
    high: int = 0

    def __add__(self, other: "Sum | int") -> "Sum":
        if not isinstance(other, Sum):
            return Sum(self.terms, self.constant + other, self.low + other, self.high + other)
        constant = self.constant + other.constant
        return Sum(self.terms + other.terms, constant, self.low + other.low, self.high + other.high)

    def __mul__(self, factor: int) -> "Sum":
        terms = tuple((variable, weight * factor) for variable, weight in self.terms)
        ends = self.low * factor, self.high * factor
        return Sum(terms, self.constant * factor, min(ends), max(ends))

    def __sub__(self, other: "Sum | int") -> "Sum":
        return self + other * -1

    @staticmethod
    def total(parts: Sequence["Sum"]) -> "Sum":
        """All of them added up."""
        return Sum(
            tuple(term for part in parts for term in part.terms),
            sum(part.constant for part in parts),
            sum(part.low for part in parts),
            sum(part.high for part in parts),
        )

    @property
    def expression(self) -> cp_model.LinearExpr:
        """As the solver takes it."""
        variables, weights = [v for v, _ in self.terms], [w for _, w in self.terms]
        return cp_model.LinearExpr.weighted_sum(variables, weights) + self.constant

    def value(self, solution: Solution) -> int:
        """What it comes to in a solution."""
        return self.constant + sum(solution[v.index] * weight for v, weight in self.terms)


class Constraints:
    """A CP-SAT model in which each requirement can be switched off, to find those that clash."""

    def __init__(self) -> None:
        self.model = cp_model.CpModel()
        self.switches: dict[Requirement, cp_model.IntVar] = {}

    def integer(self, low: int, high: int) -> Sum:
        """A new unknown."""
        high = max(low, high)
        return Sum(((self.model.new_int_var(low, high, ""), 1),), 0, low, high)

    def choice(self) -> cp_model.IntVar:
        """A new yes or no."""
        return self.model.new_bool_var("")

    def laps(self, span: Sum, modulus: int, least: int = 0) -> Sum:
        """A new unknown, wide enough that `span + laps * modulus` can be the first such value
        from `least` on."""
        return self.integer(-((span.high - least) // modulus), -((span.low - least) // modulus))

    def require(
        self,
        why: Requirement | None,
        span: Sum,
        least: int | None = None,
        most: int | None = None,
        only_if: Sequence[Any] = (),
    ) -> None:
        """Keep a sum within bounds, as long as a requirement holds."""
        low = cp_model.INT_MIN if least is None else least
        high = cp_model.INT_MAX if most is None else most
        if low <= span.low and span.high <= high:
            return
        if low > high:
            self.require_any([why], [~condition for condition in only_if])
            return
        constraint = self.model.add_linear_constraint(span.expression, low, high)
        constraint.only_enforce_if([*self._switched([why]), *only_if])

    def require_any(self, reasons: Sequence[Requirement | None], choices: Sequence[Any]) -> None:
        """Make one of some choices true, as long as all those requirements hold."""
        self.model.add_bool_or([*choices, *(~switch for switch in self._switched(reasons))])

    def implying(self, span: Sum, least: int | None = None, most: int | None = None) -> Any:
        """A new choice that can be true only with the sum within these bounds."""
        choice = self.choice()
        self.require(None, span, least, most, [choice])
        return choice

    def with_only(self, required: Sequence[Requirement] | None = None) -> cp_model.CpModel:
        """A copy of the model with these requirements on and the others off. None means all."""
        model, wanted = self.model.clone(), set(self.switches if required is None else required)
        model.add_bool_and([s if r in wanted else ~s for r, s in self.switches.items()])
        return model

    def _switched(self, reasons: Sequence[Requirement | None]) -> list[cp_model.IntVar]:
        for why in reasons:
            if why is not None and why not in self.switches:
                self.switches[why] = self.choice()
        return [self.switches[why] for why in reasons if why is not None]
