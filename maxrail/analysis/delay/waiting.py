"""What a limit on waiting does to a timetable, and which connections are then missed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from maxrail.algebra.integers import Integers, Mask
from maxrail.analysis.schedule.steady_state import Schedule, schedule_of, slack_under
from maxrail.graph.event_graph import EventGraph
from maxrail.graph.route import Occurrence
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, minutes

_NEVER_PASSED_ON = 2**61


@dataclass(frozen=True, slots=True, kw_only=True)
class MissedConnection:
    """A departure that leaves before its feeder's passengers can board. Times are minutes."""

    source: str
    target: str
    period: int | None
    """The departure's period; None if it is missed in every period, with no delay at all."""
    scheduled: Fraction
    """When the departure is due."""
    missed_by: Fraction


def schedule_under(graph: EventGraph, max_wait: Millis | None) -> Schedule:
    """The steady state when no train waits past `max_wait`.

    It differs from the usual one only in a timetable that is not realizable. There a connection
    may be missed in every period, and so never passes a delay on.
    """
    schedule = schedule_of(graph)
    if max_wait is None or not schedule.usual_delay:
        return schedule
    slack = slack_under(graph, schedule.planned, schedule.period)
    transfer = graph.kind == ProcessKind.TRANSFER
    calm = ~schedule.growing[graph.target]
    held = calm.copy()
    while True:
        usual = _lateness(graph, slack, held, transfer, max_wait)
        missed = held & (usual[graph.source] - slack > usual[graph.target])
        if not missed.any():
            break
        held &= ~missed
    steady = schedule.planned + usual
    slack = np.where(calm & ~held, _NEVER_PASSED_ON, slack_under(graph, steady, schedule.period))
    return replace(schedule, steady=steady, slack=slack)


def _lateness(
    graph: EventGraph, slack: Integers, held: Mask, transfer: Mask, max_wait: Millis
) -> Integers:
    late = np.zeros(graph.event_count, dtype=slack.dtype)
    changed = np.flatnonzero(held & (slack < 0))
    while len(changed):
        offer, target = late[graph.source[changed]] - slack[changed], graph.target[changed]
        taken = held[changed] & (offer > late[target]) & (~transfer[changed] | (offer <= max_wait))
        np.maximum.at(late, target[taken], offer[taken])
        changed = graph.arcs.outgoing.at_all(np.unique(target[taken]))
    return late


def breakable_transfers(graph: EventGraph, max_wait: Millis | None) -> EventGraph | None:
    """The same events with only the transfers that can be missed, if there are any."""
    if graph.unheld is not None or max_wait is None:
        return graph.unheld
    return graph.with_processes(graph.kind == ProcessKind.TRANSFER)


def missed_connections(
    transfers: EventGraph, schedule: Schedule, late: dict[Occurrence, Millis]
) -> Iterator[MissedConnection]:
    """The connections that the delays in `late` break, then those that are always missed."""
    slack = slack_under(transfers, schedule.steady, schedule.period)

    def missed(process: int, period: int | None, amount: Millis) -> MissedConnection:
        target = transfers.target[process]
        return MissedConnection(
            source=transfers.event_ids[transfers.source[process]],
            target=transfers.event_ids[target],
            period=period,
            scheduled=minutes(int(schedule.planned[target]) + (period or 0) * schedule.period),
            missed_by=minutes(amount),
        )

    always = (slack < 0) & ~schedule.growing[transfers.target]
    # With no steady state, one that is too tight may be made or missed in any period.
    uncertain = np.unique(transfers.source[(slack < 0) & ~always]).tolist()
    due = [int(schedule.steady[event]) + period * schedule.period for event, period in late]
    on_time = {
        (event, (time - int(schedule.steady[event])) // schedule.period + 1): 0
        for event in uncertain
        for time in range(min(due, default=0) - 1, max(due, default=-1), schedule.period)
    }
    for (event, period), delay in (on_time | late).items():
        for process in transfers.arcs.outgoing.at(event).tolist():
            then = period + int(transfers.tokens[process])
            amount = delay - int(slack[process]) - late.get((transfers.target[process], then), 0)
            if amount > 0 and not always[process]:
                yield missed(process, then, amount)
    for process in np.flatnonzero(always).tolist():
        yield missed(process, None, -int(slack[process]))
