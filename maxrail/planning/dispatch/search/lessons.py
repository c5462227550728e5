"""What the search has found out so far, from which it builds each model."""

from dataclasses import dataclass, field

from maxrail.graph.route import Occurrence
from maxrail.planning.dispatch.search.claims import Precedence
from maxrail.planning.dispatch.search.traffic import Conflict


@dataclass(eq=False)
class Lessons:
    """Dictionaries serve as sets that keep their order, so that every run builds the same model."""

    conflicts: dict[Conflict, None] = field(default_factory=dict)
    events: set[Occurrence] = field(default_factory=set)
    """Those that some plan made late."""
    changes: dict[Precedence, None] = field(default_factory=dict)
    """The planned precedences that some plan broke."""
    gridlocks: dict[tuple[Precedence, ...], None] = field(default_factory=dict)
    no_idling: bool = False
    """Whether a model has held a feeder for no reason, so that its connection need not wait."""

    @property
    def size(self) -> int:
        """Grows with every new lesson."""
        return sum(map(len, (self.conflicts, self.events, self.changes, self.gridlocks)))
