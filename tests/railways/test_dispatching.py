"""`delay --dispatch` on drawn railways, against the minute-by-minute occupation of everything."""

import random
from collections import Counter

import maxrail
from tests.railways.drawing import PERIOD, as_data, as_text, draw_railway
from tests.railways.rules import Day
from tests.railways.test_occupation import JUDGED, expected_conflicts
from tests.support import graph_from


def as_run(railway, graph, delays, later):
    """The day with these delays, `later` minutes on, or None if an event cannot be told apart."""
    day = Day(railway)
    events = {(e.line, e.at, e.kind, e.time): e for e in day.events}
    if len(events) < len(day.events):
        return None
    for late in delays:
        facts = graph.event_facts(graph.find_event(late.event))
        key = facts["line"], facts["station"], facts["kind"], late.scheduled + later
        events[key].time += int(late.delay)
    return day


def judge(seed):
    railway = draw_railway(seed, stations=True)
    # With no time to clear, a train may take a place at the very moment that another has it.
    for place in (railway.defaults, *railway.stations.values(), *railway.junctions):
        place |= {"clear": place["clear"] or 1} if "clear" in place else {}
    graph = graph_from(as_text(as_data(railway)))
    if not maxrail.analyze(graph).realizable:
        return None
    draw = random.Random(seed)
    given = {draw.choice(graph.event_ids): draw.choice([8, 15, 25])}
    result = maxrail.dispatch_delay(graph, given, time_limit=5)
    if not result.changes or (result.outcome.settling_time or 1000) > 3 * PERIOD:
        return None
    assert result.outcome.arrival_delay < (result.kept.arrival_delay or 10**6), seed
    first = int(result.outcome.delays[0].scheduled)
    for periods in range(result.outcome.settling_periods + 1):
        later = JUDGED.start - (first // PERIOD + periods) * PERIOD
        if (day := as_run(railway, graph, result.outcome.delays, later)) is None:
            return None
        assert list(expected_conflicts(day)) == [], seed
        assert all(b.time - a.time >= least for a, b, least in day.minima()), seed
    return {change.kind for change in result.changes}


def test_no_two_trains_are_in_one_resource():
    seen = Counter(kind for seed in range(300) for kind in judge(seed) or ())
    assert min(seen[kind] for kind in ("section", "station", "junction")) > 0
