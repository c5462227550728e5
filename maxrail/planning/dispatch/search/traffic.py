"""What the search needs to know of the trains whose order it chooses."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto

from maxrail.graph.route import Occurrence
from maxrail.network.units import Millis
from maxrail.planning.dispatch.search.claims import Claim, Claims, Precedence, TimeOf, Wait

Conflict = tuple[Claim, ...]
"""One train more than a resource has room for. One of them must go before another."""


class Goal(Enum):
    """What a plan should have least of."""

    LAST_ARRIVAL = auto()
    ARRIVAL_DELAY = auto()
    CHANGES = auto()


class Traffic(ABC):
    """Events that wait for one another, and the resources that their trains claim."""

    claims: Claims
    goals: tuple[Goal, ...]
    """The most important first."""
    seeds: Mapping[Occurrence, Millis]
    """The events that the search starts from, with their earliest times."""
    required: Sequence[Precedence] = ()
    """What is decided already."""

    @abstractmethod
    def due(self, occurrence: Occurrence) -> Millis:
        """When an event happens if nothing holds it up. These times keep every `waits_from`."""

    @abstractmethod
    def latest(self, occurrence: Occurrence) -> Millis:
        """A time that no plan of interest passes."""

    @abstractmethod
    def waits_from(self, occurrence: Occurrence) -> Sequence[Wait]:
        """What waits for an event in any order of trains."""

    @abstractmethod
    def is_arrival(self, occurrence: Occurrence) -> bool:
        """Whether an event counts towards the goals."""

    @abstractmethod
    def is_planned(self, precedence: Precedence) -> bool:
        """Whether it belongs to the order to fall back on, which should be free of deadlock."""

    def waits(self, precedence: Precedence) -> Sequence[Wait]:
        """What keeps the follower behind the leader."""
        return self.claims.waits(precedence)

    def hindrance(self, precedence: Precedence, time: TimeOf) -> Millis:
        """By how much a precedence would hold its follower up. 0 or less if these times keep it."""
        waits = self.waits(precedence)
        return max((time(w.source) + w.minimum - time(w.target) for w in waits), default=0)

    def must_resolve(self, conflict: Conflict) -> bool:
        """Whether a plan may not leave these trains in one another's way."""
        return True

    def changes(self, moved: Iterable[Claim], time: TimeOf) -> list[Precedence]:
        """The planned precedences that these times break, if `moved` has every late claim."""
        return []

    def gridlocks(self, time: TimeOf) -> list[tuple[Precedence, ...]]:
        """If these times have a circle of waits that take no time, its precedences, and others'."""
        return []

    def rivals(self) -> Sequence[Sequence[Claim]]:
        """Groups of claims, each on a resource for one train, that are likely to conflict."""
        return ()

    def dominant(self) -> Iterable[Precedence]:
        """Precedences that some best plan is known to have."""
        return ()

    def least_holds(self, claims: Sequence[Claim]) -> dict[Claim, Millis]:
        """For some rivals, how soon after each has entered any of the others can."""
        return {}

    def bound(self, goal: Goal) -> int:
        """A value that no plan is below, if one is known without a search."""
        return 0
