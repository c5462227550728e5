"""`delay --dispatch`, against worked cases, trying every order, and a referee."""

import json
import random
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import pytest
import yaml

import maxrail
from tests.planning.dispatch.referee import Run, Stand, clashes, line_movements
from tests.support import case, case_path, graph_from, run, run_json, words

LET_IT_GO = ("delay", case_path("let-it-go"), "--train", "X", "--minutes", 20)


def test_keeping_the_order_makes_arrivals_39_late_and_says_so():
    result = run_json(*LET_IT_GO)
    assert (result["arrival_delay"], "dispatch" in result) == (39, False)
    assert result["assumptions"][-1].startswith("Trains keep their order.")
    assert "Trains keep their order. --dispatch" in words(run(*LET_IT_GO).stdout)


def test_letting_y_go_first_makes_them_23_late():
    result = run_json(*LET_IT_GO, "--dispatch")
    plan = result["dispatch"]
    assert (result["arrival_delay"], plan["kept_arrival_delay"], plan["optimal"]) == (23, 39, True)
    (change,) = plan["changes"]
    assert [change[key] for key in ("resource", "first", "second", "time")] == [
        "A - B",
        "Y",
        "X",
        492,
    ]
    assert [(late["event"], late["delay"], late["cause_kind"]) for late in result["delays"]] == [
        ("X/A/dep/out", 23, "meet"),
        ("X/B/arr/out", 23, "run"),
    ]


def test_the_instructions_say_who_goes_first_and_what_that_saves():
    text = words(run(*LET_IT_GO, "--dispatch").stdout)
    assert "Line X to B leaves A 20 min late" in text
    assert "23 min late in all, not 39. That saves 16 min. No order is better." in text
    assert "8:12 Line Y to A Line X to B B - A" in text
    assert "keep their order" not in text


def test_a_small_delay_is_best_left_alone():
    result = maxrail.dispatch_delay(case("let-it-go"), {"X/A/dep/out": 3})
    assert (result.outcome.arrival_delay, result.changes, result.optimal) == (3 + 2, (), True)


def test_with_no_time_the_order_is_kept_and_not_called_the_best():
    result = run_json(*LET_IT_GO, "--dispatch", "--time-limit", 0)
    assert (result["arrival_delay"], result["dispatch"]["optimal"]) == (39, False)
    assert result["dispatch"]["bound"] == 20


def test_a_network_with_no_shared_track_has_nothing_to_change():
    result = maxrail.dispatch_delay(case("shuttle"), {case("shuttle").event_ids[0]: 12})
    assert (result.outcome, result.optimal) == (result.kept, True)
    assert "no order to change" in result.notes[0]


OVERTAKING = """
period: 120
defaults: {headway: 2, clear: 1}
stations: {A: , B: {platforms: %d}, C: }
lines:
  R: {return: none, stops: [{at: A, dep: 0}, {at: B, arr: 10, dep: 11, dwell: 1}, {at: C, arr: 41}]}
  X: {return: none, stops: [{at: A, dep: 30}, {at: B, pass: 35}, {at: C, arr: 45}]}
"""


@pytest.mark.parametrize(("platforms", "delay"), [(2, 20 + 26), (1, 20 + 20 + 18)])
def test_an_express_overtakes_only_where_there_is_a_platform(platforms, delay):
    # With one platform R could wait at A until 32, but that costs 2 * 32.
    result = maxrail.dispatch_delay(graph_from(OVERTAKING % platforms), {"R/A/dep/out": 20})
    assert (result.outcome.arrival_delay, result.optimal) == (delay, True)


def test_a_delay_that_stays_for_ever_is_followed_but_not_called_the_best():
    graph = graph_from("""
        period: 40
        lines: {S: {stops: [{at: A, dep: 0}, {at: B, arr: 20}], return: {dep: 20}}}
        sections: [{between: [A, B], tracks: 1}]
    """)
    result = maxrail.dispatch_delay(graph, {"S/A/dep/out": 4})
    assert (result.outcome.lasting_delay, result.changes, result.optimal) == (4, (), False)


