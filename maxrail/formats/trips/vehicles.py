"""The turns that a source states, by linking trips or by putting them in a block."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from maxrail.formats.trips.model import DatedTimetable
from maxrail.formats.trips.model_trains import ModelTrains
from maxrail.formats.trips.trains import Link, Train
from maxrail.network.findings import NOWHERE, Position
from maxrail.network.tables import ProcessKind
from maxrail.network.units import DAY, HOUR, Millis
from maxrail.transform.turns import USUAL_TURN, turn_that_fits


class _Successor(NamedTuple):
    train: Train
    next_train: Train
    layover: Millis
    linked: bool
    """Whether the source links the two trips, and does not just put them in one block."""
    minimum: Millis | None = None
    position: Position = NOWHERE


def stated_turns(model: ModelTrains, timetable: DatedTimetable, turn: Millis | None) -> list[Link]:
    """Where a train divides or joins, one pair is a turn and the others are couplings."""
    linked = list(_linked(model, timetable))
    times: Counter[_Successor] = Counter()
    own: dict[_Successor, Position] = {}
    for found in (*linked, *_in_blocks(model, linked)):
        first, second = model.model_of(found.train), model.model_of(found.next_train)
        if first is not None and second is not None:
            successor = found._replace(train=first, next_train=second, position=NOWHERE)
            times[successor] += 1
            if found.train in model.in_window:
                own[successor] = found.position

    links: list[Link] = []
    ended: set[Train] = set()
    formed: set[Train] = set()
    joined: set[tuple[Train, Train]] = set()
    for successor in sorted(
        times, key=lambda s: (not s.linked, -times[s], s not in own, s.layover)
    ):
        first, second, layover, is_linked, stated, _ = successor
        usual = model.is_usual(times[successor], first, second, first.timing.duration + layover)
        # One long pause, such as between the peaks, would be a train for every period of it.
        if not (usual or (successor in own and layover <= max(model.period, HOUR))):
            continue
        free = first not in ended and second not in formed
        if free or (is_linked and successor in own and (first, second) not in joined):
            kind = ProcessKind.TURN if free else ProcessKind.COUPLING
            minimum = _minimum(successor, turn) if stated is None else stated
            last, position = len(first.calls) - 1, own.get(successor, NOWHERE)
            links.append(Link(first, last, second, 0, layover, minimum, kind, position))
            ended.add(first)
            formed.add(second)
            joined.add((first, second))
    return links


def without_slack(turns: list[Link]) -> set[Train]:
    """The trains on circuits that never stand still, and have no stated minimum either."""
    following = {
        link.feeder: link.receiver
        for link in turns
        if link.kind == ProcessKind.TURN
        and link.lasts == 0
        and link.feeder.timing.arrivals == link.feeder.timing.departures
        and all(call.min_run is None for call in link.feeder.calls)
    }
    found: set[Train] = set()
    while following:
        first, train = following.popitem()
        chain = [first]
        while train in following:
            chain.append(train)
            train = following.pop(train)
        if train is first:
            found.update(chain)
    return found


def _linked(model: ModelTrains, timetable: DatedTimetable) -> Iterator[_Successor]:
    for trip, next_trip, minimum, position in timetable.next_trips:
        for train in model.named(trip):
            # A next trip that starts earlier is that of the next day.
            layovers = [
                ((later.start - train.end) % DAY, later) for later in model.named(next_trip)
            ]
            if layovers:
                layover, later = min(layovers, key=lambda pair: pair[0])
                if later.start >= train.end or later.start + DAY // 2 < train.end:
                    yield _Successor(train, later, layover, True, minimum, position)


def _in_blocks(model: ModelTrains, linked: list[_Successor]) -> Iterator[_Successor]:
    ended, formed = {s.train for s in linked}, {s.next_train for s in linked}
    blocks = defaultdict(list)
    for train in model.day:
        if train.trip.block:
            blocks[train.trip.block, train.day].append(train)
    for block in blocks.values():
        for first, second in pairwise(block):
            if second.start >= first.end and first not in ended and second not in formed:
                yield _Successor(first, second, second.start - first.end, False)


def _minimum(successor: _Successor, turn: Millis | None) -> Millis:
    """The user's turn binds a train that reverses. One that runs on only makes a stop."""
    before, after = successor.train.timing.stations, successor.next_train.timing.stations
    reverses = after[1] == before[-2] or (after[1] in before and before[0] != before[-1])
    if turn is not None and reverses:
        return turn
    return turn_that_fits(USUAL_TURN if turn is None else turn, successor.layover)
