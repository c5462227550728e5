"""Changes between the trains of a timetable's lines."""

from collections.abc import Iterator

from maxrail.graph.route import Call
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.names import counted
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, length_text
from maxrail.transform.added_processes import AddedProcess


def sensible_change(feeder: Call, receiver: Call) -> bool:
    """Whether anyone would change: to another line, and not straight back."""
    came_from = feeder.calls[feeder.index - 1].stop.at
    return feeder.route is not receiver.route and (
        came_from != receiver.calls[receiver.index + 1].stop.at
    )


def stopping(calls_at: list[Call]) -> tuple[list[Call], list[Call]]:
    """The calls at which passengers can get off, and those at which they can get on."""
    halts = [call for call in calls_at if not call.stop.passes]
    return [call for call in halts if call.arrives], [call for call in halts if call.leaves]


def change(
    feeder: Call,
    arriving: int,
    receiver: Call,
    leaving: int,
    minimum: Millis,
    position: Position = NOWHERE,
) -> tuple[AddedProcess, Millis]:
    """The transfer between two numbered trains, and how long it lasts."""
    start, end = (feeder.arrival, arriving), (receiver.departure, leaving)
    (source, since), (target, until) = (
        feeder.route.occurrence(*start),
        receiver.route.occurrence(*end),
    )
    tie = AddedProcess(source, target, until - since, minimum, ProcessKind.TRANSFER, position)
    return tie, int(receiver.route.time(*end) - feeder.route.time(*start))


def first_departure(feeder: Call, arriving: int, receiver: Call, after: Millis) -> int:
    """The number of the first train that leaves `after` or more after an arrival."""
    earliest = feeder.route.time(feeder.arrival, arriving) + after
    return receiver.route.first_train(receiver.departure, earliest)


def reachable_changes(
    feeder: Call, receiver: Call, minimum: Millis, position: Position = NOWHERE
) -> Iterator[tuple[AddedProcess, Millis]]:
    """From each arrival of a period to the first departure that can be reached."""
    for arriving in range(feeder.route.copies):
        leaving = first_departure(feeder, arriving, receiver, minimum)
        yield change(feeder, arriving, receiver, leaving, minimum, position)


def hold_note(held: int, hold: Millis | None) -> str:
    """Says which possible transfers trains wait for."""
    if hold is None:
        return "Trains wait only for stated connections. --hold 3 on the source adds short changes."
    return f"Trains also wait for {counted(held, 'change')} of up to {length_text(hold)}."
