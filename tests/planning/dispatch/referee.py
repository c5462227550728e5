"""Who is where and when, worked out without the compiler's resources or the search."""

from collections import defaultdict, namedtuple
from itertools import combinations, pairwise

Run = namedtuple("Run", "train start end leaves arrives")
Stand = namedtuple("Stand", "train at arrives leaves")


def clashes(spec, runs, stands):
    """Each way in which these runs and stands break the rules of a network, given as a dict."""
    clear, headway = (spec.get("defaults", {}).get(key) for key in ("clear", "headway"))
    single = {
        frozenset(ends)
        for section in spec["sections"]
        for ends in pairwise(section["between"])
        if section["tracks"] == 1
    }
    on_leg, at_station = defaultdict(list), defaultdict(list)
    for run in runs:
        on_leg[frozenset((run.start, run.end))].append(run)
    for leg, own in on_leg.items():
        for a, b in combinations(sorted(own, key=lambda run: run[3:]), 2):
            if a.start == b.start and headway is not None:
                if min(b.leaves - a.leaves, b.arrives - a.arrives) < headway:
                    yield "headway", a, b
            elif leg in single and b.leaves < a.arrives + clear:
                yield "single track", a, b
    for stand in stands:
        at_station[stand.at].append(stand)
    for at, own in at_station.items():
        platforms = (spec["stations"].get(at) or {}).get("platforms")
        for stand in own if platforms else ():
            there = [s for s in own if s.arrives <= stand.arrives < s.leaves + clear]
            if len(there) > platforms:
                yield "platforms", there


def line_movements(graph, periods, late=()):
    """The runs and stands of a timetable's trains, with these late events."""
    delay = {(event.event, event.period): event.delay for event in late}
    facts = {name: graph.event_facts(n) for n, name in enumerate(graph.event_ids)}

    def time(event, period):
        return facts[event]["time"] + period * graph.period + delay.get((event, period), 0)

    runs, stands = [], []
    for process in map(graph.process_facts, range(graph.process_count)):
        source, target = process["from"], process["to"]
        here, there = facts[source]["station"], facts[target]["station"]
        for period in periods:
            times = time(source, period), time(target, period + process["tokens"])
            if process["kind"] in ("run", "dwell", "turn", "transfer"):
                assert times[1] - times[0] >= process["min"], process
            if process["kind"] == "run":
                runs.append(Run((source, period), here, there, *times))
                if facts[source]["kind"] == "pass":
                    stands.append(Stand((source, period), here, times[0], times[0]))
            elif process["kind"] in ("dwell", "turn"):
                stands.append(Stand((source, period), here, *times))
    return runs, stands


def trip_movements(result):
    """The runs and stands of dispatched trips that need no dwell at their ends."""
    runs, stands = [], []
    for trip, stops in result.trips.items():
        runs += [Run(trip, a.at, b.at, a.time, b.arrival) for a, b in pairwise(stops)]
        stands += [
            Stand(trip, s.at, s.time if s.arrival is None else s.arrival, s.time) for s in stops
        ]
    return runs, stands
