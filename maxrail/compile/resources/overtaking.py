"""Warning of trains that change their order inside a section, where its ends do not show it."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from maxrail.compile.resources.passages import Passage
from maxrail.compile.resources.section_legs import SectionLegs
from maxrail.graph.route import Moment
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import quoted

_Path = list[tuple[int, Moment]]
"""Places along the way, each with the time there. An arrival comes one before its departure."""


def hidden_overtakes(entry: SectionLegs, passages: Sequence[Passage]) -> Iterator[Finding]:
    """For the passages of one direction on one track: a warning for each such pair of lines."""
    if len(entry.place) == 2:
        return
    # One-off trips have no times, though the lines that they run among do.
    passages = [passage for passage in passages if passage.first.call.route.line.has_timetable]
    if not passages:
        return
    route = passages[0].first.call.route
    period = route.interval * route.copies
    paths = [_path(entry, passage, period) for passage in passages]
    queue = sorted(range(len(paths)), key=lambda number: paths[number][0][1])
    warned = set()
    for place, leader in enumerate(queue):
        for step in range(place + 1, place + len(queue)):
            later, follower = step // len(queue), queue[step % len(queue)]
            path = [(at, time + later * period) for at, time in paths[follower]]
            if path[0][1] >= paths[leader][-1][1]:
                break
            calls = passages[leader].first.call, passages[follower].first.call
            lines = frozenset(call.route for call in calls)
            if lines not in warned and _change_order_unseen(paths[leader], path):
                warned.add(lines)
                yield finding(
                    "hidden-overtake",
                    calls[1].stop.position,
                    f"By their times, lines {' and '.join(quoted(c.route.line.id) for c in calls)} "
                    "change their order inside the section between "
                    f"{' and '.join(map(quoted, entry.section.between))}, which allows no "
                    "overtaking. Retime one, or end the section where they can pass.",
                )


def _path(entry: SectionLegs, passage: Passage, period: Moment) -> _Path:
    """Moved to begin within the first period."""
    sign, start = -1 if passage.way else 1, passage.legs[0].departure_time
    moved = start - start % period
    path = []
    for leg in passage.legs:
        arrival = leg.at_next_call()
        path.append((2 * sign * entry.place[leg.call.stop.at] + 1, leg.departure_time - moved))
        path.append((2 * sign * entry.place[arrival.call.stop.at], arrival.arrival_time - moved))
    return path


def _change_order_unseen(first: _Path, second: _Path) -> bool:
    """A change between the first and last places that both list is a conflict already."""
    times = dict(second)
    shared = [time - times[at] for at, time in first if at in times]
    at_the_ends = bool(shared) and shared[0] * shared[-1] < 0
    return not at_the_ends and _is_ever_ahead(first, second) and _is_ever_ahead(second, first)


def _is_ever_ahead(first: _Path, second: _Path) -> bool:
    """Whether the first train is past some place on its way before the second gets there."""
    places = [at for at, _ in first]
    inside = ((at, time) for at, time in second if places[0] <= at <= places[-1])
    return any(first[bisect_left(places, at)][1] < time for at, time in inside)
