"""Published results, and small networks against trying every placement in the file's own text."""

import random
from fractions import Fraction
from itertools import product
from math import inf

import pytest

import maxrail
from maxrail.formats.yaml.writer import network_text
from tests.support import case_path, graph_from, network_from, run, run_json, words


def plan(name, **options):
    return maxrail.plan_fleet(maxrail.load(case_path(name)), **options)


def cycle_time_of(text):
    try:
        return maxrail.cycle_time(graph_from(text)).value
    except maxrail.DeadlockError:
        return inf


@pytest.mark.parametrize(("trains", "best"), [(3, 8), (4, 4), (5, 3), (6, "8/3"), (7, 2)])
def test_the_best_use_of_trains_on_two_stations(trains, best):
    step = plan("two-stations-matrix", trains=trains).steps[-1]
    assert (step.trains, step.cycle_time, step.optimal) == (trains, Fraction(best), True)
    assert plan("two-stations-matrix", target=Fraction(best)).steps[-1].trains == trains


def test_the_fifth_train_goes_between_the_stations_and_the_sixth_on_the_loop_at_s2():
    _, fifth, sixth = plan("two-stations-matrix", add=2).steps
    assert fifth.added in ({"S1 > S2": 1}, {"S2 > S1": 1})
    assert sixth.added in ({"S1 > S2": 1, "S2 > S2": 1}, {"S2 > S1": 1, "S2 > S2": 1})
    steps = plan("two-stations", add=2).steps
    assert [(step.cycle_time, step.added) for step in steps] == [
        (4, {}),
        (3, {"inner": 1}),
        (Fraction(8, 3), {"inner": 1, "east": 1}),
    ]


def test_too_few_trains_for_any_placement():
    with pytest.raises(maxrail.InfeasibleError, match="2 trains deadlocks"):
        plan("two-stations-matrix", trains=2)


@pytest.mark.parametrize("first", ["A", "{at: A, dep: 0}"])
def test_a_train_on_a_frequent_line_is_not_a_token_on_each_copy(first):
    line = f"{{trains: 4, every: 15, turn: 5, stops: [{first}, B], run: 40}}"
    text = f"period: 60\nlines: {{L: {line}}}"
    steps = maxrail.plan_fleet(network_from(text), add=2).steps
    assert [(step.trains, step.cycle_time) for step in steps] == [(4, 90), (5, 72), (6, 60)]


@pytest.mark.parametrize("name", ["helsinki-turku", "helsinki-turku-events"])
def test_single_track_is_the_limit_between_helsinki_and_turku(name):
    result = plan(name, add=2)
    assert result.steps[-1].cycle_time == 54
    if name == "helsinki-turku":
        assert result.floor_reason.startswith("Track is the limit: the circuit Salo - Turku")
        with pytest.raises(maxrail.InfeasibleError, match="No number of trains"):
            plan(name, target=53)


def test_one_train_on_the_shared_run_beats_one_on_each_tied_circuit():
    text = """
        processes:
          - {from: b, to: c, min: 5, tokens: 1}
          - {from: c, to: a, min: 5, tokens: 0, kind: transfer}
          - {from: b, to: d, min: 5, tokens: 1}
          - {from: d, to: a, min: 5, tokens: 0, kind: transfer}
          - {from: a, to: b, min: 2, tokens: 0, name: shared}
    """
    step = maxrail.plan_fleet(network_from(text), add=1).steps[-1]
    assert (step.cycle_time, step.added) == (6, {"shared": 1})


def random_matrix(draw):
    """Each returns a text with a field for each place, the trains there now, and the least."""
    ends = draw.sample(list(product("abc", repeat=2)), 4)
    rows = [
        f"{{{{from: {a}, to: {b}, min: {draw.choice((6, 6, 12, 5))}, tokens: {{}}}}}}"
        for a, b in ends
    ]
    rows += [f"{{{{from: {b}, to: {a}, min: 1, tokens: 1, kind: transfer}}}}" for a, b in ends[:2]]
    return f"processes: [{', '.join(rows)}]", [1] * 4, 0


def random_lines(draw, timed):
    lines = []
    for number, far in enumerate("ABB"):
        first = f"{{{{at: X, dep: {draw.randrange(0, 60, 5)}}}}}" if timed else "X"
        lines.append(
            f"{number}: {{{{trains: {{}}, every: {draw.choice((20, 30, 60))}, turn: 2, "
            f"stops: [{first}, M{number}, {far}], run: [{draw.choice((8, 20, 35))}, 3]}}}}"
        )
    ties = draw.sample(
        ["{{at: X, from: 0, to: 1}}", "{{at: X, from: 1, to: [0, 2]}}", "{{at: B}}"], 2
    )
    track = "sections: [{{between: [M0, A], tracks: 1}}]" if draw.random() < 0.5 else ""
    text = (
        f"period: 60\nlines: {{{{{', '.join(lines)}}}}}\nconnections: [{', '.join(ties)}]\n{track}"
    )
    return text, [2, 2, 2], 1


