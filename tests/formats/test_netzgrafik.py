"""Each quirk of Netzgrafik-Editor's JSON, in a small file. Figures are worked out by hand."""

import json

import pytest

import maxrail
from tests.formats.test_ordinary_files import ANY_TEXT
from tests.support import ROOT, processes_of, run, run_json

FAULTS = ROOT / "tests/faults/netzgrafik"
FREQUENCIES = [
    {"id": 30, "frequency": 30, "offset": 0},
    {"id": 60, "frequency": 60, "offset": 0},
    {"id": 120, "frequency": 120, "offset": 60},
]


class Plan:
    """Builds a Netzgrafik. A leg is its two nodes, its departure and its travel time."""

    def __init__(self):
        self.nodes, self.sections, self.trains = {}, [], []
        self.category = {
            "id": 1,
            "shortName": "IC",
            "fachCategory": "A",
            "minimalTurnaroundTime": 4,
        }

    def node(self, name):
        return self.nodes.setdefault(
            name,
            {
                "id": name,
                "betriebspunktName": name,
                "fullName": f"{name}ürich",
                "ports": [],
                "transitions": [],
                "connections": [],
                "connectionTime": 3,
                "trainrunCategoryHaltezeiten": {"A": {"haltezeit": 2}},
            },
        )

    def port(self, name):
        """Port ids start again at each node, as in older files."""
        ports = self.node(name)["ports"]
        ports.append({"id": len(ports), "trainrunSectionId": len(self.sections)})
        return len(ports) - 1

    def train(self, *legs, frequency=60, passes=(), **details):
        train = len(self.trains)
        self.trains.append(
            {"id": train, "name": "1", "categoryId": 1, "frequencyId": frequency, **details}
        )
        arrived = None
        for start, end, leaves, takes in legs:
            ports = self.port(start), self.port(end)
            if arrived is not None:
                self.node(start)["transitions"].append(
                    {"port1Id": ports[0], "port2Id": arrived, "isNonStopTransit": start in passes}
                )
            arrived = ports[1]
            times = {"sourceDeparture": leaves, "targetArrival": leaves + takes}
            times |= {"targetDeparture": 240 - leaves - takes, "sourceArrival": 240 - leaves}
            self.sections.append(
                {
                    "id": len(self.sections),
                    "trainrunId": train,
                    "sourceNodeId": start,
                    "targetNodeId": end,
                    "travelTime": {"time": takes, "consecutiveTime": 1},
                    **{key: {"time": t % 60, "consecutiveTime": t} for key, t in times.items()},
                }
            )
        return self

    def text(self, **metadata):
        document = {
            "nodes": list(self.nodes.values()),
            "trainrunSections": self.sections,
            "trainruns": self.trains,
            "metadata": {"trainrunCategories": [self.category], "trainrunFrequencies": FREQUENCIES},
        }
        document["metadata"] |= metadata
        return json.dumps(document, indent=1, ensure_ascii=False)


@pytest.fixture
def read(folder):
    def read(plan, **options):
        (folder / "plan.json").write_text(plan.text(), encoding="utf-8")
        return maxrail.build_graph(maxrail.load("plan.json", **options))

    return read


def three_stops(**options):
    return Plan().train(("A", "B", 5, 10), ("B", "C", 17, 8.5), **options)


def chain(graph):
    return [(p["kind"], p["min"], p["slack"]) for p in processes_of(graph)]


THREE_STOPS = [
    *(("run", 10, 0), ("dwell", 2, 0), ("run", 8.5, 0), ("turn", 4, 5)),
    *(("run", 8.5, 0), ("dwell", 2, 0), ("run", 10, 0), ("turn", 4, 6)),
]


def test_a_section_holds_both_directions(read):
    graph = read(three_stops())
    assert chain(graph) == THREE_STOPS
    assert (graph.lines[0].label, graph.lines[0].trains) == ("IC 1", 1)
    assert graph.stations[0].label == "Aürich"


def test_sections_may_point_either_way_and_come_in_any_order(read):
    plan = three_stops()
    swap = {"source": "target", "target": "source"}
    plan.sections[1] = {swap.get(k[:6], k[:6]) + k[6:]: v for k, v in plan.sections[1].items()}
    plan.sections.reverse()
    assert chain(read(plan)) in (THREE_STOPS, THREE_STOPS[4:] + THREE_STOPS[:4])


