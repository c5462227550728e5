"""What is wrong, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from maxrail.network.limits import MAX_FAULTS

Severity = Literal["error", "warning"]


@dataclass(frozen=True, order=True, slots=True)
class Position:
    """A place in a file. Lines and columns count from 1; 0 means not known."""

    file: str = ""
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


NOWHERE = Position()


@dataclass(frozen=True, slots=True)
class Finding:
    """One fault or warning, at the place that a person would edit."""

    message: str
    position: Position = NOWHERE
    code: str = "invalid-input"
    severity: Severity = "error"
    shortfall: Fraction | None = None
    """Minutes."""

    def __str__(self) -> str:
        return f"{self.position}: {self.message}" if str(self.position) else self.message


class MaxrailError(Exception):
    """The base of every error that maxrail raises on purpose."""


class InputError(MaxrailError, ValueError):
    """Input that cannot be used. `findings` has every fault found, in file order."""

    def __init__(self, faults: str | Iterable[Finding], position: Position = NOWHERE) -> None:
        found = [Finding(faults, position)] if isinstance(faults, str) else faults
        self.findings = tuple(sorted(dict.fromkeys(found), key=lambda fault: fault.position))
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


class InfeasibleError(MaxrailError):
    """The input is valid, but the network cannot do what was asked."""


class DeadlockError(InfeasibleError):
    """Events wait for one another in a circle. `events` has their ids, in order."""

    def __init__(self, message: str, events: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.events = events


class Faults:
    """Collects faults, so that one run reports them all."""

    def __init__(self) -> None:
        self.found: list[Finding] = []

    def add(self, position: Position, message: str) -> None:
        """Record one fault and carry on, unless there are too many to be of use."""
        self.found.append(Finding(message, position))
        if len(self.found) >= MAX_FAULTS:
            last = max(fault.position for fault in self.found)
            raise InputError([*self.found, Finding(f"Stopped after {MAX_FAULTS:,} faults.", last)])

    def raise_if_any(self) -> None:
        """Raise `InputError` with all that were recorded."""
        if self.found:
            raise InputError(self.found)
