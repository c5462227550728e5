"""`check` against a minute-by-minute occupation of every track, platform and junction."""

import re
from collections import Counter
from itertools import combinations

import pytest

import maxrail
from maxrail.compile.order.in_graph import find_conflicts
from maxrail.network.units import MINUTE
from tests.railways.drawing import PERIOD, as_data, as_text, draw_railway
from tests.railways.rules import Day
from tests.support import graph_from

JUDGED = range(600, 600 + PERIOD)
CODES = {
    "headway-conflict": "track",
    "single-track-conflict": "track",
    "junction-conflict": "junction",
    "platform-conflict": "platform",
}


def half_minutes(entry, leaving, clear):
    """Those strictly inside the time that a train holds something. A pass has its own moment."""
    return set(range(2 * entry.time + 1, 2 * (leaving.time + clear))) or {2 * entry.time}


def fleets(railway):
    """A vehicle that turns or is coupled has two lines, and a finding may name either."""
    joined = {b.id: a.id for a, b, *_ in (*railway.interworked, *railway.coupled)}
    return lambda *lines: frozenset(joined.get(line, line) for line in lines)


def expected_conflicts(day):
    named = fleets(day.railway)
    for ends, rule, a, b, least in day.track_pairs():
        if min(a[0].time, b[0].time) not in JUDGED:
            continue
        if rule == "headway":
            gaps = [second.time - first.time for first, second in zip(a, b, strict=True)]
            clash = min(gaps) < least and max(gaps) > -least
        else:
            clash = half_minutes(*a, least) & half_minutes(*b, least)
        if clash:
            yield "track", ends, named(a[0].line, b[0].line)
    for at, a, b, clear in day.junction_pairs():
        clash = a[0].time == b[0].time or half_minutes(*a, clear) & half_minutes(*b, clear)
        if clash and min(a[0].time, b[0].time) in JUDGED:
            yield "junction", frozenset({at}), named(a[0].line, b[0].line)
    yield from crossings_without_a_loop(day)
    yield from full_stations(day)


def sides(day, halt):
    return day.single.get((halt.arr, "in")), day.single.get((halt.dep, "out"))


def crossings_without_a_loop(day):
    for at, station in day.railway.stations.items():
        stays = day.stays(at) if station.get("junction") else ()
        for a, b in ((a, b) for pair in combinations(stays, 2) for a in pair[0] for b in pair[1]):
            swap = all(sides(day, a)) and len({*sides(day, a)}) == 2
            if swap and sides(day, a) == sides(day, b)[::-1]:
                together = max(a.arr.time, b.arr.time)
                if together in JUDGED and together <= min(a.dep.time, b.dep.time):
                    yield "junction", frozenset({at}), fleets(day.railway)(a.arr.line, b.arr.line)


def full_stations(day):
    for at, size, clear, stays in day.platforms():
        spans = [day.span(stay) for stay in stays]
        for minute in JUDGED:
            for stay in (s for s, span in zip(stays, spans, strict=True) if span[0] == minute):
                comes_by = {sides(day, h)[0] for h in stay if day.span([h])[0] == minute} - {None}
                there = sum(
                    comes == minute
                    or comes < minute < goes + clear
                    or (
                        goes + clear == minute == goes
                        and any(sides(day, h)[1] in comes_by and h.dep.time == goes for h in other)
                    )
                    for other, (comes, goes) in zip(stays, spans, strict=True)
                )
                if there > size:
                    yield "platform", frozenset({at}), minute % PERIOD


def found_conflicts(graph, named):
    conflicts = find_conflicts(graph)
    waits = conflicts.waits
    for process, pair in enumerate(waits.processes.pair):
        resource = graph.occupations.resources[waits.resource[process]]
        place = frozenset(resource.stations)
        if resource.kind.value == "station":
            yield "platform", place, conflicts.order.begins[waits.pairs.follower[pair]] // MINUTE
        else:
            ends = waits.processes.source[process], waits.processes.target[process]
            lines = named(*(graph.event_facts(event)["line"] for event in ends))
            yield {"section": "track"}.get(resource.kind.value, "junction"), place, lines


def compare(seed, stations):
    railway = draw_railway(seed, stations=stations)
    graph, named = graph_from(as_text(as_data(railway))), fleets(railway)
    expected = set(expected_conflicts(Day(railway)))
    assert set(found_conflicts(graph, named)) == expected, seed

    result = maxrail.check(graph)
    told = {
        (
            CODES[f.code],
            f.code == "platform-conflict" or named(*re.findall(r"[Ll]ine (\w)", f.message)),
        )
        for f in result.findings
        if f.code in CODES
    }
    assert told == {(kind, kind == "platform" or who) for kind, _, who in expected}, seed
    assert not (expected and (result.passed or result.stability.realizable)), seed
    if {kind for kind, _, _ in expected} == {"platform"}:
        assert result.stability.verdict != "deadlock", seed
    return {kind for kind, _, _ in expected} or {"none"}


@pytest.mark.parametrize("first", [0, 100])
def test_check_finds_every_conflicting_pair_on_the_track_and_no_other(first):
    seen = Counter(kind for seed in range(first, first + 100) for kind in compare(seed, False))
    assert min(seen["track"], seen["none"]) > 15


@pytest.mark.parametrize("first", [1000, 1100])
def test_and_at_platforms_and_junctions_with_portions_as_one_train(first):
    seen = Counter(kind for seed in range(first, first + 100) for kind in compare(seed, True))
    assert min(seen["platform"], seen["junction"], seen["none"]) > 5
