"""Quick plans, for the search to start from."""

from collections import defaultdict

from maxrail.network.units import Millis
from maxrail.planning.dispatch.layout import Layout, Use
from maxrail.planning.dispatch.orders import Orders, Situation


def one_at_a_time(layout: Layout, situation: Situation) -> Orders:
    """On each track, the trains that are still free go in order of start. It may block."""
    return tuple(
        (
            *fixed,
            *sorted(
                (u for u in track.uses if u not in fixed),
                key=lambda u: layout.trains[u.train].trip.start,
            ),
        )
        for track, fixed in zip(layout.tracks, situation.entered, strict=True)
    )


def first_come_first_served(layout: Layout, situation: Situation) -> Orders | None:
    """Whichever train can go on soonest does. None if trains then meet nose to nose."""
    entering: dict[int, list[tuple[int, Use]]] = defaultdict(list)
    for number, track in enumerate(layout.tracks):
        for use in track.uses:
            entering[use.entry].append((number, use))
    orders: list[list[Use]] = [[] for _ in layout.tracks]
    times: dict[int, Millis] = {}

    def soonest(event: int, first: bool) -> Millis | None:
        time = max(
            situation.not_before[event], 0 if first else times[event - 1] + layout.minimum[event]
        )
        for number, use in entering[event]:
            order, fixed = orders[number], situation.entered[number]
            if len(order) < len(fixed) and fixed[len(order)] != use:
                return None
            if order and order[-1].train != use.train:
                if order[-1].exit not in times:
                    return None
                time = max(time, times[order[-1].exit] + layout.tracks[number].clear)
        return time

    upcoming = {train.events.start: train for train in layout.trains}
    while upcoming:
        ready = [
            (time, event)
            for event, train in upcoming.items()
            if (time := soonest(event, event == train.events.start)) is not None
        ]
        if not ready:
            return None
        time, event = min(ready)
        times[event], train = time, upcoming.pop(event)
        for number, use in entering[event]:
            orders[number].append(use)
        if event + 1 in train.events:
            upcoming[event + 1] = train
    return tuple(map(tuple, orders))
