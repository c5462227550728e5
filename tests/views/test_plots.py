import json
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import maxrail
from maxrail.analysis.places.corridor import corridor_along, corridor_via
from maxrail.analysis.places.geography import geography_of
from maxrail.views.plots import delay, network, recovery
from maxrail.views.plots.style import house_style
from maxrail.views.scenes.diagram import diagram_scene
from tests.support import case, case_path, graph_from, run

NAME = "$x^$ <b>"
NAMED = json.dumps(
    {
        "name": NAME,
        "period": 60,
        "lines": {NAME: {"stops": [{"at": NAME, "dep": 0}, "B"], "run": [20]}},
        "trips": {NAME: {"stops": [NAME, "B"], "run": [20]}},
    }
)
COMMANDS = [
    ["analyze"],
    ["delay", "--train", NAME],
    ["delay", "--train", NAME, "--dispatch"],
    ["recovery"],
    ["simulate", "--runs", 2],
    ["fleet"],
    ["dispatch"],
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_user_text_is_drawn_as_it_is(folder, command):
    assert run(*command, "-", "--plot", "plot.svg", stdin=NAMED).exit_code == 0
    ElementTree.parse("plot.svg")
    assert "$x^$ &lt;b&gt;" in (folder / "plot.svg").read_text("utf-8")


@pytest.mark.parametrize(("name", "start"), [("plot.png", b"\x89PNG"), ("plot.PDF", b"%PDF")])
def test_the_format_follows_the_name(folder, name, start):
    run("analyze", case_path("two-stations-matrix"), "--plot", name)
    assert (folder / name).read_bytes().startswith(start)
    assert run("analyze", case_path("shuttle"), "--plot", name).exit_code == 2
    assert run("analyze", case_path("shuttle"), "--plot", "plot.gif").exit_code == 2


@pytest.mark.parametrize(
    ("command", "text", "exit_code"),
    [
        (["analyze"], "matrices: {1: [[3]]}", 0),
        (["analyze"], "{events: [a, b, c], processes: [{from: a, to: a, min: 1, tokens: 0}]}", 1),
        (["delay", "--event", "x1"], "matrices: {1: [[3]]}", 0),
        (["delay", "--event", "a", "--minutes", 0], "events: [a]", 0),
        (["recovery"], "events: [a]", 0),
        (["simulate", "--runs", 1], "events: [a]", 0),
    ],
)
def test_the_barest_networks_can_be_drawn(folder, command, text, exit_code):
    assert run(*command, "-", "--plot", "plot.png", stdin=text).exit_code == exit_code
    assert (folder / "plot.png").stat().st_size > 1000


@pytest.mark.parametrize("plot", [network, delay], ids=["map", "diagram"])
def test_no_label_covers_another(plot):
    graph = case("intercity")
    result = (
        maxrail.analyze(graph)
        if plot is network
        else maxrail.propagate(graph, {"1/AMS/dep/out": 25})
    )
    with house_style():
        figure = plot.draw(graph, result)
        renderer = FigureCanvasAgg(figure).get_renderer()
        boxes = [
            (text.get_text(), text.get_window_extent(renderer)) for text in figure.axes[0].texts
        ]
    assert len(boxes) > 25
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []


def test_the_corridor_follows_the_critical_circuit_to_the_ends_of_its_line():
    graph = case("helsinki-turku")
    places = geography_of(graph)
    corridor = corridor_along(graph, places, maxrail.analyze(graph).critical_circuit.processes)
    assert [places.names[place] for place in corridor.distance] == [
        "Helsinki",
        "Karjaa",
        "Salo",
        "Turku",
    ]
    assert len(corridor.single_track) == 2


def test_a_one_way_train_runs_its_own_way_and_wraps_at_the_periods_edge():
    graph = graph_from("""
        period: 60
        lines: {L: {return: none, stops: [{at: C, dep: 50}, B, A], run: [10, 20]}}
    """)
    places = geography_of(graph)
    scene = diagram_scene(graph, places, corridor_via(graph, places, ["A", "C"]), (0, 3_600_000))
    left, _, right, _ = scene.frame
    assert [row.name for row in scene.rows] == ["A", "B", "C"]
    before, after = (trace.points for trace in scene.traces)
    assert before[0][0] < left < before[-1][0] and after[0][0] < right < after[-1][0]
    assert (after[0][1], after[-1][1]) == (scene.rows[2].y, scene.rows[0].y)


def scene_along(text, via):
    graph = graph_from(text)
    places = geography_of(graph)
    return diagram_scene(graph, places, corridor_via(graph, places, via), (0, 3_600_000))


def test_on_a_ring_no_train_jumps_across_the_diagram():
    scene = scene_along(
        "{period: 60, lines: {R: {stops: [{at: B, dep: 0}, C, A, B], run: [10, 10, 10]}}}", "ABC"
    )
    heights = [row.y for row in scene.rows]
    assert [row.name for row in scene.rows] == ["A", "B", "C", "A"]
    ways = {tuple(dict.fromkeys(heights.index(y) for _, y in t.points)) for t in scene.traces}
    assert ways == {(1, 2, 3), (0, 1)}


def test_a_train_from_end_to_end_makes_no_ring():
    text = """
        period: 60
        lines:
          Slow: {stops: [{at: A, dep: 0}, B, C], run: [10, 10]}
          Fast: {stops: [{at: A, dep: 30}, C], run: [15]}
    """
    assert [row.name for row in scene_along(text, "ABC").rows] == ["A", "B", "C"]


def test_trains_cross_only_where_sections_meet_and_there_is_room():
    text = """
        period: 60
        stations: {A: a, B: b, C: c, D: {junction: true}, E: {platforms: 1}, F: f}
        lines: {L: {return: none, stops: [{at: A, dep: 0}, B, C, D, E, F], run: [5, 5, 5, 5, 5]}}
        sections: [{between: [A, C, D, E, F], tracks: 1}]
    """
    loops = [row.loop for row in scene_along(text, "AF").rows]
    assert loops == [None, False, True, False, False, None]


def test_the_heat_map_names_lines_and_stations():
    graph = case("branch")
    with house_style():
        axes = recovery.draw(graph, maxrail.recovery(graph)).axes[0]
    stations = {label.get_text() for label in axes.get_yticklabels()}
    assert {"Hubley", "Birch"} <= stations <= {station.label for station in graph.stations}
    assert [label.get_text() for label in axes.child_axes[1].get_yticklabels()] == [
        "IC",
        "RB",
        "RE",
    ]
