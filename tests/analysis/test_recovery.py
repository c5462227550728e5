from fractions import Fraction
from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings

import maxrail
from tests.oracles import timetabled_graphs
from tests.support import case, shorthand

# A row for each affected event, in the order DH, KS, ST, AT, DT, SK, KH, AH.
HELSINKI_TURKU = [
    [17.6, 11.5, 8.8, 11.8, 11.8, 8.8, 6, 0],
    [6.1, 10.5, 7.8, 10.8, 10.8, 7.8, 5, 6.1],
    [8.8, 2.7, 6, 3, 3, 0, 7.7, 8.8],
    [11.8, 5.7, 3, 6, 6, 3, 10.7, 11.8],
    [11.8, 5.7, 3, 0, 6, 3, 10.7, 11.8],
    [8.8, 2.7, 0, 3, 3, 6, 7.7, 8.8],
    [11.6, 5.5, 2.8, 5.8, 5.8, 2.8, 10.5, 11.6],
    [17.6, 11.5, 8.8, 11.8, 11.8, 8.8, 6, 17.6],
]
MILLISECOND = Fraction(1, 60_000)


def test_helsinki_turku_has_its_64_recovery_times():
    result = maxrail.recovery(case("helsinki-turku-events"))
    assert result.matrix.tolist() == HELSINKI_TURKU
    exact = np.array([[Fraction(str(time)) for time in row] for row in HELSINKI_TURKU])
    assert [list(result.exposure(event).values()) for event in result.events] == exact.tolist()
    assert [list(result.impact(event).values()) for event in result.events] == exact.T.tolist()


def test_events_rank_by_the_entries_of_their_column_under_the_delay():
    ranking = maxrail.recovery(case("helsinki-turku-events")).ranking(6, top=3)
    assert [(row.event, row.reaches, row.circuit_recovery) for row in ranking] == [
        ("KS", 5, Fraction("10.5")),
        ("ST", 4, 6),
        ("AT", 4, 6),
    ]


def test_simultaneous_events_alone_are_no_circuit():
    matrix = maxrail.recovery(shorthand("a>b 0/0, b>a 0/0", period=60, times=[0, 0])).matrix
    assert matrix.tolist() == [[inf, 0], [0, inf]]


def test_an_unstable_timetable_has_an_excess_and_no_recovery_times():
    result = maxrail.recovery(case("shuttle", period=45))
    assert result.excess == 5
    with pytest.raises(maxrail.InfeasibleError):
        result.impact("S/A/dep/out")


def test_past_the_limit_there_is_no_matrix_but_still_an_impact():
    events = np.arange(5001)
    result = maxrail.recovery(
        maxrail.EventGraph.from_arrays(
            events[:-1], events[1:], [1] * 5000, [0] * 5000, period=60, times=2 * events
        )
    )
    assert result.impact("0")["5000"] == 5000
    with pytest.raises(maxrail.InputError, match="limit for a dense matrix"):
        _ = result.matrix


@settings(max_examples=150)
@given(timetabled_graphs(slacks=(-1, 0, 1, 3, 7, 9)))
def test_a_delay_of_the_recovery_time_does_not_arrive_and_one_millisecond_more_does(drawn):
    assume(not drawn.deadlocked() and (drawn.cycle_time() or 0) < drawn.period)
    graph = drawn.graph()
    result = maxrail.recovery(graph)

    def hit(delayed, delay):
        late = maxrail.propagate(graph, {delayed: delay}).delays
        return {entry.event for entry in late if (entry.event, entry.period) != (delayed, 0)}

    for column, delayed in enumerate(result.events):
        times = result.impact(delayed)
        assert [inf if t is None else t for t in times.values()] == result.matrix[
            :, column
        ].tolist()
        for affected, time in times.items():
            assert affected not in hit(delayed, 100 if time is None else time)
            assert time is None or affected in hit(delayed, time + MILLISECOND)
