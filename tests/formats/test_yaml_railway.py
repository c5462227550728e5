"""Platforms, junctions, portions and line tracks in a network file."""

from fractions import Fraction

import pytest
import yaml
from jsonschema import Draft7Validator

import maxrail
from maxrail.formats.yaml.writer import network_text
from maxrail.network.schema import Coupling, Junction, Move
from maxrail.network.units import MINUTE, Time
from tests.formats.test_schema import SCHEMA
from tests.formats.test_yaml_writer import read_back
from tests.support import network_from

RAILWAY = """
    period: 60
    symmetry: 58.5
    checks: {max-occupation: 75%}
    assumed: ["Runs have no slack: none is stated."]
    stations:
      A: {platforms: 2, clear: 2, km: 0}
      B: {platforms: [North, 1a], km: 4.1}
      C:
      D:
    lines:
      N:
        stops:
          - {at: A, dep: 0, platform: 2}
          - {at: B, pass: 5, platform: north, track: fast}
          - {at: C, arr: 9, platform: none}
        return: symmetric
      S: {stops: [A, B, D], run: [5, 5]}
    connections: [{at: A, within: 8}]
    sections:
      - {between: [A, B, C], tracks: 1}
      - {between: [A, D], via: [B], block: true, clear: 1}
      - {between: [A, D], via: []}
    junctions: [{at: B, moves: [{from: A, to: C}, {from: D}], clear: 3}]
    couplings: [{lines: [N, S], between: [A, B], join: 4, split: 2}]
    trips: {t: {stops: [{at: A, platform: 1}, {at: B, run: 4, track: slow}]}}
"""


def test_each_key_is_read():
    network = network_from(RAILWAY)
    a, b = network.stations[:2]
    assert (a.platforms, a.clear, a.km) == (2, 2 * MINUTE, 0)
    assert (b.platforms, b.km) == (("North", "1a"), Fraction(41, 10))
    line = network.lines[0]
    assert (line.symmetric, line.one_way, network.symmetry) == (True, False, 58.5 * MINUTE)
    assert [(s.platform, s.no_platform, s.track) for s in line.stops] == [
        ("2", False, None),
        ("North", False, "fast"),
        (None, True, None),
    ]
    assert (line.stops[1].passes, line.stops[1].arr) == (True, Time(5 * MINUTE))
    assert [(s.between, s.tracks, s.via, s.block) for s in network.sections] == [
        (("A", "B"), 1, None, False),
        (("B", "C"), 1, None, False),
        (("A", "D"), 2, ("B",), True),
        (("A", "D"), 2, (), False),
    ]
    assert network.junctions == (Junction("B", (Move("A", "C"), Move("D", None)), 3 * MINUTE),)
    assert network.couplings == (Coupling(("N", "S"), ("A", "B"), 4 * MINUTE, 2 * MINUTE),)
    assert network.connections[0].within == 8 * MINUTE
    assert network.checks.max_occupation == Fraction(3, 4)
    assert network.assumed == ("Runs have no slack: none is stated.",)
    assert [(s.platform, s.track) for s in network.trips[0].stops] == [("1", None), (None, "slow")]


def test_each_key_survives_saving():
    network = network_from(RAILWAY)
    again = read_back(network)
    parts = "symmetry checks assumed stations lines connections sections junctions couplings trips"
    for part in parts.split():
        assert getattr(again, part) == getattr(network, part)


def test_the_schema_accepts_each_key():
    assert list(Draft7Validator(SCHEMA).iter_errors(yaml.safe_load(RAILWAY))) == []


def test_an_assumption_is_not_repeated_in_the_comment():
    network = network_from(RAILWAY)
    text = network_text(network, [*network.assumed, "Left out a bus."])
    assert (text.count("no slack"), text.count("# Left out a bus.")) == (1, 1)


def test_a_track_stays_with_its_leg_on_the_way_back():
    (line,) = network_from("""
        lines: {L: {stops: [A, {at: B, track: x}, {at: C, track: y}], run: [1, 2, 3, 4]}}
    """).lines
    assert [(stop.at, stop.track) for stop in line.back] == [("C", None), ("B", "y"), ("A", "x")]


LINES = "lines: {N: {stops: [A, B, C], run: [1, 1]}, S: {stops: [A, B], run: 1}}\n"
STOP = "\nlines: {L: {stops: [{at: A, platform: 3}, B], run: 1}}"


@pytest.mark.parametrize(
    ("text", "at", "advice"),
    [
        ("stations: {A: {platforms: 2}, B: }" + STOP, "3}", "Use 1 or 2"),
        ("stations: {A: , B: }" + STOP, "3}", "give it their number"),
        ("stations: {A: {platforms: 0}, B: }" + STOP, "0}", "from 1 to 1,000"),
        ("stations: {A: {platforms: [x, x]}}", "x]", "given twice"),
        ("stations: {A: {platforms: [None]}}", "None", "another name"),
        ("lines: {L: {stops: [{at: A, track: x}, B], run: 1}}", "{at", "the leg leads to"),
        ("lines: {L: {stops: [A, {at: B, pass: 5, arr: 6}, C]}}", "{at", "Keep one"),
        ("lines: {L: {stops: [A, {at: B, pass: 5, dep: 6}, C]}}", "{at", "give one time"),
        ("lines: {L: {stops: [A, {at: B, pass: 5x}, C]}}", "5x", "not a time"),
        ("lines: {L: {stops: [A, B], run: [1, 2], return: symmetric}}", "[1", "for each leg"),
        (LINES + "sections: [{between: [A, B, C], length: 4}]", "4}", "'km'"),
        (LINES + "sections: [{between: [A, B, C], via: B}]", "B}", "two ends"),
        (LINES + "sections: [{between: [A, C], via: [C]}]", "[C]", "without the two ends"),
        (LINES + "sections: [{between: [A, B, A]}]", "{between", "given twice"),
        (LINES + "junctions: [{at: B, moves: [{from: A}]}]", "[{from", "two or more"),
        (LINES + "junctions: [{at: B, moves: [{from: A}, {}]}]", "{}", "needs 'from'"),
        (LINES + "junctions: [{at: B, moves: [{from: A}, {to: B}]}]", "{to", "not itself"),
        (LINES + "couplings: [{lines: [N, N], between: [A, B]}]", "[N, N", "different lines"),
        (LINES + "couplings: [{lines: [N, S], between: [A]}]", "[A]", "two ends"),
    ],
)
def test_a_slip_is_one_fault_that_says_where_and_what_to_do(text, at, advice):
    with pytest.raises(maxrail.InputError) as caught:
        network_from(text)
    (fault,) = caught.value.findings
    assert text.split("\n")[fault.position.line - 1][fault.position.column - 1 :].startswith(at)
    assert advice in fault.message
