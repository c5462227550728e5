"""What a search for times finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from maxrail.graph.event_graph import EventGraph
from maxrail.network.edits import Edit
from maxrail.network.findings import NOWHERE, Finding, Position
from maxrail.network.schema import Network
from maxrail.planning.timetable.requirements import Kind, Requirement


@dataclass(frozen=True, slots=True)
class TimeChange:
    """An event of a line's first train, or a listed one, with its old and new time in minutes."""

    event: str
    old: Fraction
    new: Fraction


@dataclass(frozen=True, slots=True)
class Remedy:
    """One change with which a timetable has been found. `kind` is that of the requirement."""

    kind: Kind | str
    text: str
    position: Position = NOWHERE


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """What `plan_timetable` makes. Times are minutes."""

    period: Fraction
    cycle_time: Fraction | None
    margin: Fraction | None
    times: Mapping[str, Fraction] = field(repr=False)
    network: Network = field(repr=False, compare=False)
    """The network with these times, for `save`."""
    graph: EventGraph = field(repr=False, compare=False)
    spare: Fraction | None = None
    """What every departure has in hand. It is under `margin` where a limit allows no more."""
    edits: tuple[Edit, ...] = field(default=(), repr=False)
    findings: tuple[Finding, ...] = ()
    """Why `check` would fail it. Empty if it passes."""
    before: EventGraph | None = field(default=None, repr=False, compare=False)
    """The timetable that it replaces, if there was one."""


@dataclass(frozen=True, kw_only=True)
class SearchResult:
    """What `repair` and `search_timetable` have in common."""

    network: Network | None = field(default=None, repr=False, compare=False)
    """The network with the new times, for `save`. None if none were found."""
    edits: tuple[Edit, ...] = field(default=(), repr=False)
    changes: tuple[TimeChange, ...] = field(default=(), repr=False)
    reordered: tuple[str, ...] = field(default=(), repr=False)
    """A sentence for each two trains that now cross elsewhere, or go in another order."""
    optimal: bool = False
    """Whether it is proven that no timetable within `limits` is better."""
    findings: tuple[Finding, ...] = ()
    """Why `check` still fails it, for reasons that the search cannot steer by."""
    none_exists: bool = False
    """Whether it is proven that there is no timetable within `limits`."""
    clash: tuple[Requirement, ...] = ()
    """If so, requirements that cannot all hold."""
    clash_is_minimal: bool = False
    """Whether it is proven that none of them can be left out."""
    remedies: tuple[Remedy, ...] = ()
    limits: tuple[str, ...] = ()
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    before: EventGraph = field(repr=False, compare=False)
    """The graph that the search started from."""

    @property
    def passed(self) -> bool:
        """Whether there is a timetable, and it passes `check`."""
        return self.network is not None and not self.findings


@dataclass(frozen=True, kw_only=True)
class Repair(SearchResult):
    """What `repair` finds. Times are minutes."""

    moved: Fraction | None = None
    """The sum, over the times of one train of each line, of how far each has moved."""
    bound: Fraction | None = None
    """No timetable within `limits` that passes moves less."""

    @property
    def repaired(self) -> bool:
        """Whether the timetable now passes. One that did already has moved 0."""
        return self.passed


@dataclass(frozen=True, kw_only=True)
class TimetableSearch(SearchResult):
    """What `search_timetable` finds. `optimal` speaks of the buffer."""

    timetable: Timetable | None = field(default=None, repr=False)
    buffer: Fraction | None = None
    """The least slack that a planned line has at a turn, connection or shared resource, in
    minutes, up to what was asked."""
    buffer_bound: Fraction | None = None
    """No timetable within `limits` has more."""
    buffer_is_full: bool = False
    """Whether that is all that was asked."""
    shortest: bool = False
    """Whether it is proven that no timetable with that buffer has shorter journeys."""
    planned: tuple[str, ...] = ()
    """The ids of the lines that were given times."""
