"""LinTim's activities, and the processes that they stand for."""

from dataclasses import dataclass, fields

import numpy as np

from maxrail.algebra.integers import Indices, Integers
from maxrail.network.tables import Events, Positions, Processes, ProcessKind
from maxrail.network.units import Millis


@dataclass(frozen=True, eq=False)
class Activities:
    """The activities in use, as columns. The bounds are milliseconds."""

    kind: Integers
    source: Indices
    target: Indices
    lower: Integers
    upper: Integers
    line: Integers
    """Of the file."""

    @classmethod
    def joined(cls, parts: list["Activities"]) -> "Activities":
        """Several as one."""
        empty = np.zeros(0, dtype=np.int64)
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*(np.concatenate([empty, *column]) for column in columns))

    def rows(self, wanted: Indices) -> "Activities":
        """Those of the given numbers, which may repeat."""
        return Activities(*(getattr(self, field.name)[wanted] for field in fields(self)))


def as_processes(
    activities: Activities, events: Events, period: Millis, hold: Millis | None, file: str
) -> Processes:
    """What trains wait for. Of the changes, that is those scheduled at `hold` or less."""
    kind, lower, upper = activities.kind, activities.lower, activities.upper
    apart = events.time[activities.target] - events.time[activities.source]
    tokens = -((apart - lower) // period)
    duration = apart + tokens * period
    # Outside its bounds, an activity has broken the nearer one.
    over = np.flatnonzero(duration > upper)
    under = over[duration[over] - upper[over] > lower[over] - (duration[over] - period)]
    duration[under] -= period
    tokens[under] -= 1

    waited_for = (kind != ProcessKind.TRANSFER) | (False if hold is None else duration <= hold)
    # A headway's upper bound is the other train's headway behind this one.
    backwards = np.flatnonzero((kind == ProcessKind.HEADWAY) & (upper <= period))

    def both(forward: Integers, backward: Integers) -> Integers:
        kept = forward if waited_for.all() else forward[waited_for]
        return np.concatenate([kept, backward]) if len(backward) else kept

    return Processes(
        event_ids=events.ids,
        source=both(activities.source, activities.target[backwards]),
        target=both(activities.target, activities.source[backwards]),
        minimum=both(lower, period - upper[backwards]),
        tokens=both(tokens, 1 - tokens[backwards]),
        kind=both(kind, kind[backwards]),
        positions=Positions(file, both(activities.line, activities.line[backwards])),
    )
