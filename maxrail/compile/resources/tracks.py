"""The tracks of sections, and of the legs that lie in none, as resources."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement

from maxrail.compile.resources.overtaking import hidden_overtakes
from maxrail.compile.resources.passages import Passage, Reversal, SectionVisit, visits_to
from maxrail.compile.resources.section_legs import Legs, SectionLegs
from maxrail.compile.resources.table import Hold, OccupationTable
from maxrail.compile.workings.table import Workings
from maxrail.graph.resources import ALONE, NO_TRACK, Resource, ResourceKind
from maxrail.graph.route import Call
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import quoted
from maxrail.network.schema import Network, Section

_Span = tuple[str | None, str | None]
"""Where trains keep their headway on leaving, and where on arriving. One may be missing."""


class Tracks:
    """Adds line tracks to a table, and remembers which legs run on single track."""

    def __init__(self, network: Network, workings: Workings, table: OccupationTable) -> None:
        self._defaults, self._workings, self._table = network.defaults, workings, table
        self._with_platforms = {s.id for s in network.stations if s.platforms is not None}
        self._single: dict[Call, int] = {}
        self._single_count = 0
        self.warnings: list[Finding] = []
        self.notes: list[str] = []

    def leaves_by(self, call: Call) -> int:
        """A number for the single track and direction in which a call's trains leave."""
        return self._single.get(call, NO_TRACK)

    def arrives_by(self, call: Call) -> int:
        """`leaves_by` for a train that would go back the way that this call's trains come."""
        number = self._single.get(call.previous, NO_TRACK)
        return NO_TRACK if number == NO_TRACK else number + (-1 if number % 2 else 1)

    def single_track_stations(self) -> set[str]:
        """Those at either end of a leg on single track."""
        return {call.stop.at for leg in self._single for call in (leg, leg.next)}

    def _mark_single(self, legs: Iterable[tuple[Call, int]]) -> None:
        for leg, way in legs:
            self._single.setdefault(leg, 2 * self._single_count + way)
        self._single_count += 1

    def add_other_legs(self, legs: Legs, inside: set[Call]) -> None:
        """Outside sections, the default headway holds, and a track named both ways is single."""
        headway = self._defaults.headway
        for start, by_end in legs.items():
            for end, calls in by_end.items():
                tracks: dict[str | None, list[Call]] = defaultdict(list)
                for call in calls:
                    if call not in inside:
                        tracks[call.next.stop.track].append(call)
                for name, own in tracks.items():
                    back = legs.get(end, {}).get(start, ()) if name and start != end else ()
                    opposing = [c for c in back if c.next.stop.track == name and c not in inside]
                    if (opposing and end < start) or (headway is None and not opposing):
                        continue
                    ways = [(call, way) for way, of in enumerate((own, opposing)) for call in of]
                    resource = Resource(
                        ResourceKind.SECTION,
                        (start, end),
                        name=name,
                        clear=self._defaults.clear,
                        headway=headway,
                        shared=headway is not None,
                        single_track=bool(opposing),
                    )
                    self._table.add_runs(resource, ways)
                    if opposing:
                        self._mark_single(ways)

    def add_section(self, entry: SectionLegs) -> None:
        """Each of its tracks, with the trains on it."""
        section = entry.section
        names = dict.fromkeys(leg.next.stop.track for leg in entry.legs)
        named = [name for name in names if name is not None]
        # On one track, a train that names none may be on whichever the others name.
        one_track = section.tracks == 1
        by_name = len(named) > 1 or not one_track
        if one_track and by_name:
            ends = " and ".join(section.between)
            self.notes.append(f"Between {ends}, trains name several tracks. Each is single.")
        # With no station inside, every leg is a whole passage, and no vehicle need be followed.
        has_halts = len(entry.place) > 2
        visits = visits_to(entry, self._workings, named_tracks=by_name) if has_halts else []
        for name in (named if one_track else names) if by_name else [None]:
            on_it = {name, None} if one_track else {name}
            legs = [leg for leg in entry.legs if not by_name or leg.next.stop.track in on_it]
            ways = [(leg, entry.way(leg)) for leg in legs]
            single = one_track or (name is not None and len({way for _, way in ways}) == 2)
            if single:
                self._mark_single(ways)
            track = self._track_of(section, name, single)
            if not (single or section.block or track.headway is not None):
                continue
            for directions in [(0, 1)] if single else [(0,), (1,)]:
                if not has_halts:
                    self._table.add_runs(replace(track), [w for w in ways if w[1] in directions])
                    continue
                own = (
                    [
                        p
                        for p in visit
                        if _passage(p).track in on_it and _passage(p).way in directions
                    ]
                    for visit in visits
                )
                self._add_visits(entry, replace(track), [visit for visit in own if visit])

    def _track_of(self, section: Section, name: str | None, single: bool) -> Resource:
        usual = None if section.no_headway or section.block else self._defaults.headway
        headway = usual if section.headway is None else section.headway
        return Resource(
            ResourceKind.SECTION,
            section.between,
            section,
            name,
            clear=self._defaults.clear if section.clear is None else section.clear,
            headway=headway,
            shared=headway is not None and not section.block,
            single_track=single,
        )

    def _add_visits(self, entry: SectionLegs, track: Resource, visits: list[SectionVisit]) -> None:
        parts = [part for visit in visits for part in visit]
        by_way = [[p for p in parts if isinstance(p, Passage) and p.way == way] for way in (0, 1)]
        for passages in by_way if track.shared else ():
            self.warnings += hidden_overtakes(entry, passages)
        ends = set(entry.section.between)
        if all(isinstance(p, Passage) and {p.origin, p.destination} == ends for p in parts):
            self._table.add(track, ([_hold(part, track) for part in visit] for visit in visits))
            return
        # Trains join, leave or turn inside, so following trains are timed where they can be.
        whole = replace(track, headway=None)
        if not track.shared:
            self._table.add(whole, (_as_one([_hold(p, track) for p in v]) for v in visits))
        elif track.single_track:
            self._table.add(whole, ([_hold(part, track) for part in visit] for visit in visits))
        else:
            self._add_reversals(entry, replace(whole, clear=0), visits)
        for passages in by_way if track.headway is not None else ():
            for span in self._spans(entry, passages):
                holds = ([_over(span, passage)] for passage in passages if _has(span, passage))
                self._table.add(replace(track, shared=True, single_track=False), holds)

    def _add_reversals(
        self, entry: SectionLegs, track: Resource, visits: list[SectionVisit]
    ) -> None:
        """On double track, a train that turns keeps others from passing just that station."""
        places = dict.fromkeys(p.station for v in visits for p in v if isinstance(p, Reversal))
        for station in (at for at in places if at not in self._with_platforms):
            holds = ([*_at_station(entry, station, visit)] for visit in visits)
            self._table.add(track, holds)

    def _spans(self, entry: SectionLegs, passages: list[Passage]) -> list[_Span]:
        """Two trains keep their order, and the headway, at each end of a passage that both list."""
        ends = {at for passage in passages for at in (passage.origin, passage.destination)}
        patterns = {tuple(at for at in p.stations if at in ends): p for p in passages}
        spans: dict[_Span, None] = {}
        for first, second in combinations_with_replacement(patterns, 2):
            common = [at for at in first if at in second]
            spans |= dict.fromkeys((common[0], at) for at in common[1:])
            spans |= dict.fromkeys((at, common[-1]) for at in common[:-1])
            if common and common[-1] not in (first[-1], second[-1]):
                spans[common[-1], None] = None
            if common and common[0] not in (first[0], second[0]):
                spans[None, common[0]] = None
            if not common and _overlap(entry, first, second):
                self.warnings.append(_never_timed_together(patterns[first], patterns[second]))
        return list(spans)


