"""How a timetable differs from the one before."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from maxrail.algebra.integers import Integers
from maxrail.graph.labels import place, sentence, station_names, train_name, which_train
from maxrail.graph.resources import ResourceKind
from maxrail.network.names import list_text
from maxrail.network.units import Millis, minutes
from maxrail.planning.timetable.results import TimeChange
from maxrail.planning.timetable.start import Start


def time_changes(start: Start, times: Integers) -> tuple[TimeChange, ...]:
    """The planner's times that have moved, for one train of each line."""
    graph = start.graph
    assert graph.time_ms is not None
    changes = []
    for event in np.flatnonzero(times != graph.time_ms).tolist():
        located = graph.locate(event)
        if _was_timed(start, event) and not (located and located[2]):
            old, new = minutes(graph.time_ms[event]), minutes(times[event])
            changes.append(TimeChange(graph.event_ids[event], old, new))
    return tuple(changes)


def _was_timed(start: Start, event: int) -> bool:
    located = start.graph.locate(event)
    return located[0].line.id not in start.untimed if located else not start.untimed_events


def order_changes(start: Start, times: Integers) -> tuple[str, ...]:
    """A sentence for each two trains that have changed places on a section."""
    graph, names = start.graph, station_names(start.graph)
    previous = np.full(graph.event_count, -1)
    going_on = np.flatnonzero(graph.next_process >= 0)
    previous[graph.next_event[going_on]] = going_on
    crossings: dict[frozenset[str], dict[str, None]] = defaultdict(dict)
    ahead: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    occupations = graph.occupations
    for leader, follower, later in _new_orders(start, times):
        arrives, leaves = int(occupations.exit[leader]), int(occupations.entry[follower])
        trains = train_name(graph, int(occupations.entry[leader])), train_name(graph, leaves)
        if trains[0] == trains[1]:
            first = which_train(graph, int(occupations.entry[leader]))
            trains = trains[0] + first, trains[1] + which_train(graph, leaves)
        ends = occupations.resources[occupations.resource[leader]].stations
        ahead[trains][" and ".join(names.get(end, end) for end in ends)] = None
        if graph.event_station[arrives] != graph.event_station[leaves] or previous[leaves] < 0:
            continue
        # They cross if the follower is there before the leader has gone on.
        onward, came = int(graph.next_event[arrives]), int(previous[leaves])
        goes = onward if graph.event_station[onward] == graph.event_station[arrives] else arrives
        comes = came if graph.event_station[came] == graph.event_station[leaves] else leaves
        gap = times[comes] - times[goes] + later
        periods = occupations.entry_period[follower] - occupations.exit_period[leader]
        reaches = gap + periods * (graph.period_ms or 0) - (times[comes] - times[came])
        if onward != arrives and reaches < times[graph.next_event[goes]] - times[goes]:
            crossings[frozenset(trains)][
                f"{trains[0]} now crosses {trains[1]} at {place(graph, leaves)}."
            ] = None
    sentences = [text for texts in crossings.values() for text in texts]
    sentences += [
        f"{first} now goes before {second} between "
        f"{list_text([*sections], last='and between', most=3)}."
        for (first, second), sections in ahead.items()
        if frozenset((first, second)) not in crossings
    ]
    return tuple(map(sentence, sentences))


def _new_orders(start: Start, times: Integers) -> Iterator[tuple[int, int, Millis]]:
    """Rows of the occupations where the first has come to be before the second, taken so much
    later."""
    graph, occupations = start.graph, start.graph.occupations
    assert graph.time_ms is not None and graph.period_ms is not None
    period = graph.period_ms
    old, new = (occupations.held(at, period)[0] for at in (graph.time_ms, times))
    for number, resource in enumerate(occupations.resources):
        if resource.kind is not ResourceKind.SECTION:
            continue
        timed = (_was_timed(start, int(occupations.entry[row])) for row in occupations.rows(number))
        rows = np.array(occupations.rows(number))[np.fromiter(timed, dtype=np.bool_)]
        apart = [begins[rows][None, :] - begins[rows][:, None] for begins in (old, new)]
        # Two that began together had no order to change.
        gained = (apart[1] // period > apart[0] // period) & (apart[0] % period != 0)
        for first, second in zip(*np.nonzero(gained), strict=True):
            yield (
                int(rows[first]),
                int(rows[second]),
                -int(apart[1][first, second] // period) * period,
            )