def test_a_file_with_no_ports(read):
    plan = three_stops()
    for node in plan.nodes.values():
        del node["ports"], node["transitions"]
    assert chain(read(plan)) == THREE_STOPS


def test_a_train_may_visit_a_node_twice_and_pass_another(read):
    legs = ("A", "B", 0, 5), ("B", "C", 7, 5), ("C", "B", 12, 5), ("B", "D", 19, 5)
    graph = read(Plan().train(*legs, passes="C", direction="one_way"))
    assert [name.split("/", 1)[1] for name in graph.event_ids] == [
        *("A/dep/out", "B/arr/out", "B/dep/out", "C/pass/out"),
        *("B#2/arr/out", "B#2/dep/out", "D/arr/out"),
    ]


def test_the_way_back_may_take_longer_and_the_clock_wins_over_the_travel_time(read):
    plan = Plan().train(("A", "B", 0, 75))
    plan.sections[0] |= {"backwardTravelTime": {"time": 140}, "targetDeparture": {"time": 37}}
    graph = read(plan)
    assert [run["min"] for run in processes_of(graph, "run")] == [75, 143]
    assert "Bürich to Aürich (143 min, not 140)" in graph.network.notes[0]


def test_the_offset_says_in_which_hour_a_two_hourly_train_runs(read):
    graph = read(
        Plan().train(("A", "B", 190, 10), frequency=120).train(("A", "B", 0, 9), frequency=30)
    )
    assert (graph.period, graph.event_facts(0)["time"], graph.event_count) == (120, 70, 4 + 16)
    assert [line.id for line in graph.lines] == ["IC1", "IC1-2"]


def test_a_turn_under_the_minimum_takes_the_next_departure(read):
    plan = Plan().train(("A", "B", 5, 22))
    assert read(plan).lines[0].trains == 1
    del plan.category["minimalTurnaroundTime"]
    graph = read(plan)
    assert graph.lines[0].trains == 2
    assert maxrail.check(graph, strict=True).passed


@pytest.mark.parametrize(("time", "lasts"), [("3", [5, 5]), (None, [5, 5]), (6, [65, 65])])
def test_a_connection_takes_the_first_departure_that_can_be_reached(read, time, lasts):
    plan = Plan().train(("A", "B", 0, 10)).train(("B", "C", 15, 10))
    plan.node("B").update(connectionTime=time, connections=[{"port1Id": 0, "port2Id": 1}])
    graph = read(plan)
    assert [p["min"] + p["slack"] for p in processes_of(graph, "transfer")] == lasts
    assert maxrail.check(graph).passed


def test_each_train_of_a_frequent_feeder_reaches_its_own_departure(read):
    plan = Plan().train(("A", "B", 0, 10), frequency=30).train(("B", "C", 12, 10))
    plan.node("B")["connections"] = [{"port1Id": 0, "port2Id": 1}]
    # Arrivals at :10 and :40 both reach the next :12. The other way, :48 misses the :50.
    lasts = [p["min"] + p["slack"] for p in processes_of(read(plan), "transfer")]
    assert sorted(lasts) == [32, 32, 62]


def test_hold_and_headway_apply_only_on_request(read):
    plan = Plan().train(("A", "B", 0, 10)).train(("B", "C", 15, 10))
    assert {p["kind"] for p in processes_of(read(plan))} == {"run", "turn"}
    graph = read(plan, hold=5, headway=2)
    assert [len(processes_of(graph, kind)) for kind in ("transfer", "headway")] == [2, 8]


def test_trains_that_swap_places_as_they_pass_a_node_get_no_headway_beyond_it(read):
    slow, fast = [("A", "B", 0, 10), ("B", "C", 10, 10)], [("A", "B", 4, 6), ("B", "C", 10, 6)]
    plan = Plan().train(*slow, passes="B", direction="one_way")
    graph = read(plan.train(*fast, passes="B", direction="one_way"), headway=2)
    assert [found.code for found in maxrail.check(graph).findings] == ["headway-conflict"]
    assert "overtake: Bürich - Cürich" in graph.assumptions[-1]


def test_a_broken_train_is_a_note_that_names_it(read):
    plan = three_stops().train(("C", "D", 0, 5), name="2")
    del plan.sections[2]["targetArrival"]
    graph = read(plan)
    assert chain(graph) == THREE_STOPS
    assert graph.network.notes[0].startswith("Left out IC 2 (line ")


