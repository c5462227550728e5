"""A drawn railway played out for a day, and the rules of the manual, with nothing of maxrail's."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise

from tests.railways.drawing import PERIOD, ROW, TURN

FIRST, LAST = 0, 1320
"""Trips start between these minutes. Only what happens in the middle is judged."""


@dataclass(eq=False)
class Event:
    line: str
    at: str
    kind: str
    time: int


@dataclass(eq=False)
class Halt:
    """A vehicle at a station. One that passes has one event for both."""

    at: str
    arr: Event | None
    dep: Event | None
    run: int | None
    """The minimum of the leg that ends here, with `track` its name."""
    track: str | None
    platform: str | None
    turns: bool = False
    before: str | None = None
    after: str | None = None


@dataclass(eq=False)
class Part:
    """A run one way through some of a section, or with no halts, a turn inside it."""

    visit: object
    way: bool
    track: str | None
    entry: Event
    exit: Event
    halts: list


class Day:
    def __init__(self, railway):
        self.railway, self.defaults = railway, railway.defaults
        self.events, self.trips = [], {}
        for line in railway.lines:
            for way, calls in enumerate(line.trips):
                for n in range(
                    (FIRST - calls[0].dep) // line.every, (LAST - calls[0].dep) // line.every
                ):
                    self.trips[line.id, way, n] = [
                        self._halt(line, c, n * line.every) for c in calls
                    ]
        self.same = {}
        self._couple()
        self.vehicles = list(self._vehicles())
        self.single = {}
        self.tracks = list(self._tracks())

    def _halt(self, line, call, later):
        def event(kind, time):
            self.events.append(Event(line.id, call.at, kind, time + later))
            return self.events[-1]

        if call.passes:
            arr = dep = event("pass", call.arr)
        else:
            arr = None if call.arr is None else event("arrival", call.arr)
            dep = None if call.dep is None else event("departure", call.dep)
        return Halt(call.at, arr, dep, call.run, line.track, call.platform)

    def _couple(self):
        for main, portion, _ in self.railway.coupled:
            shared = {
                (way, a.at, b.at, a.dep.time): (a.dep, b.arr)
                for (line, way, _), trip in self.trips.items()
                for a, b in pairwise(trip)
                if line == main.id
            }
            for (line, way, _), trip in self.trips.items():
                for a, b in pairwise(trip) if line == portion.id else ():
                    if ends := shared.get((way, a.at, b.at, a.dep.time)):
                        self.same |= {a.dep: ends[0], b.arr: ends[1]}

    def _forms(self, name, way, n):
        line = next(line for line in self.railway.lines if line.id == name)
        arrives = self.trips[name, way, n][-1].arr.time
        for first, second in self.railway.interworked:
            for ending, onward, onward_way in (
                ((first.id, 0), second, 0),
                ((second.id, 1), first, 1),
            ):
                if ending == (name, way):
                    wait = arrives - onward.trips[onward_way][0].dep
                    return onward.id, onward_way, -(-wait // onward.every)
        if not line.closed:
            return None
        return (name, 1, n) if way + 1 < len(line.trips) else (name, 0, n + line.trains)

    def _vehicles(self):
        following = {key: self._forms(*key) for key in self.trips}
        formed = set(following.values())
        for key in (key for key in self.trips if key not in formed):
            halts = list(self.trips[key])
            while (key := following[key]) in self.trips:
                halts[-1].dep, halts[-1].turns = self.trips[key][0].dep, True
                halts += self.trips[key][1:]
            for a, b in pairwise(halts):
                a.after, b.before = b.at, a.at
            yield halts

    def _inside(self, section):
        ends = section["between"]
        start, end = sorted(map(ROW.index, ends))
        if "via" in section:
            return set(ROW[start : end + 1])
        trips = ({call.at for call in trip} for line in self.railway.lines for trip in line.trips)
        return set(ends).union(*(at for at in trips if at >= set(ends))) & set(ROW[start : end + 1])

    def _tracks(self):
        """Each track's ends, whether it is single, its rule, and the trains' parts on it."""
        covered = set()
        for section in self.railway.sections:
            inside = self._inside(section)
            covered |= {(a, b) for a in inside for b in inside}
            named = section["tracks"] == 2
            parts = [
                part for halts in self.vehicles for part in _parts(halts, inside, section, named)
            ]
            usual = None if section.get("block") else self.defaults.get("headway")
            headway = {"none": None}.get(section.get("headway"), section.get("headway", usual))
            yield from self._by_track(
                section["between"], parts, not named, headway, section.get("block")
            )
        legs = defaultdict(list)
        for a, b in (leg for halts in self.vehicles for leg in pairwise(halts)):
            if (a.at, b.at) not in covered:
                part = Part(object(), a.at < b.at, b.track, a.dep, b.arr, [a, b])
                legs[frozenset((a.at, b.at))].append(part)
        for ends, parts in legs.items():
            yield from self._by_track(ends, parts, False, self.defaults.get("headway"), False)

    def _by_track(self, ends, parts, one_track, headway, block):
        for name in {part.track for part in parts}:
            own = [part for part in parts if part.track == name]
            single = one_track or (name and len({part.way for part in own if part.halts}) == 2)
            for part in own if single else ():
                for a, b in pairwise(part.halts):
                    self.single[a.dep, "out"] = frozenset(ends), name, part.way
                    self.single[b.arr, "in"] = frozenset(ends), name, not part.way
            for group in [own] if single else [[p for p in own if p.way == w] for w in (0, 1)]:
                yield frozenset(ends), single, headway, block or (single and headway is None), group

    def one(self, event):
        return self.same.get(event, event)

    def track_pairs(self):
        """For each two trains on a track: the place, the two, and what each order would need.

        A need is two events with the minutes between them. The order of a pair of events that is
        judged alone is given as a group of its own.
        """
        for ends, single, headway, one_at_a_time, parts in self.tracks:
            cuts = {(p.way, h.at) for p in parts for h in p.halts[:1] + p.halts[-1:]}
            events = defaultdict(set)
            for part in parts:
                events[part.visit] |= {self.one(part.entry), self.one(part.exit)}
            parts = sorted(parts, key=lambda part: part.entry.time)
            for index, a in enumerate(parts):
                for b in parts[index + 1 :]:
                    if b.entry.time > a.exit.time + 2 * PERIOD:
                        break
                    if a.visit is b.visit or (self.same and events[a.visit] & events[b.visit]):
                        continue
                    following = a.way == b.way and a.halts and b.halts
                    if one_at_a_time or (single and not following):
                        yield (
                            ends,
                            "clear",
                            (a.entry, a.exit),
                            (b.entry, b.exit),
                            self.defaults["clear"],
                        )
                    if following and headway is not None:
                        for first, second in _timed_together(a, b, cuts):
                            yield ends, "headway", first, second, headway
                    elif headway is not None and not (single or one_at_a_time):
                        turning = [p.entry.at for p in (a, b) if not p.halts]
                        spans = [_at_station(p, turning[0]) for p in (a, b)]
                        if all(spans) and "platforms" not in self.railway.stations[turning[0]]:
                            yield ends, "clear", *spans, 0

    def stays(self, at):
        """Each train at a station, as the halts of its portions."""
        groups = []
        for halt in (halt for halts in self.vehicles for halt in halts if halt.at == at):
            events = {self.one(event) for event in (halt.arr, halt.dep) if event}
            joined = [group for group in groups if self.same and group[0] & events]
            groups = [group for group in groups if group not in joined]
            halts = [halt, *(other for group in joined for other in group[1])]
            groups.append((events.union(*(group[0] for group in joined)), halts))
        return [halts for _, halts in groups]

    def span(self, halts):
        """When a train comes and when it goes. One that starts or ends there takes its dwell."""
        dwell = self.defaults["dwell"]
        return (
            min(h.arr.time if h.arr else h.dep.time - dwell for h in halts),
            max(h.dep.time if h.dep else h.arr.time + dwell for h in halts),
        )

    def platforms(self):
        """Each station or named platform: its place, size, clearing time and trains."""
        for at, station in self.railway.stations.items():
            if size := station.get("platforms"):
                clear, stays = station.get("clear", self.defaults["clear"]), self.stays(at)
                yield at, size if isinstance(size, int) else len(size), clear, stays
                for name in () if isinstance(size, int) else size:
                    yield at, 1, clear, [stay for stay in stays if stay[0].platform == name]

    def junction_pairs(self):
        """Each two trains that make different moves: the place, their events, and the time."""
        for junction in self.railway.junctions:
            made = [
                (
                    number,
                    index,
                    halt.arr if "from" in move else halt.dep,
                    halt.dep if "to" in move else halt.arr,
                )
                for number, stay in enumerate(self.stays(junction["at"]))
                for halt in stay
                for index, move in enumerate(junction["moves"])
                if move.get("from", halt.before) == halt.before
                and move.get("to", halt.after) == halt.after
            ]
            for a, b in combinations(made, 2):
                if a[0] != b[0] and a[1] != b[1] and abs(a[2].time - b[2].time) < 4 * PERIOD:
                    yield junction["at"], a[2:], b[2:], junction["clear"]

    def minima(self):
        """What each vehicle needs by itself, and what holds portions together."""
        for halts in self.vehicles:
            for a, b in pairwise(halts):
                yield a.dep, b.arr, b.run
                if b.dep and b.dep is not b.arr:
                    yield b.arr, b.dep, TURN if b.turns else self.defaults["dwell"]
        for portion, main in self.same.items():
            yield portion, main, 0
            yield main, portion, 0


def _parts(halts, inside, section, named):
    inner, visit, last = inside - set(section["between"]), object(), None
    for a, b in pairwise(halts):
        if not {a.at, b.at} <= inside:
            if last and a.turns and a.at in inner:
                yield Part(visit, last.way, last.track, a.arr, a.dep, [])
            last = None
            continue
        way, track = a.at < b.at, b.track if named else None
        if last is None or a.at not in inner:
            visit, last = object(), None
        if last and (last.way, last.track) == (way, track):
            last.exit = b.arr
            last.halts.append(b)
            continue
        if a.turns and a.at in inner:
            yield Part(visit, *((last.way, last.track) if last else (way, track)), a.arr, a.dep, [])
        last = Part(visit, way, track, a.dep, b.arr, [a, b])
        yield last


def _timed_together(a, b, cuts):
    """The events at which two following trains keep the headway, in groups that keep one order."""
    common = [(x, y) for x in a.halts for y in b.halts if x.at == y.at and (a.way, x.at) in cuts]
    inner = [(x.dep, y.dep) for x, y in common[:-1]] + [(x.arr, y.arr) for x, y in common[1:]]
    if inner:
        yield zip(*inner, strict=True)
    for x, y in common[:1]:
        if x is not a.halts[0] and y is not b.halts[0]:
            yield (x.arr,), (y.arr,)
    for x, y in common[-1:]:
        if x is not a.halts[-1] and y is not b.halts[-1]:
            yield (x.dep,), (y.dep,)


def _at_station(part, at):
    if not part.halts:
        return (part.entry, part.exit) if part.entry.at == at else None
    for halt in part.halts[1:-1]:
        if halt.at == at:
            return halt.arr, halt.dep
    spans = (
        (a.dep, b.arr) for a, b in pairwise(part.halts) if min(a.at, b.at) < at < max(a.at, b.at)
    )
    return next(spans, None)
