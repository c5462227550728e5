"""Sweeps and neighbourhoods against Dijkstra's algorithm in NetworkX."""

import networkx
import numpy as np
import pytest

from maxrail.algebra import digraph, neighbourhoods
from maxrail.algebra.digraph import Digraph
from maxrail.algebra.distances import Sweeper
from maxrail.algebra.paths import least_costs


def ring_with_chords(size, seed, largest=9):
    random = np.random.default_rng(seed)
    nodes = np.arange(size)
    source = np.concatenate([nodes, nodes, nodes])
    target = (source + np.concatenate([nodes * 0 + 1, random.integers(-6, 4, 2 * size)])) % size
    cost = random.integers(0, largest, len(source))
    peer = networkx.MultiDiGraph()
    peer.add_weighted_edges_from(zip(source.tolist(), target.tolist(), cost.tolist(), strict=True))
    return Digraph(size, source, target), cost, dict(networkx.all_pairs_dijkstra_path_length(peer))


@pytest.mark.parametrize("largest", [9, 16_000, 10**9, 10**18])
@pytest.mark.parametrize("levels", [1, 7])
def test_every_width_of_integer_gives_the_least_costs(largest, levels):
    graph, cost, expected = ring_with_chords(250, 1, largest)
    found = Sweeper(graph, cost, np.arange(250) % levels).from_each(np.array([0, 77]))
    for column, start in enumerate((0, 77)):
        costs = [int(value) * found.unit for value in found.values[:, column]]
        assert costs == [expected[start][node] for node in range(250)]


@pytest.mark.parametrize(("seed", "cluster"), [(0, 1), (1, 1), (2, 5), (3, 40), (4, 300)])
def test_neighbourhoods_agree_with_searching_the_whole_graph(seed, cluster, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "_MOST_NODES_TO_SWEEP_WHOLE", 0)
    monkeypatch.setattr(neighbourhoods, "STARTS_AT_ONCE", 16)
    graph, cost, expected = ring_with_chords(300, seed)
    near = neighbourhoods.Neighbourhoods(
        graph, cost, np.arange(300) % 10, np.arange(300) // cluster
    )
    assert near.costs_between(graph.target, graph.source).tolist() == [
        expected[end][start] for start, end in zip(graph.source, graph.target, strict=True)
    ]
    assert near.counts_within(7).tolist() == [
        sum(cost < 7 for cost in expected[node].values()) - 1 for node in range(300)
    ]


@pytest.mark.parametrize("scipy_from", [0, 10**9], ids=["SciPy", "plain Python"])
def test_both_implementations_of_components_and_least_costs(scipy_from, monkeypatch):
    monkeypatch.setattr(digraph, "_WORK_WORTH_IMPORTING_SCIPY", scipy_from)
    graph, cost, expected = ring_with_chords(100, 5)
    costs, _ = least_costs(graph, cost, np.array([3, 50]), np.array([4, -2]))
    assert costs.tolist() == [min(4 + expected[3][n], expected[50][n] - 2) for n in range(100)]

    chords = graph.with_arcs(np.arange(100, 300))
    peer = networkx.DiGraph(zip(chords.source.tolist(), chords.target.tolist(), strict=True))
    found = {frozenset(np.flatnonzero(chords.components == n).tolist()) for n in chords.components}
    assert found == set(map(frozenset, networkx.strongly_connected_components(peer)))
