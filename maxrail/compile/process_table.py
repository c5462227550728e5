"""Collecting the processes that lines, connections and sections make."""

from array import array
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.compile.rule_list import RuleList
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Occurrence, Route
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_PROCESSES, MAX_TOKENS
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis

_COLUMNS = 6


class ProcessTable:
    """Processes under construction, packed so that none is a Python object."""

    def __init__(self) -> None:
        self.rules = RuleList()
        self._rule: Rule | None = None
        self._packed = array("q")

    def begin(self, rule: Rule) -> None:
        """Say what the processes added from now on come from."""
        if self._rule is not rule:
            self.rules.append(rule)
            self._rule = rule

    def add(self, start: Occurrence, end: Occurrence, minimum: Millis, kind: ProcessKind) -> None:
        """Make `end` wait `minimum` after `start`, in every period."""
        tokens = end[1] - start[1]
        if abs(tokens) > MAX_TOKENS:
            raise InputError(
                f"This spans over {MAX_TOKENS:,} periods, which is the limit. "
                "Check its times against the period.",
                self.rules[-1].position,
            )
        if len(self._packed) >= MAX_PROCESSES * _COLUMNS:
            raise InputError(
                f"The network has over {MAX_PROCESSES:,} processes, which is the limit.",
                self.rules[-1].position,
            )
        self._packed.extend((start[0], end[0], minimum, tokens, kind, len(self.rules) - 1))

    def add_single_trips(self, routes: Sequence[Route]) -> None:
        """The steps of consecutive one-way lines that run once a period, as most of a day's do."""
        steps = [step for route in routes for step in route.steps]
        rows = np.zeros((len(steps), _COLUMNS), dtype=np.int64)
        # Each line has one event more than it has steps.
        lines_before = np.repeat(np.arange(len(routes)), [len(route.steps) for route in routes])
        source, target, minimum, _, kind, rule = rows.T
        source[:] = routes[0].first_event + np.arange(len(steps)) + lines_before
        target[:] = source + 1
        minimum[:] = np.fromiter(map(attrgetter("minimum"), steps), np.int64, len(steps))
        kind[:] = np.frombuffer(bytes(map(attrgetter("kind"), steps)), np.uint8)
        rule[:] = len(self.rules) + np.arange(len(steps))
        self._packed.frombytes(rows.tobytes())
        self.rules.add_steps(routes)
        self._rule = None

    def columns(self) -> Integers:
        """Six rows: source, target, minimum, tokens, kind and rule."""
        return np.frombuffer(self._packed, dtype=np.int64).reshape(-1, _COLUMNS).T