def _passage(part: Passage | Reversal) -> Passage:
    return part if isinstance(part, Passage) else part.passage


def _hold(part: Passage | Reversal, track: Resource) -> Hold:
    if isinstance(part, Passage):
        return Hold(part.departures[part.origin], part.arrivals[part.destination], part.way)
    # A vehicle that never leaves need not wait for the track to be clear of itself.
    return Hold(part.arrival, part.departure, lag=-track.clear if part.endless else 0)


def _as_one(holds: Sequence[Hold]) -> list[Hold]:
    """Join the holds that follow one another without a break."""
    joined = [holds[0]]
    for hold in holds[1:]:
        if joined[-1].exit == hold.entry:
            joined[-1] = joined[-1]._replace(exit=hold.exit, way=ALONE, lag=hold.lag)
        else:
            joined.append(hold)
    return joined


def _has(span: _Span, passage: Passage) -> bool:
    start, end = span
    return (start is None or start in passage.departures) and (
        end is None or end in passage.arrivals
    )


def _over(span: _Span, passage: Passage) -> Hold:
    start, end = span
    times = [passage.departures[start]] if start else []
    times += [passage.arrivals[end]] if end else []
    return Hold(times[0], times[-1], passage.way)


def _at_station(entry: SectionLegs, station: str, visit: SectionVisit) -> Iterator[Hold]:
    """A train that does not list the station could be there at any time between those it lists."""
    for part in visit:
        if isinstance(part, Reversal):
            if part.station == station:
                yield Hold(part.arrival, part.departure)
        elif station in part.arrivals and station in part.departures:
            yield Hold(part.arrivals[station], part.departures[station], part.way)
        else:
            for start, end in zip(part.departures, part.arrivals, strict=True):
                low, high = sorted((entry.place[start], entry.place[end]))
                if low < entry.place[station] < high:
                    yield Hold(part.departures[start], part.arrivals[end], part.way)


def _overlap(entry: SectionLegs, first: Sequence[str], second: Sequence[str]) -> bool:
    places = [[entry.place[at] for at in stations] for stations in (first, second)]
    return max(map(min, places)) < min(map(max, places))


def _never_timed_together(first: Passage, second: Passage) -> Finding:
    lines = [quoted(passage.first.call.route.line.id) for passage in (first, second)]
    return finding(
        "skipped-section",
        first.first.call.stop.position,
        f"Lines {lines[0]} and {lines[1]} follow one another between {quoted(first.origin)} and "
        f"{quoted(first.destination)}, but list no station in common there, so their headway is "
        "not checked. List the stations that they pass, with 'pass'.",
    )
