from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given

import maxrail
from maxrail.analysis.robustness.sensitivity import sensitivity
from tests.oracles import timetabled_graphs
from tests.support import case, shorthand

PUBLISHED = {"d1": "17.6", "d2": "11.5", "d3": "7.8", "d4": "3"}
PUBLISHED |= {"d5": "6", "d6": "3", "d7": "7.7", "d8": "11.6"}


def test_helsinki_turku_has_the_published_limits():
    rows = sensitivity(case("helsinki-turku-events")).processes
    assert {r.name: r.limit for r in rows if r.name} == {
        name: Fraction(limit) for name, limit in PUBLISHED.items()
    }


def test_the_same_limits_come_from_the_lines():
    rows = sensitivity(case("helsinki-turku")).processes
    limits = [row.limit for row in rows if row.kind in ("run", "turn")]
    assert sorted(limits) == sorted(map(Fraction, PUBLISHED.values()))


def test_percentages_are_of_the_scheduled_duration():
    rows = {row.name: row for row in sensitivity(case("helsinki-turku-events")).processes}
    shares = [round(float(rows[name].limit_percent), 1) for name in ("d1", "d2", "d3", "d4")]
    assert shares == [440, 18.9, 28.9, 10]


def test_kind_keeps_one_kind_and_suggests_the_nearest():
    graph = case("helsinki-turku-events")
    assert [row.name for row in sensitivity(graph, kind="turn").processes] == ["d5", "d1"]
    with pytest.raises(maxrail.InputError, match="Did you mean 'turn'"):
        sensitivity(graph, kind="turns")


def test_a_self_loop_has_no_room_and_a_process_on_no_circuit_comes_last():
    graph = shorthand("a>b 5/0, a>a 50/1", period=60, times=[0, 10])
    assert [(r.target, r.limit) for r in sensitivity(graph).processes] == [("a", 0), ("b", None)]


def test_an_unstable_timetable_says_how_much_too_long_its_circuit_is():
    result = sensitivity(case("helsinki-turku", period=50))
    assert result.excess == Fraction("162.4") - 3 * 50
    assert {row.limit for row in result.processes} == {None}


@given(timetabled_graphs(slacks=(-1, 0, 1, 3, 7, 9)))
def test_a_process_lengthened_by_its_limit_makes_the_cycle_time_the_period(drawn):
    assume(not drawn.deadlocked() and (drawn.cycle_time() or 0) <= drawn.period)
    rows = [row for row in sensitivity(drawn.graph()).processes if row.limit is not None]
    on_circuits = {p for circuit in drawn.circuits() for p in circuit} - drawn.simultaneous()
    assert {row.process for row in rows} == on_circuits
    ranks = [(row.slack + row.limit, row.slack) for row in rows]
    assert ranks == sorted(ranks)
    for row in rows:
        processes = list(drawn.processes)
        source, target, _, tokens = processes[row.process]
        processes[row.process] = (source, target, row.scheduled + row.limit, tokens)
        assert replace(drawn, processes=tuple(processes)).cycle_time() == drawn.period
