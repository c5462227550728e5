import numpy as np
import pytest

from maxrail.algebra.digraph import Adjacency, Digraph


@pytest.mark.parametrize("count", [0, 500, 200_000])
def test_grouping_is_a_stable_sort_at_any_size(count):
    ends = np.random.default_rng(0).integers(1, 300, count)
    grouped = Adjacency.group(ends, 302)
    assert np.array_equal(grouped.arcs, np.argsort(ends, kind="stable"))
    assert np.array_equal(grouped.offsets, np.searchsorted(np.sort(ends), np.arange(303)))


def test_circuits_has_only_the_arcs_on_circuits():
    circuits = Digraph(3, np.array([0, 1, 1]), np.array([1, 2, 0])).circuits
    assert (circuits.source.tolist(), circuits.target.tolist()) == ([0, 1], [1, 0])
