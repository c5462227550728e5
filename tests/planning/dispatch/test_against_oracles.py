"""Plans against listing them in NetworkX, energy against SciPy, and the movements themselves."""

import json
from itertools import combinations, pairwise, permutations, product

import networkx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import maxrail
from maxrail.planning.dispatch.trips.results import movement_of
from tests.support import network_from

PLACES = "ABCD"


@st.composite
def corridors(draw):
    junctions = draw(st.sets(st.sampled_from(PLACES), max_size=2))
    trips = {}
    for number in range(draw(st.integers(2, 3))):
        first, last = draw(
            st.sampled_from(((0, 3), (3, 0), (0, 3), (3, 0), (0, 2), (3, 1), (1, 3)))
        )
        stops = list(PLACES[first : last + 1] or PLACES[last : first + 1][::-1])
        runs = draw(st.sampled_from(([5, 5, 5], [5, 5, 5], [3, 9, 4], [8, 2, 6])))[: len(stops) - 1]
        trips[str(number)] = {
            "start": draw(st.sampled_from((0, 0, 2, 7))),
            "stops": stops,
            "run": runs,
        }
    return {
        "defaults": {"clear": draw(st.sampled_from((0, 1, 2))), "dwell": draw(st.integers(0, 1))},
        "stations": {place: {"junction": place in junctions} for place in PLACES},
        "sections": [
            {
                "between": list(ends),
                "tracks": draw(st.sampled_from((1, 1, 1, 2))),
                "length": draw(st.integers(2, 9)),
            }
            for ends in pairwise(PLACES)
        ],
        "trips": trips,
    }


def listed_scores(spec):
    """The last arrival and the sum of arrivals of each feasible plan."""
    junction = {place: details["junction"] for place, details in spec["stations"].items()}
    base, users = networkx.DiGraph(), {}
    for name, trip in spec["trips"].items():
        stops = trip["stops"]
        leave = {at: (name, at, "arr" if junction[at] else "dep") for at in stops}
        base.add_edge("start", leave[stops[0]], weight=trip["start"])
        for (a, b), run in zip(pairwise(stops), trip["run"], strict=True):
            base.add_edge(leave[a], (name, b, "arr"), weight=run)
            if not junction[b]:
                base.add_edge((name, b, "arr"), leave[b], weight=spec["defaults"]["dwell"])
            rank = (0, trip["start"], name) if a == stops[0] and junction[a] else (1,)
            users.setdefault(frozenset((a, b)), []).append((rank, leave[a], (name, b, "arr")))
    single = [users.get(frozenset(s["between"]), []) for s in spec["sections"] if s["tracks"] == 1]
    allowed = [
        [order for order in permutations(uses) if all(a[0] <= b[0] for a, b in pairwise(order))]
        for uses in single
    ]
    scores = []
    for plan in product(*allowed):
        graph = base.copy()
        for order in plan:
            for before, after in pairwise(order):
                graph.add_edge(before[2], after[1], weight=spec["defaults"]["clear"])
        if networkx.is_directed_acyclic_graph(graph):
            time = {}
            for node in networkx.topological_sort(graph):
                time[node] = max(
                    (time[u] + w for u, _, w in graph.in_edges(node, "weight")), default=0
                )
            ends = [time[name, trip["stops"][-1], "arr"] for name, trip in spec["trips"].items()]
            scores.append((max(ends), sum(ends)))
    return scores


def dispatch(spec, **options):
    return maxrail.plan_dispatch(network_from(json.dumps(spec)), **options)


def feasible_dispatch(spec, **options):
    try:
        return dispatch(spec, **options)
    except maxrail.InfeasibleError:
        assume(False)


@settings(max_examples=150)
@given(corridors())
def test_the_best_plan_is_the_best_of_all_listed(spec):
    scores = listed_scores(spec)
    if not scores:
        with pytest.raises(maxrail.InfeasibleError):
            dispatch(spec)
        return
    by_last, by_total = dispatch(spec, list_plans=True), dispatch(spec, objective="total")
    assert (by_last.last_arrival, sum(by_last.arrivals.values())) == min(scores)
    assert (sum(by_total.arrivals.values()), by_total.last_arrival) == min(s[::-1] for s in scores)
    assert [plan.last_arrival for plan in by_last.plans] == sorted(s[0] for s in scores)
    assert by_last.optimal and by_total.optimal


@settings(max_examples=60)
@given(corridors())
def test_the_energy_is_that_of_a_general_optimiser(spec):
    result = feasible_dispatch(spec)
    movement, total = movement_of(result)[0], 0
    for train in movement.layout.trains:
        events = slice(train.events.start, train.events.stop)
        earliest, latest, minimum = (
            np.array(values[events]) / 60_000
            for values in (movement.earliest, movement.latest, movement.layout.minimum)
        )
        length, minimum = np.array(movement.layout.length[events])[1:], minimum[1:]
        total += minimize(
            lambda t, s=length: np.sum(s**2 / np.maximum(np.diff(t), 1e-3)),
            earliest,
            bounds=list(zip(earliest, latest, strict=True)),
            constraints={"type": "ineq", "fun": lambda t, m=minimum: np.diff(t) - m},
            options={"ftol": 1e-11, "maxiter": 500},
        ).fun
    assert result.energy == pytest.approx(total, rel=1e-5)


BLOCKS = st.lists(
    st.tuples(
        st.sampled_from("01"), st.sampled_from((0, 1.5, 5, 9, 12)), st.sampled_from((0.2, 3, 11))
    ),
    min_size=1,
    max_size=3,
)


@settings(max_examples=120)
@given(corridors(), BLOCKS, st.booleans(), st.booleans(), st.sampled_from((1, 2.5, 7)))
def test_movements_are_safe_whatever_is_blocked(spec, blocks, announced, keep_plan, step):
    blocks = [(trip, start, start + lasts) for trip, start, lasts in blocks]
    result = feasible_dispatch(
        spec, blocks=blocks, announced=announced, keep_plan=keep_plan, step=step
    )
    inside = {}
    for name, trip in spec["trips"].items():
        stops = result.trips[name]
        assert [stop.at for stop in stops] == trip["stops"] and stops[0].time >= trip["start"]
        for (a, b), run in zip(pairwise(stops), trip["run"], strict=True):
            standing = {
                tick
                for blocked, start, end in blocks
                for tick in range(round(start * 10), round(end * 10))
                if blocked == name and a.time * 10 <= tick < b.arrival * 10 - 1
            }
            assert b.arrival - a.time >= run + len(standing) / 10 - 1e-4
            assert not any(n == name and start <= a.time < end - 1e-9 for n, start, end in blocks)
            assert b.earliest <= b.time <= b.latest
            if b is not stops[-1] and not spec["stations"][b.at]["junction"]:
                assert b.time - b.arrival >= spec["defaults"]["dwell"]
            inside.setdefault(frozenset((a.at, b.at)), []).append((a.time, b.arrival))
    for section in spec["sections"]:
        for first, second in combinations(sorted(inside.get(frozenset(section["between"]), [])), 2):
            assert section["tracks"] == 2 or second[0] >= first[1] + spec["defaults"]["clear"]
    assert result.energy <= result.energy_at_top_speed + 1e-6

    movement = movement_of(result)[0]
    for path in movement.paths:
        for (then, before, had), (now, event, left) in pairwise(path):
            covered = (had if event == before else 1) - left
            if movement.layout.length[event]:
                assert 0 <= covered * movement.layout.minimum[event] <= now - then + 1e-3
