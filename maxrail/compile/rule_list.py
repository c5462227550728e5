"""The rules of a graph, where those for the steps of single trips are made only when asked for."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import overload

from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Route


class RuleList(Sequence[Rule]):
    """A whole day has a rule for each run and dwell, and most commands look at very few."""

    def __init__(self) -> None:
        self._rules: list[Rule | None] = []
        self._routes: list[Route] = []
        self._firsts: list[int] = []
        """Where the rules of each of those routes begin."""

    def append(self, rule: Rule) -> None:
        """Add one."""
        self._rules.append(rule)

    def add_steps(self, routes: Iterable[Route]) -> None:
        """Add one for each step of these one-way routes."""
        for route in routes:
            self._routes.append(route)
            self._firsts.append(len(self._rules))
            self._rules += [None] * len(route.steps)

    def __len__(self) -> int:
        return len(self._rules)

    @overload
    def __getitem__(self, index: int) -> Rule: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Rule]: ...

    def __getitem__(self, index: int | slice) -> Rule | Sequence[Rule]:
        if isinstance(index, slice):
            return list(self)[index]
        if (rule := self._rules[index]) is not None:
            return rule
        self._make(bisect_right(self._firsts, index % len(self)) - 1)
        return self[index]

    def __iter__(self) -> Iterator[Rule]:
        for number, first in enumerate(self._firsts):
            if self._rules[first] is None:
                self._make(number)
        return filter(None, self._rules)

    def _make(self, number: int) -> None:
        route, first = self._routes[number], self._firsts[number]
        self._rules[first : first + len(route.steps)] = [
            Rule(route.line, step.position, moves_vehicle=True, step=index)
            for index, step in enumerate(route.steps)
        ]
