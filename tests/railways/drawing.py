"""Random small railways as plain data, and their text. Times are whole minutes."""

import json
import random
from dataclasses import dataclass, field, replace

PERIOD, TURN = 60, 2
ROW = "ABCDEFG"


@dataclass
class Call:
    at: str
    arr: int | None
    dep: int | None
    run: int | None = None
    passes: bool = False
    platform: str | None = None


@dataclass
class Line:
    id: str
    every: int
    trips: list
    """The way out, and the way back if there is one."""
    ring: bool = False
    spare: int = 0
    track: str | None = None

    @property
    def closed(self):
        return self.ring or len(self.trips) == 2

    @property
    def trains(self):
        lasts = self.trips[-1][-1].arr + TURN - self.trips[0][0].dep
        return -(-lasts // self.every) + self.spare


@dataclass
class Railway:
    lines: list
    sections: list
    defaults: dict
    stations: dict = field(default_factory=dict)
    junctions: list = field(default_factory=list)
    interworked: list = field(default_factory=list)
    """Each is a line, and one that starts where it turns. They swap vehicles there."""
    coupled: list = field(default_factory=list)
    """Each is a line, its portion, and the station up to which they run as one."""


def draw_railway(seed, *, stations=False):
    """Lines along one row of stations. With `stations`: platforms, junctions and portions too."""
    draw = random.Random(seed)
    defaults = {"turn": TURN, "clear": draw.choice([0, 0, 1]), "dwell": draw.choice([0, 1])}
    if draw.random() < 0.6:
        defaults["headway"] = draw.choice([1, 2, 3])
    railway = Railway([], list(_sections(draw)), defaults)
    always = {end for section in railway.sections for end in section["between"]}
    for name in "XYZ"[: draw.choice([1, 2, 2, 3])]:
        railway.lines.append(_line(draw, name, always))
    first = railway.lines[0]
    if len(first.trips) == 2 and draw.random() < 0.4:
        other = _line(draw, "W", always, start=first.trips[0][-1].at, every=first.every)
        first.spare = other.spare = 0
        railway.lines.append(other)
        railway.interworked.append((first, other))
    elif stations and len(first.trips[0]) > 2 and not first.ring and draw.random() < 0.6:
        _add_portion(draw, railway, first)
    for section in railway.sections:
        if any(line.ring for line in railway.lines) or draw.random() < 0.3:
            start, end = sorted(map(ROW.index, section["between"]))
            via = list(ROW[start + 1 : end])
            section["via"] = via if section["between"][0] == ROW[start] else via[::-1]
    used = {call.at for line in railway.lines for trip in line.trips for call in trip}
    railway.stations = {at: {} for at in sorted(used | set(ROW))}
    if stations:
        _add_platforms(draw, railway, sorted(used))
    return railway


def _sections(draw):
    start = 0
    while start < len(ROW) - 1:
        end = min(start + draw.choice([1, 1, 2, 3]), len(ROW) - 1)
        if draw.random() < 0.65:
            section = {"between": draw.sample([ROW[start], ROW[end]], 2)}
            section["tracks"] = draw.choice([1, 1, 2])
            yield section | draw.choice(
                [{}, {}, {"headway": 2}, {"headway": "none"}, {"block": True}]
            )
        start = end


def _line(draw, name, always, start=None, every=None):
    shape = "return" if start else draw.choice(["one way", "return", "return", "ring"])
    first = ROW.index(start) if start else draw.randrange(len(ROW))
    last = draw.choice([n for n in range(len(ROW)) if 0 < abs(n - first) <= 4])
    way = ROW[first : last + 1] if first < last else ROW[last : first + 1][::-1]
    listed = [at for at in way if at in always or at in (way[0], way[-1]) or draw.random() < 0.7]
    listed += ["R", listed[0]] if shape == "ring" else []
    trips = [_trip(draw, listed, 480 + draw.randrange(PERIOD))]
    if shape == "return":
        layover = draw.choice([TURN, 3, 5, 8, 20, 70])
        trips.append(_trip(draw, listed[::-1], trips[0][-1].arr + layover))
    every = every or draw.choice([60, 60, 60, 30, 20])
    spare, track = draw.choice([0, 0, 0, 1]), draw.choice([None, None, None, "fast"])
    return Line(name, every, trips, shape == "ring", spare, track)


def _trip(draw, stations, leaves):
    calls = [Call(stations[0], None, leaves)]
    for at in stations[1:]:
        run, passes = draw.randint(2, 5), draw.random() < 0.3
        arrives = calls[-1].dep + run
        stands = 0 if passes else draw.choice([1, 1, 2, 5])
        calls.append(Call(at, arrives, arrives + stands, run - draw.choice([0, 1]), passes))
    calls[-1].dep, calls[-1].passes = None, False
    return calls


def _add_portion(draw, railway, main):
    """It leaves the main line's trains at a stop on their way, for a place of its own."""
    index = draw.randrange(1, len(main.trips[0]) - 1)
    out = [replace(call) for call in main.trips[0][: index + 1]]
    back = [replace(call) for call in main.trips[-1][-index - 1 :]] if main.closed else []
    if any(call.passes for call in (out[-1], *back[:1])):
        return
    out[-1].dep += draw.choice([0, 3])
    out.append(Call("P", out[-1].dep + 4, None, 4))
    if back:
        back[0].arr, back[0].run = back[0].arr - draw.choice([0, 3]), 4
        back.insert(0, Call("P", None, back[0].arr - 4))
        while back[0].dep < out[-1].arr + TURN:
            for call in back:
                call.arr, call.dep = (t and t + main.every for t in (call.arr, call.dep))
    portion = replace(main, id="V", trips=[out, back] if back else [out])
    railway.lines.append(portion)
    railway.coupled.append((main, portion, out[index].at))


def _add_platforms(draw, railway, used):
    trips = [trip for line in railway.lines for trip in line.trips]
    for at in used:
        kind = draw.choice(["any", "any", "junction", 1, 2, 2, 3, "named"])
        if kind == "junction":
            railway.stations[at] = {"junction": True}
        elif kind == "named":
            railway.stations[at] = {"platforms": ["1a", "2"]}
            name = {line.id: draw.choice([None, "1a", "2"]) for line in railway.lines}
            for first, second, *_ in (*railway.interworked, *railway.coupled):
                name[second.id] = name[first.id]
            for line in railway.lines:
                for call in (call for trip in line.trips for call in trip if call.at == at):
                    call.platform = name[line.id]
        elif kind != "any":
            railway.stations[at] = {"platforms": kind, "clear": draw.choice([0, 0, 2])}
    at = draw.choice(used)
    moves = set()
    for trip in trips:
        names = [None, *(call.at for call in trip), None]
        for before, here, after in zip(names, names[1:], names[2:], strict=False):
            if here == at:
                moves |= {(before, after), (before, None), (None, after)} - {(None, None)}
    if len(moves) > 1:
        chosen = draw.sample(sorted(moves, key=str), min(len(moves), draw.choice([2, 3])))
        written = [{k: v for k, v in zip(("from", "to"), m, strict=True) if v} for m in chosen]
        railway.junctions.append({"at": at, "moves": written, "clear": draw.choice([0, 2])})


def clock(minute):
    return f"{minute // 60}:{minute % 60:02}"


def stops_of(line, trip, time=clock):
    written = (
        {
            "at": call.at,
            "run": call.run,
            "arr": None if call.passes or call.arr is None else time(call.arr),
            "dep": None if call.passes or call.dep is None else time(call.dep),
            "pass": time(call.arr) if call.passes else None,
            "platform": call.platform,
            "track": line.track if call.arr is not None else None,
        }
        for call in trip
    )
    return [{key: value for key, value in stop.items() if value is not None} for stop in written]


def as_data(railway, time=clock):
    """What the network file says."""
    sharing = {line.id for pair in railway.interworked for line in pair}
    lines = {}
    for line in railway.lines:
        lines[line.id] = {"every": line.every, "stops": stops_of(line, line.trips[0], time)}
        if not line.ring:
            lines[line.id]["return"] = (
                stops_of(line, line.trips[1], time) if line.closed else "none"
            )
        if line.closed and line.id not in sharing:
            lines[line.id]["trains"] = line.trains
    return {
        "period": PERIOD,
        "defaults": railway.defaults,
        "stations": railway.stations,
        "lines": lines,
        "sections": railway.sections,
        "junctions": railway.junctions,
        "couplings": [
            {"lines": [main.id, portion.id], "between": [main.trips[0][0].at, at]}
            for main, portion, at in railway.coupled
        ],
        "connections": [
            {"at": second.trips[0][0].at, "from": a.id, "to": b.id, "kind": "turn", "max": 60}
            for first, second in railway.interworked
            for a, b in ((first, second), (second, first))
        ],
    }


def as_text(data):
    return json.dumps(data, indent=1)