def random_lists(draw):
    runs = [draw.choice((4, 6, 9)) for _ in range(4)]
    text = (
        f"lines: {{{{a: {{{{stops: [X, A], run: {runs[:2]}, trains: [{{}}, {{}}]}}}}, "
        f"b: {{{{stops: [X, B], run: {runs[2:]}, trains: [{{}}, {{}}]}}}}}}}}\n"
        f"connections: [{{{{at: X}}}}]"
    )
    return text, [1] * 4, 0


KINDS = {
    "processes": random_matrix,
    "lists": random_lists,
    "timetable": lambda draw: random_lines(draw, True),
    "counts": lambda draw: random_lines(draw, False),
}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["processes", "lists", "counts"])
def test_fleet_equals_trying_every_placement(kind, seed):
    text, now, least = KINDS[kind](random.Random(seed))
    most = sum(now) + 2
    tried = {
        counts: cycle_time_of(text.format(*counts))
        for counts in product(range(least, most + 1), repeat=len(now))
        if sum(counts) <= most
    }
    if None in tried.values():
        pytest.fail("the generator must make a circuit")
    network = network_from(text.format(*now))
    for options, allowed in (
        ({"add": 2}, [c for c in tried if all(a >= b for a, b in zip(c, now, strict=True))]),
        ({"trains": most}, list(tried)),
    ):
        result = maxrail.plan_fleet(network, **options)
        for step in result.steps:
            best = min(tried[counts] for counts in allowed if sum(counts) == step.trains)
            assert (step.cycle_time, step.optimal) == (None if best == inf else best, True)
        assert cycle_time_of(network_text(result.network)) == result.steps[-1].cycle_time
        assert len(result.network.lines) == len(network.lines)

    target = min(tried.values())
    last = maxrail.plan_fleet(network, target=target).steps[-1]
    assert last.trains == min(sum(counts) for counts in tried if tried[counts] <= target)
    assert last.cycle_time <= target


def test_a_run_on_single_track_never_gets_a_train():
    network = network_from("""
        lines: {L: {stops: [A, B, C], run: [10, 4], trains: [1, 0, 0, 0]}}
        sections: [{between: [B, C], tracks: 1}]
    """)
    result = maxrail.plan_fleet(network, add=4)
    assert (result.steps[-1].cycle_time, result.floor) == (8, 8)
    assert cycle_time_of(network_text(result.network)) == 8


def test_a_turn_between_one_way_lines_takes_a_train_by_skipping_a_departure():
    network = network_from("""
        period: 60
        lines:
          out: {every: 30, return: none, stops: [{at: A, dep: 0}, {at: B, arr: 25}]}
          back: {every: 30, return: none, stops: [{at: B, dep: 28}, {at: A, arr: 53}]}
        connections:
          - {at: B, from: out, to: back, kind: turn}
          - {at: A, from: back, to: out, kind: turn}
    """)
    result = maxrail.plan_fleet(network, add=1)
    assert [(step.trains, step.cycle_time) for step in result.steps] == [
        (2, 50),
        (3, Fraction(100, 3)),
    ]
    assert sum(connection.skip for connection in result.network.connections) == 1


def test_trains_placed_afresh_move_only_where_that_helps():
    # An hour needs four trains from Madrid to Córdoba and back, and three on four other tracks.
    result = plan("spain", target=60)
    assert (result.trains, result.steps[-1].trains) == (24, 30)
    assert min(result.steps[-1].added.values()) > 0
    assert maxrail.cycle_time(result.network).value <= 60


def test_an_answer_cut_short_is_marked():
    assert not plan("spain", add=3, time_limit=0).steps[-1].optimal
    assert "not proven" in words(run("fleet", case_path("spain"), "--time-limit", 0).stdout)


def test_the_command_writes_the_fleet_that_it_reports(folder):
    steps = run_json("fleet", case_path("intercity"), "--add", 2, "-o", "more.yaml")["steps"]
    assert [(step["trains"], step["optimal"]) for step in steps] == [
        (99, True),
        (100, True),
        (101, True),
    ]
    assert run_json("analyze", "more.yaml")["cycle_time_exact"] == steps[-1]["cycle_time_exact"]
    assert run("fleet", case_path("helsinki-turku"), "--target", 50).exit_code == 1
    assert run("fleet", case_path("helsinki-turku"), "--add", 1, "--trains", 9).exit_code == 2
