"""Finding the trains that use a section of track."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maxrail.compile.connections.pairs import CallsAt
from maxrail.graph.route import Call, Route
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import quoted
from maxrail.network.schema import Section


@dataclass(frozen=True, slots=True)
class Passage:
    """A route's way through a section, from call `first` to call `last` of one direction."""

    route: Route
    calls: list[Call]
    first: int
    last: int

    @property
    def origin(self) -> str:
        """The station at which it enters."""
        return self.calls[self.first].stop.at

    @property
    def wraps(self) -> bool:
        """Whether it runs on through the start of a ring."""
        return self.last < self.first

    @property
    def legs(self) -> int:
        """How many runs it takes."""
        return self.last - self.first + (len(self.calls) - 1 if self.wraps else 0)


def passages_through(section: Section, calls_at: CallsAt) -> list[Passage]:
    """Every way from one end of the section to the other, whatever halts lie between."""
    by_direction: dict[int, list[Call]] = defaultdict(list)
    fewer, more = sorted((calls_at[station] for station in section.between), key=len)
    for line in fewer:
        for visit in fewer[line] + more.get(line, []):
            by_direction[id(visit.calls)].append(visit)
    found = []
    for at_ends in by_direction.values():
        at_ends.sort(key=lambda visit: visit.index)
        pairs = list(pairwise(at_ends))
        if at_ends[0].route.line.is_ring:
            pairs.append((at_ends[-1], at_ends[0]))
        ways = [
            Passage(start.route, start.calls, start.index, end.index)
            for start, end in pairs
            if start.stop.at != end.stop.at
        ]
        # A ring also joins the two stations the long way round, which is other track.
        shortest = min((way.legs for way in ways), default=0)
        found += [way for way in ways if way.legs == shortest]
    return sorted(found, key=lambda way: (way.route.first_event, way.calls[way.first].departure))


def legs_by_ends(routes: Sequence[Route]) -> dict[tuple[str, str], list[Passage]]:
    """Every run between neighbouring stops, by where it starts and ends."""
    legs: dict[tuple[str, str], list[Passage]] = defaultdict(list)
    for route in routes:
        for calls in route.directions:
            for index, (start, end) in enumerate(pairwise(calls)):
                legs[start.stop.at, end.stop.at].append(Passage(route, calls, index, index + 1))
    return legs


def skipped_sections(
    used: Sequence[tuple[Section, list[Passage]]], legs: dict[tuple[str, str], list[Passage]]
) -> Iterator[Finding]:
    """Warn of each leg that jumps over a section which another line shows to lie on its way."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for start, end in legs:
        neighbours[start].add(end)
        neighbours[end].add(start)
    short_cuts: dict[int, list[tuple[int, int]]] = {}
    for section, passages in used:
        if section.no_headway and section.tracks == 2:
            continue
        warned = {passage.route for passage in passages}
        for passage in passages:
            calls = passage.calls
            if id(calls) not in short_cuts:
                ring = passage.route.line.is_ring
                short_cuts[id(calls)] = [] if ring else _short_cuts(calls, neighbours)
            for first, last in short_cuts[id(calls)]:
                if not (first <= passage.first and passage.last <= last):
                    continue
                ends = calls[first].stop.at, calls[last].stop.at
                for leg in legs.get(ends, []) + legs.get(ends[::-1], []):
                    if leg.route not in warned:
                        warned.add(leg.route)
                        yield _skip_warning(section, leg, passage.route)


def _short_cuts(calls: list[Call], neighbours: dict[str, set[str]]) -> list[tuple[int, int]]:
    """Pairs of a direction's calls that some leg joins directly, though this one stops between.

    A station that it comes to twice could be on either side of a section, so it does not count.
    """
    times = Counter(call.stop.at for call in calls)
    place = {call.stop.at: index for index, call in enumerate(calls) if times[call.stop.at] == 1}
    stations = set(place)
    return sorted(
        (index, place[end])
        for start, index in place.items()
        for end in neighbours[start] & stations
        if place[end] > index + 1
    )


def _skip_warning(section: Section, leg: Passage, witness: Route) -> Finding:
    end = leg.calls[leg.last].stop
    unlisted = [quoted(at) for at in section.between if at not in (leg.origin, end.at)]
    return finding(
        "skipped-section",
        end.position,
        f"Line {quoted(leg.route.line.id)} runs from {quoted(leg.origin)} to {quoted(end.at)} "
        f"without using the section between {' and '.join(map(quoted, section.between))}, which "
        f"line {quoted(witness.line.id)} shows to lie on the way. If it runs there, list "
        f"{' and '.join(unlisted)} with 'pass: true'.",
    )
