"""Collecting the processes that lines, connections and sections make."""

from array import array

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Occurrence
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_PROCESSES, MAX_TOKENS
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis

_COLUMNS = 6


class ProcessTable:
    """Processes under construction, packed so that none is a Python object."""

    def __init__(self) -> None:
        self.rules: list[Rule] = []
        self._packed = array("q")

    def begin(self, rule: Rule) -> None:
        """Say what the processes added from now on come from."""
        if not self.rules or self.rules[-1] is not rule:
            self.rules.append(rule)

    def add(self, start: Occurrence, end: Occurrence, minimum: Millis, kind: ProcessKind) -> None:
        """Make `end` wait `minimum` after `start`, in every period."""
        tokens = end[1] - start[1]
        if abs(tokens) > MAX_TOKENS:
            raise InputError(
                f"This spans over {MAX_TOKENS:,} periods, which is the limit. "
                "Check its times against the period.",
                self.rules[-1].position,
            )
        if len(self._packed) == MAX_PROCESSES * _COLUMNS:
            raise InputError(
                f"The network has over {MAX_PROCESSES:,} processes, which is the limit.",
                self.rules[-1].position,
            )
        self._packed.extend((start[0], end[0], minimum, tokens, kind, len(self.rules) - 1))

    def columns(self) -> Integers:
        """Six rows: source, target, minimum, tokens, kind and rule."""
        return np.frombuffer(self._packed, dtype=np.int64).reshape(-1, _COLUMNS).T
