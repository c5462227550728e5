"""Following delays from event to event, in the order of the timetable."""

from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from maxrail.analysis.schedule import Schedule
from maxrail.model.graph import EventGraph
from maxrail.model.route import Occurrence
from maxrail.network.units import Millis

GIVEN = -1
"""In place of a process, for a delay that was given and not passed on."""


@dataclass(frozen=True, eq=False)
class Spread:
    """Each late occurrence with its delay and the process that made it late, earliest first."""

    late: dict[Occurrence, tuple[Millis, int]]
    stopped_at: Millis | None
    """If there were too many to follow, the scheduled time from which none is listed."""


def spread_delays(
    graph: EventGraph,
    schedule: Schedule,
    seeds: Iterable[tuple[Occurrence, Millis, int]],
    *,
    until: Millis | None,
    most: int,
) -> Spread:
    """Pass each delay along each process, less its slack, up to the scheduled time `until`.

    The work follows the number of late occurrences, of which at most about `most` are visited.
    """
    known: dict[Occurrence, tuple[Millis, int]] = {}
    for occurrence, delay, cause in seeds:
        if delay > known.get(occurrence, (0,))[0]:
            known[occurrence] = delay, cause
    queue = [
        (int(schedule.steady[event]) + period * schedule.period, -delay, event, period)
        for (event, period), (delay, _) in known.items()
    ]
    heapify(queue)
    late: dict[Occurrence, tuple[Millis, int]] = {}
    onward: dict[int, list[tuple[int, int, int, int, int]]] = {}
    while queue:
        time, negated, event, period = heappop(queue)
        entry = known[event, period]
        if entry[0] != -negated:
            continue
        if len(late) >= most:
            return Spread(late, time)
        late[event, period] = entry
        if event not in onward:
            onward[event] = _processes_from(graph, schedule, event)
        for slack, minimum, target, tokens, process in onward[event]:
            delay = entry[0] - slack
            if delay <= 0:
                break
            reached, then = (target, period + tokens), time + minimum + slack
            if delay > known.get(reached, (0,))[0] and (until is None or then <= until):
                known[reached] = delay, process
                heappush(queue, (then, -delay, *reached))
    return Spread(late, None)


def _processes_from(
    graph: EventGraph, schedule: Schedule, event: int
) -> list[tuple[int, int, int, int, int]]:
    """Slack, minimum, target, tokens and number of each process, least slack first."""
    processes = graph.arcs.outgoing.at(event)
    columns = (schedule.slack, graph.minimum_ms, graph.target, graph.tokens)
    return sorted(zip(*(c[processes].tolist() for c in columns), processes.tolist(), strict=True))
