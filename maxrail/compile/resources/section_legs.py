"""Which legs lie in which section. A leg is known by the call that it starts from."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maxrail.compile.connections.pairs import CallsAt
from maxrail.graph.route import Call, Moment, Route
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Section

Legs = dict[str, dict[str, list[Call]]]
"""By the station that they start from, and the one that they end at."""


@dataclass(frozen=True, eq=False)
class SectionLegs:
    """A section with the legs inside it. `place` numbers its stations from its first end."""

    section: Section
    place: dict[str, int]
    legs: list[Call]
    other_ways: list[tuple[list[Call], list[Call]]]
    """Legs by which a ring joins the same two stations, each with the way that counts instead."""

    def way(self, leg: Call) -> int:
        """0 for a leg that runs away from the first end, and 1 for one that runs towards it."""
        return int(self.place[leg.next.stop.at] < self.place[leg.stop.at])

    def is_inside(self, station: str) -> bool:
        """Whether a station lies between the ends."""
        return station in self.place and station not in self.section.between

    @property
    def separates(self) -> bool:
        """Whether it may keep any trains apart."""
        section = self.section
        return section.tracks == 1 or section.block or not section.no_headway


def legs_by_ends(routes: Sequence[Route]) -> Legs:
    """Every run between neighbouring stops."""
    legs: Legs = {}
    for route in routes:
        for calls in route.directions:
            for start, end in pairwise(calls):
                legs.setdefault(start.stop.at, {}).setdefault(end.stop.at, []).append(start)
    return legs


def legs_of_section(section: Section, calls_at: CallsAt, legs: Legs) -> SectionLegs:
    """A leg is in a section if both of its ends are."""
    counted, others = _ways_between(section, calls_at)
    if section.via is not None:
        # A way through one of these stations is this section, whatever else it stops at.
        ways = (*counted, *(way for way, _ in others))
        counted = [way for way in ways if any(leg.stop.at in section.via for leg in way[1:])]
    listed = (at for way in counted for at in _stations(way, section))
    halts = dict.fromkeys((*(section.via or ()), *listed))
    order = _in_running_order(section, list(halts), calls_at) if len(halts) > 1 else halts
    place = {at: n for n, at in enumerate((section.between[0], *order, section.between[1]))}
    inside = [
        leg
        for start in place
        for end in legs.get(start, {}).keys() & place.keys() - {start}
        for leg in legs[start][end]
    ]
    inside.sort(key=lambda leg: leg.route.first_event + leg.departure)
    return SectionLegs(section, place, inside, others if section.via is None else [])


def _in_running_order(section: Section, halts: list[str], calls_at: CallsAt) -> list[str]:
    """The stations inside a section from its first end, as the trains at either end show them."""
    known = set(halts)
    before: dict[str, set[str]] = {at: set() for at in halts}
    for end in section.between:
        for call in (call for of_line in calls_at.get(end, {}).values() for call in of_line):
            calls = call.calls
            for away in (range(call.index + 1, len(calls)), range(call.index - 1, -1, -1)):
                seen: list[str] = []
                for at in (calls[index].stop.at for index in away):
                    if at not in known or at in seen:
                        break
                    seen.append(at)
                for first, second in pairwise(seen if end == section.between[0] else seen[::-1]):
                    before[second].add(first)
    # A `via` may be written from the other end.
    written = {at: number for number, at in enumerate(halts)}
    if sum(written[at] - written[other] for at in halts for other in before[at]) < 0:
        halts = halts[::-1]
    order: dict[str, None] = {}
    while halts:
        ready = next((at for at in halts if before[at] <= order.keys()), halts[0])
        order[ready] = None
        halts.remove(ready)
    return list(order)


def _stations(way: list[Call], section: Section) -> list[str]:
    """Those between the ends, from the section's first end."""
    stations = [leg.stop.at for leg in way[1:]]
    return stations if way[0].stop.at == section.between[0] else stations[::-1]


def _lasts(way: list[Call]) -> Moment:
    route = way[0].route
    # A draft stretches each line by its own factor, which keeps the order of its ways.
    if route.line.has_timetable:
        runs = sum(route.times[leg.next.arrival] - route.times[leg.departure] for leg in way)
    else:
        runs = sum(route.steps[leg.departure].minimum for leg in way)
    return runs + sum(leg.dwell for leg in way[1:] if leg.departure > leg.arrival)


def _ways_between(
    section: Section, calls_at: CallsAt
) -> tuple[list[list[Call]], list[tuple[list[Call], list[Call]]]]:
    """The legs of each way from one end to the other: those that count, and those that do not."""
    at_ends: dict[tuple[Route, int], list[Call]] = defaultdict(list)
    fewer, more = sorted((calls_at.get(station, {}) for station in section.between), key=len)
    for line in fewer:
        for call in fewer[line] + more.get(line, []):
            at_ends[call.route, call.direction].append(call)
    counted, others = [], []
    for (route, direction), ends in at_ends.items():
        ends.sort(key=lambda call: call.index)
        calls = route.directions[direction]
        ways = [calls[a.index : b.index] for a, b in pairwise(ends) if a.stop.at != b.stop.at]
        if route.line.is_ring and ends[0].stop.at != ends[-1].stop.at:
            ways.append(calls[ends[-1].index : -1] + calls[: ends[0].index])
        # A ring also joins the two stations the other way round, which is other track.
        sizes = [(len(way), _lasts(way) if len(ways) > 1 else 0) for way in ways]
        best = [way for way, size in zip(ways, sizes, strict=True) if size == min(sizes)]
        halts = {leg.stop.at for way in best for leg in way[1:]}
        for way in ways:
            if way in best or any(leg.stop.at in halts for leg in way[1:]):
                counted.append(way)
            elif len(way) > 1:
                others.append((way, best[0]))
    return counted, others


def ambiguous_sections(sections: Sequence[SectionLegs], inside: set[Call]) -> Iterator[Finding]:
    """Warn of a ring's other way, if that is not much longer and lies in no section."""
    for entry in sections:
        for way, counted in entry.other_ways if entry.separates else ():
            if inside.isdisjoint(way) and _lasts(way) < 2 * _lasts(counted):
                halts, kept = (_stations(legs, entry.section) for legs in (way, counted))
                yield finding(
                    "ambiguous-section",
                    entry.section.position,
                    f"Line {quoted(way[0].route.line.id)} joins "
                    f"{' and '.join(map(quoted, entry.section.between))} in two ways, and that by "
                    f"{list_text([*map(quoted, halts)])} is taken to be other track. If it is this "
                    f"section too, write 'via: [{', '.join(kept + halts)}]'. If not, write "
                    f"'via: [{', '.join(kept)}]'.",
                )
                break