def tiny_network(draw):
    """Three one-way trains on A - B - C, timed so that the referee finds no fault."""
    while True:
        spec = {
            "period": 600,
            "defaults": {"clear": draw.choice((0, 1, 2))} | draw.choice(({}, {"headway": 2})),
            "stations": {"A": None, "B": {"platforms": draw.choice((1, 2, 2, 3))}, "C": None},
            "sections": [{"between": [*e], "tracks": draw.choice((1, 1, 2))} for e in ("AB", "BC")],
            "lines": {},
        }
        runs, stands = [], []
        for line in "XYZ":
            a, b, c = draw.choice(("ABC", "CBA"))
            dep = draw.randint(0, 40)
            arr = dep + draw.randint(4, 10)
            onward = arr + draw.choice((1, 1, 4))
            end = onward + draw.randint(4, 10)
            stops = [
                {"at": a, "dep": dep},
                {"at": b, "arr": arr, "dep": onward, "dwell": 1, "run": arr - dep - 1},
                {"at": c, "arr": end, "run": end - onward},
            ]
            spec["lines"][line] = {"return": "none", "stops": stops}
            runs += [Run(line, a, b, dep, arr), Run(line, b, c, onward, end)]
            stands.append(Stand(line, b, arr, onward))
        feeder, receiver = draw.sample(stands, 2)
        if 1 <= receiver.leaves - feeder.arrives <= 15:
            spec["connections"] = [{"at": "B", "from": feeder[0], "to": receiver[0], "time": 1}]
        # With no time to clear, the timetable itself still keeps its trains a minute apart.
        strict = spec["defaults"] | {"clear": spec["defaults"]["clear"] or 1}
        if not any(clashes(spec | {"defaults": strict}, runs, stands)):
            return spec


def every_order(spec, late, minutes, max_wait):
    """For each order that can be run: the arrival delay, and how many pairs change places."""
    clear, headway = spec["defaults"]["clear"], spec["defaults"].get("headway")
    due, always, legs = {}, [], {"AB": [], "BC": []}
    for line, details in spec["lines"].items():
        first, middle, last = details["stops"]
        times = first["dep"], middle["arr"], middle["dep"], last["arr"]
        due |= {(line, point): time for point, time in enumerate(times)}
        for point, least in enumerate((middle["run"], 1, last["run"])):
            always.append(((line, point), (line, point + 1), least, None))
        for point, leg in zip(
            (0, 2), ("AB", "BC")[:: 1 if first["at"] == "A" else -1], strict=True
        ):
            legs[leg].append((line, point))
    for link in spec.get("connections", ()):
        limit = None if max_wait is None else due[link["to"], 2] + max_wait
        always.append(((link["from"], 1), (link["to"], 2), 1, limit))

    def on_track(order, tracks):
        arcs, swapped = [], 0
        for (a, p), (b, q) in combinations(order, 2):
            following = p == q and headway is not None
            if following:
                arcs += [((a, p + n), (b, q + n), headway, None) for n in (0, 1)]
            elif tracks == 1:
                arcs.append(((a, p + 1), (b, q), clear, None))
            swapped += (following or tracks == 1) and due[a, p] > due[b, q]
        return arcs, swapped

    def on_platform(order):
        arcs = [((a, 2), (b, 1), clear, None) for a, b in pairwise(order)]
        return arcs, sum(due[a, 1] > due[b, 1] for a, b in combinations(order, 2))

    choices = [
        [on_track(order, section["tracks"]) for order in permutations(uses)]
        for section, uses in zip(spec["sections"], legs.values(), strict=True)
    ]
    # Of three trains on two platforms, two share one.
    sharing = 4 - spec["stations"]["B"]["platforms"]
    choices.append([on_platform(order) for order in permutations("XYZ", sharing)])
    for plan in product(*choices):
        arcs = always + [arc for part, _ in plan for arc in part]
        at_once = [arc[:2] for arc in arcs if arc[2] == 0]
        if not nx.is_directed_acyclic_graph(nx.DiGraph(at_once)):
            continue  # The trains would pass through one another.
        ready = due | {(late, 0): due[late, 0] + minutes}
        times = ready
        for _ in range(2 * len(due)):
            before, times = times, dict(ready)
            for source, target, least, limit in arcs:
                if limit is None or before[source] + least <= limit:
                    times[target] = max(times[target], before[source] + least)
            if times == before:
                delay = sum(times[event] - due[event] for event in due if event[1] % 2)
                yield delay, sum(swapped for _, swapped in plan)
                break