def test_check_points_into_the_json(folder):
    text = Plan().train(("A", "B", 5, 10), ("B", "C", 16, 9), direction="one_way").text()
    (folder / "plan.json").write_text(text, encoding="utf-8")
    found = run_json("check", "plan.json", exit_code=1)["findings"][-1]
    assert (found["code"], found["shortfall"]) == ("short-dwell", 1)
    opening, time = text.splitlines()[found["line"] - 1 :][:2]
    assert (opening.strip(), time.strip()) == ('"sourceDeparture": {', '"time": 16,')


@pytest.mark.parametrize("way", ANY_TEXT)
def test_ordinary_files_give_the_same(folder, way):
    (folder / "plan.json").write_bytes(ANY_TEXT[way](three_stops().text()))
    assert chain(maxrail.build_graph(maxrail.load("plan.json"))) == THREE_STOPS


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda text: text[:-200], "not valid JSON"),
        (
            lambda text: text.replace('"targetNodeId": "C"', '"targetNodeId": 9'),
            "'9', which is no node",
        ),
        (lambda text: '{"trainruns": []}', "no trains"),
        (lambda text: '{"trainruns": ' + "[" * 5000, "Nesting"),
    ],
)
def test_a_broken_file_leaves_nothing_behind(folder, damage, complaint):
    (folder / "plan.json").write_text(damage(three_stops().text()), encoding="utf-8")
    result = run("import", "plan.json")
    assert (result.exit_code, complaint in result.stderr) == (2, True)
    assert [path.name for path in folder.iterdir()] == ["plan.json"]


def times_at(graph, station, kind):
    wanted = [n for n, name in enumerate(graph.event_ids) if f"/{station}/{kind}" in name]
    return sorted(graph.event_facts(event)["time"] % graph.period for event in wanted)


def test_a_connection_holds_both_ways():
    delay = "--train", "IR2", "--at", "Cedar", "--minutes", 6
    assert run_json("delay", FAULTS / "connection.json", *delay)["settling_time"] == 105


@pytest.mark.parametrize("ports", [(0, 1), (1, 0)])
def test_a_connection_of_one_way_trains_holds_the_way_that_they_run(read, ports):
    plan = Plan().train(("A", "B", 0, 10), direction="one_way")
    plan.train(("B", "C", 15, 10), direction="one_way")
    plan.node("B")["connections"] = [{"port1Id": ports[0], "port2Id": ports[1]}]
    assert [p["min"] + p["slack"] for p in processes_of(read(plan), "transfer")] == [5]


def test_odd_and_even_trains_alternate_whatever_their_consecutive_times():
    graph = maxrail.build_graph(maxrail.load(FAULTS / "two-hourly.json", headway=2))
    assert maxrail.check(graph).passed
    assert times_at(graph, "Ash", "dep") == [40, 100]
    # The arrivals at 55 and 115, mirrored.
    assert times_at(graph, "Birch", "dep") == [5, 65]


@pytest.mark.parametrize(
    ("place", "leaves_a", "leaves_b"),
    [((9, 0), 100, 5), ((2, 9), 100, 5), ((-9, 0), 40, 65), ((2, -9), 40, 65)],
)
def test_the_offset_holds_at_the_left_or_top_end(read, place, leaves_a, leaves_b):
    plan = Plan().train(("A", "B", 40, 15), frequency=120)
    plan.node("A").update(positionX=0, positionY=0)
    plan.node("B").update(positionX=place[0], positionY=place[1])
    graph = read(plan)
    assert (times_at(graph, "A", "dep"), times_at(graph, "B", "dep")) == ([leaves_a], [leaves_b])


def test_two_hourly_trains_of_the_swiss_demo_start_when_the_editor_saved_them(real_data):
    path = real_data / "netzgrafik/netzgrafik_demo_standalone_github.json"
    lines = path.read_text("utf-8").splitlines(keepends=True)
    starts = [way[0] for x in maxrail.load(path).lines if not x.every for way in (x.stops, x.back)]
    assert len(starts) == 10
    for stop in starts:
        text = "".join(lines[stop.position.line - 1 :])[stop.position.column - 1 :]
        saved, _ = json.JSONDecoder().raw_decode(text)
        assert (stop.dep.millis / 60_000 - saved["consecutiveTime"]) % 120 == 0


