"""Changes between the trains of a timetable's lines."""

from collections.abc import Iterator

from maxrail.model.calls import Visit
from maxrail.model.ties import Tie
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.names import counted
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis, duration_text


def sensible_change(feeder: Visit, receiver: Visit) -> bool:
    """Whether anyone would change: to another line, and not straight back."""
    came_from = feeder.calls[feeder.index - 1].stop.at
    return feeder.route is not receiver.route and (
        came_from != receiver.calls[receiver.index + 1].stop.at
    )


def stopping(visits: list[Visit]) -> tuple[list[Visit], list[Visit]]:
    """The calls at which passengers can get off, and those at which they can get on."""
    halts = [visit for visit in visits if not visit.call.stop.passes]
    return [visit for visit in halts if visit.arrives], [visit for visit in halts if visit.leaves]


def change(
    feeder: Visit,
    arriving: int,
    receiver: Visit,
    leaving: int,
    minimum: Millis,
    position: Position = NOWHERE,
) -> tuple[Tie, Millis]:
    """The transfer between two numbered trains, and how long it lasts."""
    start, end = (feeder.call.arrival, arriving), (receiver.call.departure, leaving)
    (source, since), (target, until) = (
        feeder.route.occurrence(*start),
        receiver.route.occurrence(*end),
    )
    tie = Tie(source, target, until - since, minimum, ProcessKind.TRANSFER, position)
    return tie, int(receiver.route.time(*end) - feeder.route.time(*start))


def first_departure(feeder: Visit, arriving: int, receiver: Visit, after: Millis) -> int:
    """The number of the first train that leaves `after` or more after an arrival."""
    earliest = feeder.route.time(feeder.call.arrival, arriving) + after
    return receiver.route.first_train(receiver.call.departure, earliest)


def reachable_changes(
    feeder: Visit, receiver: Visit, minimum: Millis, position: Position = NOWHERE
) -> Iterator[tuple[Tie, Millis]]:
    """From each arrival of a period to the first departure that can be reached."""
    for arriving in range(feeder.route.copies):
        leaving = first_departure(feeder, arriving, receiver, minimum)
        yield change(feeder, arriving, receiver, leaving, minimum, position)


def hold_note(held: int, hold: Millis | None) -> str:
    """Says which possible transfers trains wait for."""
    if hold is None:
        return "Trains wait only for stated connections. --hold 3 adds changes of up to 3 min."
    return f"Trains also wait for {counted(held, 'change')} of up to {duration_text(hold)} min."
