"""What `delay --dispatch` adds to the result of `delay`, for people and as JSON."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict

from maxrail.graph.event_graph import EventGraph
from maxrail.graph.labels import sentence, station_names, train_name
from maxrail.graph.route import Occurrence
from maxrail.network.names import counted, list_text
from maxrail.planning.dispatch.late.instructions import OrderChange
from maxrail.planning.dispatch.late.plan import DelayDispatch
from maxrail.views.json_output import Json
from maxrail.views.terminal import Blocks, clock, figure, in_minutes, lines, table


def saving(graph: EventGraph, result: DelayDispatch) -> str:
    """What the changes of order are worth, in a sentence."""
    before, after = result.kept.arrival_delay, result.outcome.arrival_delay
    if not result.changes and before == after:
        if result.optimal:
            return "Keep the order: no change of it makes the arrivals less late."
        return "Keep the order: no better one was found."
    changes = counted(len(_by_trains(graph, result)), "change")
    if before is None or after is None:
        does = "ends the delay" if result.outcome.settles else "lessens the delay"
        return f"With {changes} of order, the dispatcher {does}."
    return (
        f"With {changes} of order, arrivals are {in_minutes(after)} late in all, not "
        f"{figure(before)}. That saves {in_minutes(before - after)}."
    )


def _certainty(result: DelayDispatch) -> str:
    delay = result.outcome.arrival_delay
    if result.optimal:
        return "No order is better." if result.changes else ""
    if delay is None:
        return "It is not proven the best."
    if result.bound >= delay:
        return "No order has less delay, but one may have as little with fewer changes."
    gap = in_minutes(delay - result.bound)
    return f"It is not proven the best: another order may save up to {gap} more."


def instruction_blocks(graph: EventGraph, result: DelayDispatch, top: int | None) -> Blocks:
    """What dispatching saves, and a row for each two trains that change places."""
    yield lines(saving(graph, result), _certainty(result))
    if groups := _by_trains(graph, result):
        names = station_names(graph)
        rows = (
            (
                clock(changes[0].time),
                sentence(train_name(graph, graph.find_event(changes[0].first_event))),
                sentence(train_name(graph, graph.find_event(changes[0].second_event))),
                list_text(list(dict.fromkeys(_places(graph, changes, names))), most=4),
            )
            for changes in groups
        )
        headers = (">From", "Let", "Go before", "Where")
        yield table("What the dispatcher does", headers, rows, total=len(groups), top=top)


def _by_trains(graph: EventGraph, result: DelayDispatch) -> list[list[OrderChange]]:
    groups = defaultdict(list)
    for change in result.changes:
        first = _last_arrival(graph, change.first_event, change.first_period)
        groups[first, _last_arrival(graph, change.second_event, change.second_period)].append(
            change
        )
    return list(groups.values())


def _last_arrival(graph: EventGraph, event_id: str, period: int) -> Occurrence:
    """The end of a train's run, which tells it from every other train."""
    event, seen = graph.find_event(event_id), set()
    while (process := int(graph.next_process[event])) >= 0 and event not in seen:
        seen.add(event)
        event, period = int(graph.target[process]), period + int(graph.tokens[process])
    return event, period


def _places(graph: EventGraph, changes: list[OrderChange], names: dict[str, str]) -> Iterator[str]:
    """Sections in a row are one stretch, from where the first train enters to where it leaves."""
    stretches: list[list[str]] = []
    for change in (change for change in changes if change.kind == "section"):
        start = graph.stations[graph.event_station[graph.find_event(change.first_event)]].id
        ends = list(change.stations[:: -1 if change.stations[-1] == start else 1])
        if stretches and stretches[-1][-1] in ends:
            stretches[-1][-1] = ends[-1]
        else:
            stretches.append(ends)
    yield from (" - ".join(names.get(at, at) for at in ends) for ends in stretches)
    on_the_way = {at for c in changes if c.kind == "section" for at in c.stations}
    for change in changes:
        if change.kind != "section" and change.stations[0] not in on_the_way:
            what = "a platform" if change.kind == "station" else "the junction"
            yield f"{what} at {names[change.stations[0]]}"


def dispatch_json(result: DelayDispatch) -> Json:
    """The changes, and what they are measured against."""
    return {
        "changes": [asdict(change) for change in result.changes],
        "kept_arrival_delay": result.kept.arrival_delay,
        "optimal": result.optimal,
        "bound": result.bound,
    }
