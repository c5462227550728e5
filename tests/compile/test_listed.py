"""Events, processes and matrices, and the first-order system."""

import numpy as np
import pytest

import maxrail
from maxrail.graph.first_order import first_order
from tests.support import case, faults_in, graph_from, processes_of, shorthand


def test_tokens_left_out_mean_the_first_occurrence_at_or_after():
    graph = graph_from("""
        period: 60
        events: {a: {time: 50}, b: {time: 10}, c: {time: 190}}
        processes:
          - {from: a, to: b, min: 1}
          - {from: b, to: c, min: 0}
          - {from: a, to: a, min: 1}
    """)
    assert graph.tokens.tolist() == [1, -3, 1]


def test_processes_may_name_the_events_of_lines():
    graph = graph_from("""
        lines: {L: {trains: 2, stops: [A, B], run: [10]}}
        processes: [{from: L/B/arr/out, to: L/A/dep/out, min: 4, tokens: 1, kind: headway}]
    """)
    assert maxrail.cycle_time(graph).value == 14


def test_an_undeclared_event_is_an_error_with_the_nearest_id():
    assert faults_in("""
        events: [north, south]
        processes:
          - {from: north, to: suoth, min: 1}
    """) == [(3, 23, "Unknown event 'suoth'. Did you mean 'south'?")]


@pytest.mark.parametrize("blank", [".", "null", "-inf", "-.inf", "eps", "ε"])
def test_row_i_column_j_is_the_process_from_j_to_i(blank):
    graph = graph_from(f"matrices: {{2: [[{blank}, -5], [{blank}, {blank}]]}}")
    [process] = processes_of(graph)
    assert [process[key] for key in ("from", "to", "min", "tokens")] == ["x2", "x1", -5, 2]


def test_the_star_passes_a_lagged_process_along_those_with_no_tokens():
    matrix = first_order(shorthand("a>b 2/0, b>a 3/1")).matrix_ms / 60_000
    assert matrix.tolist() == [[-np.inf, 3], [-np.inf, 5]]


def test_each_event_gets_only_the_auxiliary_states_that_it_needs():
    system = first_order(case("two-stations-extra-train"))
    none = -np.inf
    assert (system.matrix_ms / 60_000).tolist() == [[2, 5, none], [none, 3, 3], [0, none, none]]


def test_a_dense_matrix_past_the_limit_is_refused():
    with pytest.raises(maxrail.InputError, match="6,000 states"):
        first_order(shorthand("a>a 1/6000"))


def test_networkx_gets_every_parallel_process():
    graph = shorthand("a>b 20/0, a>b 75/1, b>a 30/1").to_networkx()
    assert sorted(graph.edges(data="min")) == [("a", "b", 20), ("a", "b", 75), ("b", "a", 30)]


@pytest.mark.parametrize(
    ("columns", "complaint"),
    [
        (([0], [0, 1], [1], [1]), "same length"),
        (([0], [-1], [1], [1]), "event numbers"),
        (([0], [0], [float("nan")], [1]), "finite"),
        (([0], [0], [1], [0.5]), "whole numbers"),
    ],
)
def test_bad_arrays_are_refused(columns, complaint):
    with pytest.raises(maxrail.InputError, match=complaint):
        maxrail.EventGraph.from_arrays(*columns)
