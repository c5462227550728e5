"""Placements as a mixed-integer program for HiGHS.

A slot's trains are a column of whole periods' worth, and on a frequent line a binary for each
remainder. Circuits are rows, which hold only small whole numbers where a proof rests on them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from maxrail.network.limits import MAX_FLEET_STEPS
from maxrail.planning.fleet.slots import Placement

Terms = dict[int, float]
"""A coefficient for each of some columns."""

_INFEASIBLE = 2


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
    """Column s is slot s's whole periods. `trains` has the terms that add up to its trains."""

    def __init__(self, least: Sequence[int], copies: Sequence[int]) -> None:
        self._columns: list[tuple[float, float, bool]] = [
            (fewest // count, inf, True) for fewest, count in zip(least, copies, strict=True)
        ]
        self._rows: list[tuple[Terms, float, float]] = []
        self._remainders: list[list[int]] = []
        self._least = least
        self._sides: dict[tuple[int, int, bool], int] = {}
        self.trains: list[Terms] = []
        for slot, count in enumerate(copies):
            binaries = [self.column(1, whole=True) for _ in range(count if count > 1 else 0)]
            self._remainders.append(binaries)
            self.trains.append({slot: count} | {column: r for r, column in enumerate(binaries)})
            if binaries:
                self.require(dict.fromkeys(binaries, 1), 1, 1)
                self.require(self.trains[slot], least[slot])

    @property
    def all_trains(self) -> Terms:
        """The terms that add up to the trains added in all."""
        return {column: weight for terms in self.trains for column, weight in terms.items()}

    def column(self, most: float, *, whole: bool = False) -> int:
        """A new column from 0 up."""
        self._columns.append((0, most, whole))
        return len(self._columns) - 1

    def require(self, terms: Terms, least: float, most: float = inf) -> None:
        """A new row."""
        self._rows.append((terms, least, most))

    def require_tokens(self, cut: Cut, needed: int, plus: Terms | None = None) -> None:
        """Where the circuit exists, its tokens are at least `needed` and `plus`."""
        terms: Terms = {slot: times for slot, times, _ in cut.uses}
        bound: float = needed - cut.tokens
        fewest = sum(times * self._columns[slot][0] for slot, times in terms.items())
        most = sum(weight * self._columns[column][1] for column, weight in (plus or {}).items())
        excuse = max(0, bound + ceil(most) - fewest)
        for slot, _, remainder in cut.uses:
            if self._remainders[slot]:
                terms[self._remainders[slot][remainder]] = -excuse
                bound -= excuse
        for slot, added in cut.given:
            for more in (False,) if cut.or_more else (False, True):
                terms[self._differs(slot, added, more=more)] = excuse
        self.require(terms | {column: -weight for column, weight in (plus or {}).items()}, bound)

    def _differs(self, slot: int, added: int, *, more: bool) -> int:
        """A binary that can be 1 only if the slot has more trains than `added`, or else fewer."""
        if (slot, added, more) not in self._sides:
            binary = self._sides[slot, added, more] = self.column(1, whole=True)
            least, most = self._least[slot], MAX_FLEET_STEPS - sum(self._least)
            if more:
                self.require(self.trains[slot] | {binary: least - added - 1}, least)
            else:
                self.require(self.trains[slot] | {binary: most - added + 1}, -inf, most)
        return self._sides[slot, added, more]

    def minimize(
        self, cost: Terms, seconds: float, gap: float = 0
    ) -> tuple[Placement | None, bool]:
        """A placement if one was found, and whether HiGHS finished."""
        if seconds <= 0:
            return None, False
        matrix = lil_array((len(self._rows), len(self._columns)))
        for number, (terms, _, _) in enumerate(self._rows):
            matrix.rows[number] = sorted(terms)
            matrix.data[number] = [terms[column] for column in matrix.rows[number]]
        lowest, highest, whole = zip(*self._columns, strict=True)
        result = milp(
            [cost.get(column, 0) for column in range(len(self._columns))],
            integrality=np.array(whole),
            bounds=Bounds(lowest, highest),
            constraints=LinearConstraint(
                matrix.tocsr(), *([r[k] for r in self._rows] for k in (1, 2))
            ),
            options={"time_limit": seconds, "mip_rel_gap": gap},
        )
        if result.x is None:
            return None, result.status == _INFEASIBLE
        values = np.rint(result.x)
        trains = (sum(weight * values[c] for c, weight in terms.items()) for terms in self.trains)
        return tuple(map(int, trains)), result.success