def test_no_halt_means_no_minimum_dwell():
    graph = maxrail.build_graph(maxrail.load(FAULTS / "no-halt.json"))
    assert [dwell["min"] for dwell in processes_of(graph, "dwell")] == [0, 0]
    assert maxrail.check(graph).passed


def test_a_non_stop_whose_two_times_differ_is_a_pass():
    graph = maxrail.build_graph(maxrail.load(FAULTS / "pass-times-differ.json"))
    assert (graph.lines[0].trains, times_at(graph, "Birch", "pass")) == (1, [9, 54])
    assert [run["min"] for run in processes_of(graph, "run")] == [4, 7, 10, 1]
    assert "R 1 does not stop at Birch" in graph.network.notes[0]


def test_nobody_changes_at_a_non_stop(read):
    plan = three_stops(passes="B").train(("B", "D", 20, 5))
    plan.node("B")["connections"] = [{"port1Id": 0, "port2Id": 2}]
    graph = read(plan, hold=60)
    assert processes_of(graph, "transfer") == []
    assert any("one of its trains does not stop there" in note for note in graph.network.notes)


def test_a_pass_is_never_after_the_next_stop(read):
    graph = read(Plan().train(("A", "B", 0, 9), ("B", "C", 5, 2), passes="B", direction="one_way"))
    assert [run["min"] for run in processes_of(graph, "run")] == [7, 0]


def test_what_only_a_broken_train_or_none_uses_does_not_refuse_the_file(read):
    plan = three_stops().train(("C", "D", 0, 5), name="2").train(("C", "E", 0, 5))
    plan.sections[2]["targetNodeId"] = "nowhere"
    plan.trains.pop()
    plan.node("E")["connectionTime"] = "soon"
    graph = read(plan, hold=3)
    assert chain(graph) == THREE_STOPS
    assert "Left out IC 2" in graph.network.notes[0]
    assert "1 section of no trainrun" in graph.network.notes[1]


def test_a_guessed_turn_makes_no_finding(read):
    plan = Plan().train(("A", "B", 4, 22))
    del plan.category["minimalTurnaroundTime"]
    graph = read(plan)
    assert (graph.lines[0].trains, maxrail.analyze(graph).verdict) == (1, "stable")
    assert maxrail.analyze(read(plan, turn=8)).verdict == "critical"


def test_assumptions_stay_with_the_written_file(folder):
    plan = three_stops(trainrunTimeCategoryId=1)
    plan.category = {"id": 1, "shortName": "IC", "sectionHeadway": 2}
    peak = {"id": 1, "dayTimeInterval": [{"from": 360, "to": 420}]}
    (folder / "plan.json").write_text(plan.text(trainrunTimeCategories=[peak]), encoding="utf-8")
    assert run("import", "plan.json").exit_code == 0
    said = " ".join(run_json("analyze", "net.yaml")["assumptions"])
    for phrase in (
        "no slack",
        "8 min to turn",
        "only at some hours",
        "headways are left",
        "stated connect",
    ):
        assert phrase in said


@pytest.mark.parametrize(("reference", "color"), [("OWN", "#1a2b3c"), ("EC", None)])
def test_a_line_has_its_category_s_colour_if_the_file_gives_one(folder, reference, color):
    plan = three_stops()
    plan.category["colorRef"] = reference
    text = plan.text(netzgrafikColors=[{"colorRef": "OWN", "color": "#1A2B3C"}])
    (folder / "plan.json").write_text(text, encoding="utf-8")
    assert maxrail.load("plan.json").lines[0].color == color


@pytest.mark.parametrize(("platforms", "edges", "passes"), [(0, 1, 1), (1, 2, 1), (1, 1, 0)])
def test_platforms_are_taken_on_request(folder, platforms, edges, passes):
    # Both directions stand at B from :29 to :31.
    plan = Plan().train(("A", "B", 19, 10), ("B", "C", 31, 10))
    plan.node("B")["perronkanten"] = edges
    (folder / "plan.json").write_text(plan.text(), encoding="utf-8")
    network = maxrail.import_timetable("plan.json", platforms=bool(platforms))
    assert maxrail.check(network).passed == passes
