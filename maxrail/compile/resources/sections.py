"""The processes that keep trains apart on shared track."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from maxrail.compile.process_table import ProcessTable
from maxrail.compile.resources.passages import Passage
from maxrail.graph.event_graph import Rule
from maxrail.graph.route import Moment, Occurrence, Route
from maxrail.network.schema import Network, Section
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis


@dataclass(frozen=True, slots=True)
class _Occupation:
    """One train in a section, entering in period 0."""

    order: tuple[Moment, Moment]
    origin: str
    entry: Occurrence
    exit: Occurrence


class Separator:
    """ProcessTable each train in a section to the next, around the period."""

    def __init__(self, links: ProcessTable) -> None:
        self._links = links
        self._advances = cache(Route.advances)

    def link_sections(
        self,
        network: Network,
        used: Sequence[tuple[Section, list[Passage]]],
        legs: dict[tuple[str, str], list[Passage]],
    ) -> None:
        """Link the written sections, then all other neighbouring stops by the default headway."""
        defaults = network.defaults
        for section, passages in used:
            self._links.begin(Rule(section, section.position))
            headway = defaults.headway if section.headway is None else section.headway
            if section.no_headway:
                headway = None
            if section.tracks == 1:
                clear = defaults.clear if section.clear is None else section.clear
                self._link_track(passages, headway, clear)
            elif headway is not None:
                for origin in section.between:
                    self._link_track([way for way in passages if way.origin == origin], headway, 0)
        if defaults.headway is not None:
            written = {frozenset(section.between) for section, _ in used}
            for ends, passages in legs.items():
                if frozenset(ends) not in written:
                    self._link_track(passages, defaults.headway, 0, by_default=True)

    def _link_track(
        self,
        passages: list[Passage],
        headway: Millis | None,
        clear: Millis,
        *,
        by_default: bool = False,
    ) -> None:
        queue = [(train, way) for way in passages for train in self._occupations(way)]
        queue.sort(key=lambda pair: pair[0].order)
        for place, (leader, _) in enumerate(queue, start=1):
            periods_later, place = divmod(place, len(queue))
            follower, way = queue[place]
            entry = follower.entry[0], follower.entry[1] + periods_later
            if by_default:
                self._links.begin(Rule(None, way.calls[way.first].stop.position))
            if headway is not None and leader.origin == follower.origin:
                leaving = follower.exit[0], follower.exit[1] + periods_later
                self._links.add(leader.entry, entry, headway, ProcessKind.HEADWAY)
                self._links.add(leader.exit, leaving, headway, ProcessKind.HEADWAY)
            else:
                self._links.add(leader.exit, entry, clear, ProcessKind.MEET)

    def _occupations(self, passage: Passage) -> list[_Occupation]:
        route, advances = passage.route, self._advances(passage.route)
        entry, leaving = passage.calls[passage.first].departure, passage.calls[passage.last].arrival
        advance = advances[leaving] - advances[entry] + (advances[-1] if passage.wraps else 0)
        first = route.first_train(entry, 0)
        return [
            _Occupation(
                (route.time(entry, train), route.time(leaving, train + advance)),
                passage.origin,
                route.occurrence(entry, train),
                route.occurrence(leaving, train + advance),
            )
            for train in range(first, first + route.copies)
        ]
