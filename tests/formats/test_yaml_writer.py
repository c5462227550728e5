import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxrail
from maxrail.formats.text import decode
from maxrail.formats.yaml.reader import read_network
from maxrail.formats.yaml.writer import network_text
from maxrail.network.schema import Network, Station
from maxrail.transform.rewrite import as_listed
from tests.support import PERIODIC_CASES, case_path, network_from, processes_of


def read_back(network):
    return read_network(decode(network_text(network).encode(), "net.yaml"))


@pytest.mark.parametrize("name", PERIODIC_CASES)
def test_a_written_network_compiles_to_the_same_graph(name):
    network = maxrail.load(case_path(name))
    graph = maxrail.build_graph(network)
    for written in (network, as_listed(graph)):
        again = maxrail.build_graph(read_back(written))
        assert processes_of(again) == processes_of(graph)
        assert again.stations == graph.stations


def test_every_key_survives():
    network = network_from("""
        name: All keys
        period: 60
        defaults: {dwell: 30s, turn: 4, transfer: 2, clear: 1, supplement: 7%, headway: 0}
        checks: {min-margin: 1, min-buffer: 20s, max-utilization: 0.9, max-settling: 5=90,
                 strict: true, ignore: [missed-turn]}
        stations: {A: {name: Ay, lat: 1.5, lon: -2}, B: {junction: true, x: 3, y: -4.5}, C: }
        lines:
          1: {name: One, trains: 2, every: 30, dwell: 1, turn: 2, supplement: 0%, return: {dep: 20},
              stops: [{at: A, dep: 8:02}, {at: B, pass: true, run: 4}, {at: C, arr: 12, turn: 3}]}
          2: {stops: [{at: A, dep: 0}, C], run: [7], return: [C, {at: A, run: 8}]}
          3: {stops: [{at: A, dep: 0}, C], run: [7], return: none}
        connections: [{at: C, from: [1, {line: 3, towards: C}], to: 2, time: 1, max: 9, skip: 1,
                       kind: turn}]
        sections: [{between: [A, C], tracks: 1, clear: 2, headway: 3, length: 7.5}]
        trips: {t: {start: 5, name: Extra, dwell: 1, stops: [A, B], run: [3]}}
    """)
    again = read_back(network)
    parts = ("name", "period", "defaults", "checks", "stations", "lines", "connections", "sections")
    for part in (*parts, "trips"):
        assert getattr(again, part) == getattr(network, part)


def test_negative_entries_are_written_as_a_matrix():
    graph = maxrail.build_graph(read_back(network_from("matrices: {1: [[., -2], [5, .]]}")))
    assert sorted(process["min"] for process in processes_of(graph)) == [-2, 5]


@given(
    st.text(min_size=1).filter(str.strip)
    | st.sampled_from(["NO", "a: :08", "1,5", "<<", "~", "a:\xa0b", "x" * 1200])
)
def test_any_text_reads_back_as_itself(text):
    network = read_back(Network(name=text, stations=(Station(text, text),)))
    assert (network.name, network.stations) == (text, (Station(text, text),))