@pytest.mark.parametrize("seed", range(60))
def test_the_plan_equals_trying_every_order(seed):
    draw = random.Random(seed)
    spec = tiny_network(draw)
    late = min("XYZ", key=lambda line: spec["lines"][line]["stops"][0]["dep"])
    minutes, max_wait = draw.choice((6, 12, 20, 30)), draw.choice((None, None, 3))
    graph, event = (
        graph_from(json.dumps(spec)),
        f"{late}/{spec['lines'][late]['stops'][0]['at']}/dep/out",
    )
    result = maxrail.dispatch_delay(graph, {event: minutes}, max_wait=max_wait)
    delay, swapped = min(every_order(spec, late, minutes, max_wait))
    assert result.bound <= delay <= result.outcome.arrival_delay <= result.kept.arrival_delay
    assert result.optimal or (max_wait and "connections" in spec)
    if result.optimal:
        assert result.outcome.arrival_delay == delay
        if spec["stations"]["B"]["platforms"] != 2:
            assert len(result.changes) == swapped
    if max_wait is None:
        assert not list(clashes(spec, *line_movements(graph, [0], result.outcome.delays)))


BRANCH = yaml.safe_load(case_path("branch").read_text("utf-8"))


@pytest.mark.parametrize("minutes", [7, 15])
@pytest.mark.parametrize(
    "event",
    ["RB/HUB/dep/out", "RB/SEA/dep/back", "RB/BIR/dep/back", "RE/ALD/dep/out", "IC/WES/dep/out"],
)
def test_no_two_trains_meet_on_a_single_track_with_loops_of_two_platforms(event, minutes):
    graph = case("branch")
    result = maxrail.dispatch_delay(graph, {event: minutes})
    assert result.optimal and result.outcome.settles
    assert result.outcome.arrival_delay <= result.kept.arrival_delay
    runs, stands = line_movements(graph, range(-3, 8), result.outcome.delays)
    assert not list(clashes(BRANCH, runs, stands))
    from_branch = [r.arrives for r in runs if (r.start, r.end) == ("ALD", "JCT")]
    to_eastwick = [r.leaves for r in runs if (r.start, r.end) == ("JCT", "EAS")]
    assert min(abs(a - b) for a, b in product(from_branch, to_eastwick)) >= 1.5


def test_the_referee_sees_a_delay_that_nobody_waits_for():
    graph = case("branch")
    runs, stands = line_movements(graph, range(3))
    assert not list(clashes(BRANCH, runs, stands))
    runs = [
        r._replace(arrives=r.arrives + 5) if r.train == ("RB/JCT/pass/out", 1) else r for r in runs
    ]
    assert [fault[0] for fault in clashes(BRANCH, runs, stands)] == ["single track"]


def test_the_plot_shows_both_outcomes(tmp_path):
    assert run(*LET_IT_GO, "--dispatch", "--plot", tmp_path / "both.svg").exit_code == 0
    text = (tmp_path / "both.svg").read_text("utf-8")
    assert "Keeping the order" in text and "As it runs" in text and "saves 16 min" in text


def test_an_order_that_only_listed_processes_keep_is_not_called_the_best():
    graph = graph_from("""
        period: 60
        events: {a: {time: 0}, b: {time: 5}}
        processes: [{from: a, to: b, min: 3, kind: headway}]
    """)
    result = maxrail.dispatch_delay(graph, {"a": 10})
    assert (result.outcome.total_delay, result.optimal) == (10 + 8, False)
    assert result.notes[0].startswith("1 listed process keeps trains in order")
