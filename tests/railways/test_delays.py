"""`delay` against trains that are played one event at a time, by the rules alone."""

import random
from collections import Counter, defaultdict, deque

import maxrail
from tests.railways.drawing import PERIOD, as_data, as_text, draw_railway
from tests.railways.rules import Day
from tests.support import graph_from

COMPARED_UNTIL = 1000


def needs(day):
    """An event, one that must wait for it, the minutes between them, and why."""
    for first, second, least in day.minima():
        yield first, second, least, "vehicle"
    for _, rule, a, b, least in day.track_pairs():
        first, second = sorted((a, b), key=lambda events: [event.time for event in events])
        pairs = zip(first, second, strict=True) if rule == "headway" else [(first[1], second[0])]
        yield from ((x, y, least, "track") for x, y in pairs)
    for _, a, b, clear in day.junction_pairs():
        first, second = sorted((a, b), key=lambda events: events[0].time)
        yield first[1], second[0], clear, "junction"
    dwell = day.defaults["dwell"]
    for _, size, clear, stays in day.platforms():
        coming = sorted(stays, key=lambda stay: day.span(stay)[0])
        going = sorted(coming, key=lambda stay: day.span(stay)[1])
        for gone, next_in in zip(going, coming[size:], strict=False):
            for a, b in ((a, b) for a in gone for b in next_in):
                least = clear + dwell * ((a.dep is None) + (b.arr is None))
                yield a.dep or a.arr, b.arr or b.dep, least, "platform"


def has_ties(day):
    """The rules do not say which of two trains is counted first if they come or go at once."""
    spans = [[day.span(stay) for stay in stays] for *_, stays in day.platforms()]
    return any(len({span[end] for span in here}) < len(here) for here in spans for end in (0, 1))


def played(day, late, minutes):
    waiting = defaultdict(list)
    for first, second, least, why in needs(day):
        waiting[first].append((second, least, why))
    actual, causes, queue = {late: late.time + minutes}, {}, deque([late])
    while queue:
        event = queue.popleft()
        for other, least, why in waiting[event]:
            if other.time < COMPARED_UNTIL + 3 * PERIOD and actual[event] + least > actual.get(
                other, other.time
            ):
                actual[other], causes[other] = actual[event] + least, why
                queue.append(other)
    compared = (event for event in actual if event.time < COMPARED_UNTIL)
    return sorted((e.line, e.at, e.kind, e.time, actual[e] - e.time) for e in compared), causes


def compare(seed):
    railway = draw_railway(seed, stations=True)
    graph = graph_from(as_text(as_data(railway)))
    if not maxrail.analyze(graph).realizable or has_ties(day := Day(railway)):
        return None
    draw = random.Random(seed)
    number, minutes = draw.randrange(graph.event_count), draw.choice([4, 15, 40, 75])

    def key(event):
        facts = graph.event_facts(event)
        return facts["line"], facts["station"], facts["kind"]

    due = graph.event_facts(number)["time"]
    alike = [e for e in day.events if (e.line, e.at, e.kind, e.time) == (*key(number), due)]
    if len(alike) > 1:
        return None
    expected, causes = played(day, alike[0], minutes)
    result = maxrail.propagate(graph, {graph.event_ids[number]: minutes}, periods=20)
    compared = (late for late in result.delays if late.scheduled < COMPARED_UNTIL)
    found = [(*key(graph.find_event(late.event)), late.scheduled, late.delay) for late in compared]
    assert sorted(found) == expected, seed
    return {*causes.values(), *(["portions"] if railway.coupled else [])}


def test_delays_spread_as_the_rules_say():
    seen = Counter(cause for seed in range(400) for cause in compare(seed) or ())
    assert min(seen[cause] for cause in ("track", "platform", "junction", "portions")) > 2
