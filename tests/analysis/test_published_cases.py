"""Figures from the papers, from hand calculations and from a separate exact calculation."""

from dataclasses import replace
from fractions import Fraction

import pytest

import maxrail
from maxrail.graph.first_order import first_order
from tests.support import case, case_path, graph_from

METHODS = ("howard", "karp", "power")
HELSINKI_EVENTS = ("DH", "KS", "ST", "AT", "DT", "SK", "KH", "AH")
# The paper has one event for each call on the way. A late arrival makes the departure late too.
HELSINKI_LINE_EVENTS = (
    *("IC/HKI/dep/out", "IC/KR/arr/out", "IC/SLO/arr/out", "IC/TKU/arr/out"),
    *("IC/TKU/dep/back", "IC/SLO/arr/back", "IC/KR/arr/back", "IC/HKI/arr/back"),
)
# The paper counts the last column from the next departure, and so has 4 less there.
SETTLING_TIMES = {
    10: "89.2 88.3 93.2 91 91 93.2 68 93.2",
    20: "182.4 182.4 182.4 185.1 185.1 182.4 184.2 186.4",
    30: "301.3 300.4 300.4 303.1 303.1 300.4 305.3 305.3",
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two-stations-matrix", "4"),
        ("two-stations-extra-train", "3"),
        ("two-stations", "4"),
        ("helsinki-turku", "812/15"),
        ("helsinki-turku-events", "812/15"),
        ("two-circuits", "325/12"),
        ("shuttle", "50"),
    ],
)
def test_cycle_time(name, expected, method):
    assert maxrail.analyze(case(name), method=method).cycle_time == Fraction(expected)


def test_two_stations_have_the_published_eigenvector_and_cyclicity():
    result = maxrail.analyze(case("two-stations-matrix"))
    assert dict(result.eigenvector) == {"S1": 0, "S2": -1}
    assert (result.cyclicity, result.verdict) == (2, None)


def test_a_third_train_needs_one_auxiliary_state():
    graph = case("two-stations-extra-train")
    assert dict(maxrail.analyze(graph).eigenvector) == {"S1": 0, "S2": -2}
    assert first_order(graph).states == ["S1", "S2", "S1(k-1)"]


@pytest.mark.parametrize(
    ("trains", "expected"),
    [
        ({"inner": 3}, "3"),
        ({"inner": 3, "east": 2}, "8/3"),
        ({"east": 2}, "4"),
        ({"inner": 1}, "8"),
    ],
)
def test_two_stations_with_other_train_counts(trains, expected):
    network = maxrail.load(case_path("two-stations"))
    lines = tuple(replace(line, trains=trains.get(line.id, line.trains)) for line in network.lines)
    graph = maxrail.build_graph(replace(network, lines=lines))
    assert maxrail.cycle_time(graph).value == Fraction(expected)


@pytest.mark.parametrize("name", ["helsinki-turku", "helsinki-turku-events"])
def test_helsinki_turku_is_stable_with_a_margin_of_3(name):
    result = maxrail.analyze(case(name))
    assert (result.verdict, result.realizable, result.margin) == ("stable", True, 3)
    circuit = result.critical_circuit
    assert (circuit.duration, circuit.tokens) == (Fraction("162.4"), 3)


def test_helsinki_turkus_critical_circuit_turns_back_at_salo():
    circuit = maxrail.analyze(case("helsinki-turku-events")).critical_circuit
    assert circuit.events == ("DH", "KS", "ST", "SK", "KH", "AH")


def test_with_scheduled_times_as_minima_the_eigenvector_is_the_timetable():
    graph = case("helsinki-turku-events")
    minima = graph.scheduled_ms.copy()
    minima[8:] = 0
    result = maxrail.analyze(replace(graph, minimum_ms=minima))
    assert (result.cycle_time, result.verdict) == (60, "critical")
    assert list(result.eigenvector.values()) == [0, 61, 88, 118, 178, 208, 236, 296]


def test_more_trains_cannot_bring_helsinki_turku_under_54():
    text = case_path("helsinki-turku").read_text("utf-8").replace("trains: 5", "trains: 20")
    assert maxrail.cycle_time(graph_from(text)).value == 54


@pytest.mark.parametrize("delay", SETTLING_TIMES)
@pytest.mark.parametrize(
    ("name", "events"),
    [("helsinki-turku-events", HELSINKI_EVENTS), ("helsinki-turku", HELSINKI_LINE_EVENTS)],
)
def test_helsinki_turku_settling_times(name, events, delay):
    graph = case(name)
    found = [maxrail.propagate(graph, {event: delay}).settling_time for event in events]
    assert found == list(map(Fraction, SETTLING_TIMES[delay].split()))


def test_the_margin_may_be_set_by_another_circuit():
    result = maxrail.analyze(case("two-circuits"))
    assert result.margin == Fraction(17, 3)
    assert result.margin_bounds == (Fraction(35, 12), Fraction(35, 6))
    assert result.critical_circuit.events == tuple("abcdef")
    assert result.margin_circuit.events == tuple("abcdghijk")


def test_without_waiting_the_other_circuit_is_critical():
    assert maxrail.cycle_time(case("two-circuits", no_wait=True)).value == Fraction(339, 13)


def test_the_shuttle_recovers_on_each_leg():
    graph = case("shuttle")
    assert maxrail.analyze(graph).margin == 5
    result = maxrail.propagate(graph, {"S/A/dep/out": 12})
    assert [late.delay for late in result.delays] == [12, 10, 7, 5, 2]
    assert (result.settling_time, result.total_delay, result.settling_periods) == (62, 36, 2)


def test_the_default_example_is_stable_and_limited_by_its_connections():
    graph = case("intercity")
    result = maxrail.analyze(graph)
    kinds = {graph.process_facts(p)["kind"] for p in result.critical_circuit.processes}
    assert (result.verdict, result.period, len(graph.lines)) == ("stable", 30, 11)
    assert "transfer" in kinds
