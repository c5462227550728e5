import random
from fractions import Fraction

import networkx
import pytest

import maxrail
from tests.support import LINTIM_FILES, ROOT, processes_of, run, run_json, write_files

FAULTS = ROOT / "tests/faults/lintim"


def graph_of(folder, changes=None, **options):
    write_files(folder, LINTIM_FILES | (changes or {}))
    return maxrail.build_graph(maxrail.load(folder, **options))


def rows(graph):
    keys = ("kind", "from", "to", "min", "tokens", "slack")
    return [tuple(process[key] for key in keys) for process in processes_of(graph)]


def test_activities_become_processes(tmp_path):
    assert rows(graph_of(tmp_path)) == [
        ("run", "1", "2", 18, 1, 2),
        ("turn", "2", "3", 4, 0, 1),
        ("run", "3", "4", 20, 0, 0),
        ("headway", "1", "3", 3, 1, 22),
        ("headway", "3", "1", 3, 0, 32),
    ]


@pytest.mark.parametrize(("hold", "held"), [(14, 0), (15, 1)])
def test_hold_keeps_the_transfers_scheduled_that_short(tmp_path, hold, held):
    assert len(processes_of(graph_of(tmp_path, hold=hold), "transfer")) == held


def test_a_lower_stated_minimum_wins_over_the_supplement(tmp_path):
    runs = processes_of(graph_of(tmp_path, supplement="5%"), "run")
    assert [run["min"] for run in runs] == [18, Fraction(20 * 60_000 * 100 // 105, 60_000)]


def test_an_activity_just_under_its_lower_bound_has_negative_slack(tmp_path):
    graph = graph_of(tmp_path, {"Activities.csv": '1; "drive"; 1; 2; 22; 25'})
    assert rows(graph) == [("run", "1", "2", 22, 1, -2)]


def test_the_lintim_layout_with_tenths_of_a_minute_and_a_missing_include(tmp_path):
    write_files(
        tmp_path,
        {
            "basis/Config.cnf": 'setting-name; setting-value\ninclude; "../Global.cnf"\n'
            "period_length; 600\ntime_units_per_minute; 10",
            "basis/Stop.giv": '# id; short; long\n7; "A"; "Aston; North"; 0; 0\n8; B; Bray; 1; 1',
            "timetabling/Events-periodic.giv": '1; "departure"; 7; 1; 0; >; 1\n'
            '2; "arrival"; 8; 1; 0; >; 1',
            "timetabling/Activities-periodic.giv": '1; "drive"; 1; 2; 25; 40; 0.0',
            "timetabling/Timetable-periodic.tim": "1; 0\n2; 30",
        },
    )
    graph = maxrail.build_graph(maxrail.load(tmp_path))
    assert rows(graph) == [("run", "1", "2", Fraction(5, 2), 0, Fraction(1, 2))]
    assert [station.name for station in graph.stations] == ["Aston; North", "Bray"]
    assert any("Global.cnf', which is missing" in note for note in graph.assumptions)


@pytest.mark.parametrize("odd_row", ["", "# remark", ";;;;;", '0; "a;b"; 1; 2; 1; 2'])
def test_a_long_table_reads_the_same_with_an_odd_row_and_keeps_its_positions(tmp_path, odd_row):
    table = ['1; "drive"; 1; 2; 18; 22'] * 200
    table.insert(150, odd_row)
    graph = graph_of(tmp_path, {"Activities.csv": "\n".join(table)})
    assert rows(graph) == [("run", "1", "2", 18, 1, 2)] * 200
    with pytest.raises(maxrail.InputError, match=r"Activities.csv:202:16: '9'"):
        graph_of(tmp_path, {"Activities.csv": "\n".join([*table, '1; "drive"; 1; 9; 1; 2'])})
    with pytest.raises(maxrail.InputError, match=r"Activities.csv:151:16: '9'"):
        graph_of(tmp_path, {"Activities.csv": "\n".join([*table[:150], '1; "drive"; 1; 9; 1; 2'])})


def test_timetable_picks_among_several(tmp_path):
    other = {"OtherTimetable.csv": "1; 50\n2; 8\n3; 15\n4; 35"}
    with pytest.raises(maxrail.InputError, match="Pick one with `timetable`"):
        graph_of(tmp_path, other)
    assert rows(graph_of(tmp_path, timetable="OtherTimetable.csv"))[0][-1] == 0


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"Timetable.csv": "1; 50\n2; 10"}, "misses 2 of the 4 events"),
        ({"Config.csv": "ptn_name; X"}, "The period is missing"),
        ({"Activities.csv": '1; "drive"; 1; 9; 1; 2'}, "Activities.csv:1:16: '9' is not in the"),
        ({"Activities.csv": '1; "drive"; 1; 2; x; 2'}, "Activities.csv:1:19: 'x' is not a number"),
        ({"Activities.csv": '22; 18; 2; 1; "drive"; 1'}, "No row is an activity of type"),
        ({"Activities.csv": ""}, "No row is an activity of type"),
        ({"Events.csv": "1; departure"}, "It needs 4"),
    ],
)
def test_a_broken_folder_says_where(tmp_path, changes, complaint):
    with pytest.raises(maxrail.InputError, match=complaint):
        graph_of(tmp_path, changes)


@pytest.mark.parametrize(
    ("source", "hold", "processes", "cycle_time", "margin", "verdict"),
    [
        ("swiss-long-distance", None, 4294, 36, 7, "stable"),
        ("swiss-long-distance", 3, 4377, Fraction(340, 3), Fraction(5, 9), "stable"),
        ("swiss-long-distance", 5, 4687, Fraction(598, 5), Fraction(1, 22), "stable"),
        ("swiss-long-distance", 120, 18567, 120, 0, "critical"),
        ("athens-metro", None, 1286, None, None, "no-circuit"),
    ],
)
def test_real_timetables(real_data, source, hold, processes, cycle_time, margin, verdict):
    graph = maxrail.build_graph(maxrail.load(real_data / "lintim" / source, hold=hold))
    result = maxrail.analyze(graph)
    assert (graph.process_count, result.cycle_time) == (processes, cycle_time)
    assert (result.margin, result.verdict) == (margin, verdict)


def test_the_margin_of_the_athens_metro_is_just_what_its_departures_can_lose(real_data):
    graph = maxrail.build_graph(maxrail.load(real_data / "lintim/athens-metro", hold=10))
    result = maxrail.analyze(graph)
    assert (graph.process_count, result.cycle_time) == (2136, Fraction(196, 5))
    peer = graph.to_networkx()

    def too_slow(loss):
        def spare(_, end, parallel):
            lost = loss * (peer.nodes[end]["kind"] == "departure")
            return min(process.get("slack", 0) for process in parallel.values()) - lost

        return networkx.negative_edge_cycle(peer, weight=spare)

    assert result.verdict == "stable"
    assert (too_slow(result.margin), too_slow(result.margin + Fraction(1, 10**6))) == (False, True)


@pytest.mark.parametrize("method", ["karp", "power"])
def test_the_dense_methods_agree_on_the_swiss_timetable(real_data, method):
    graph = maxrail.build_graph(maxrail.load(real_data / "lintim/swiss-long-distance", hold=3))
    assert maxrail.cycle_time(graph, method=method).value == Fraction(340, 3)


def test_the_configuration_names_the_files():
    report = run_json("check", FAULTS / "file-names", exit_code=1)
    errors = [found for found in report["findings"] if found["severity"] == "error"]
    assert [(found["code"], found["shortfall"]) for found in errors] == [("headway-conflict", 2)]


def test_every_table_may_have_another_name(tmp_path):
    names = {"Events.csv": "events_periodic", "Activities.csv": "activities_periodic"}
    names |= {"Timetable.csv": "timetable_periodic", "Stops.csv": "stops"}
    tables = LINTIM_FILES | {"Stops.csv": "1; A; Aston\n2"}
    files = {f"own/{key}.txt": tables[name] for name, key in names.items()}
    naming = [f'default_{key}_file; "own\\{key}.txt"' for key in names.values()]
    write_files(tmp_path, files | {"basis/Config.cnf": "\n".join(["period_length; 60", *naming])})
    graph = maxrail.build_graph(maxrail.load(tmp_path))
    assert (graph.process_count, [s.name for s in graph.stations]) == (5, ["Aston", None])
    assert run("check", tmp_path).exit_code == 0


def test_a_named_file_that_is_missing_is_not_replaced_by_a_stale_one(tmp_path):
    config = "period_length; 60\ndefault_timetable_periodic_file; New.tim"
    with pytest.raises(maxrail.InputError, match=r"Config.csv:2:1: .*'New.tim', which is missing"):
        graph_of(tmp_path, {"Config.csv": config})


def test_a_file_included_twice_is_read_twice():
    assert maxrail.load(FAULTS / "include-twice").period == 60


def test_includes_come_to_an_end(tmp_path):
    assert graph_of(tmp_path, {"Config.csv": "include; Config.csv\nperiod_length; 60"}).period == 60
    doubling = {f"{n}.cnf": f"include; {n + 1}.cnf\n" * 2 for n in range(30)}
    with pytest.raises(maxrail.InputError, match="includes are past the limit"):
        graph_of(tmp_path, doubling | {"Config.csv": "period_length; 60\ninclude; 0.cnf"})


def test_an_unstated_unit_is_an_assumption_that_stays_with_the_file(folder):
    assert run("import", FAULTS / "seconds").exit_code == 0
    network = maxrail.load("net.yaml")
    assert network.period == 3600
    assert any("minutes are assumed" in text and "--unit" in text for text in network.assumed)


@pytest.mark.parametrize("unit", ["1s", "s", "seconds"])
def test_unit_says_what_the_numbers_count(unit):
    result = run_json("analyze", FAULTS / "seconds", "--unit", unit, "--turn", 1)
    assert (result["period"], result["cycle_time"]) == (60, 28 + 1 + 28 + 1)


@pytest.mark.parametrize("unit", ["0", "fortnights", "-1s"])
def test_a_bad_unit_is_refused(unit):
    result = run("analyze", FAULTS / "seconds", "--unit", unit)
    assert (result.exit_code, "not a unit of time" in result.stderr) == (2, True)


def test_an_event_stands_for_all_the_trains_of_its_frequency(folder):
    # Every 15 min, with 20 each way and 10 to turn.
    assert run_json("import", FAULTS / "attribute-fleet", "--turn", 5)["trains"] == 4
    assert list(maxrail.load("net.yaml").events.ids[:3]) == ["1", "1/2", "1/3"]


def two_lines(second_leaves, *activities):
    """Line 1 leaves at :00 and :30. Line 2 leaves every 20 min."""
    return {
        "Config.csv": "period_length; 60\nean_model_frequency; FREQUENCY_AS_ATTRIBUTE",
        "Line-Concept.lin": "1; 1; 1; 2\n2; 1; 1; 3",
        "Events.csv": "1; departure; 1; 1\n2; arrival; 2; 1\n3; departure; 1; 2\n4; arrival; 2; 2",
        "Timetable.csv": f"1; 0\n2; 10\n3; {second_leaves}\n4; {second_leaves + 10}",
        "Activities.csv": "\n".join(
            ["1; drive; 1; 2; 9; 12", "2; drive; 3; 4; 9; 12", *activities]
        ),
    }


@pytest.mark.parametrize(
    "bounds",
    [[(3, 57)], [(3, 7)], [(3 + shift, 57 + shift) for shift in range(50, -1, -10)]],
    ids=["simple", "within the common repeat", "shifted copies"],
)
@pytest.mark.parametrize(("leaves", "shortfalls"), [(5, []), (11, [2]), (8, [1])])
def test_a_headway_holds_between_all_the_trains_of_two_events(tmp_path, bounds, leaves, shortfalls):
    headways = [f"9; headway; 1; 3; {lower}; {upper}" for lower, upper in bounds]
    graph = graph_of(tmp_path, two_lines(leaves, *headways))
    assert [p["min"] for p in processes_of(graph, "headway")] == [3] * 12
    assert [-p["slack"] for p in processes_of(graph) if p["slack"] < 0] == shortfalls


def test_each_train_changes_to_the_first_that_it_can_reach(tmp_path):
    graph = graph_of(tmp_path, two_lines(11, "9; change; 2; 3; 2; 61"), hold=60)
    changes = [(p["from"], p["to"], p["min"] + p["slack"]) for p in processes_of(graph, "transfer")]
    assert changes == [("2", "3/2", 21), ("2/2", "3/3", 11)]


def test_events_that_list_their_repeats_are_not_repeated_again(tmp_path):
    listed = "1; departure; 1; 1; >; 1\n2; arrival; 2; 1; >; 1\n"
    listed += "3; departure; 1; 1; >; 2\n4; arrival; 2; 1; >; 2"
    assert graph_of(tmp_path, two_lines(30) | {"Events.csv": listed}).event_count == 4


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"Line-Concept.lin": None}, "Config.csv:2:1: With FREQUENCY_AS_ATTRIBUTE"),
        ({"Line-Concept.lin": "1; 1; 1; 2"}, "Line '2' has events, but no frequency"),
        ({"Line-Concept.lin": "1; 1; 1; 2.5\n2; 1; 1; 1"}, "'2.5' is not a number of trains"),
        ({"Line-Concept.lin": "1; 1; 1; 1999999\n2; 1; 1; 1"}, "events are past the limit"),
        ({"Activities.csv": "1; turnaround; 2; 3; 1; 60"}, "of a different frequency"),
    ],
)
def test_frequencies_that_cannot_be_written_out_name_the_cause(tmp_path, changes, complaint):
    files = {name: text for name, text in (two_lines(5) | changes).items() if text}
    with pytest.raises(maxrail.InputError, match=complaint):
        maxrail.load(write_files(tmp_path, files))


def test_a_broken_row_that_is_not_used_is_nothing(tmp_path):
    table = "1; drive; 1; 2; 18; 22\n2; sync; 1; 99; x; y\n3; change; 99; 1; 2; 61"
    assert graph_of(tmp_path, {"Activities.csv": table}).process_count == 1
    with pytest.raises(maxrail.InputError, match=r"Activities.csv:3:12: '99'"):
        graph_of(tmp_path, {"Activities.csv": table}, hold=3)


@pytest.mark.parametrize("seed", range(16))
def test_long_tables_read_alike_however_their_cells_are_written(tmp_path, seed):
    draw, count = random.Random(seed), 300
    name = draw.choice(["{}", "{}", "{:04}", "é{}", "{}" + "0" * 20]).format
    number = draw.choice(["{}", "{}", "{}.0", '"{}"', "{} ", "{:03}"]).format
    separator = draw.choice([";", "; ", " ; ", "\t", ","])
    lower = [draw.choice([0, 7, 45, 1234]) for _ in range(count)]
    pairs = [tuple(draw.sample(range(1, count + 1), 2)) for _ in range(count)]
    tables = {
        "Events.csv": [(name(n), "arrival", name(n % 11), "1") for n in range(1, count + 1)],
        "Timetable.csv": [(name(n), number(n).strip('"')) for n in range(count, 0, -1)],
        "Activities.csv": [
            ("1", draw.choice(['"drive"', "Wait"]), name(a), name(b), number(low), number(9999))
            for (a, b), low in zip(pairs, lower, strict=True)
        ],
    }
    files = {file: "\n".join(map(separator.join, table)) for file, table in tables.items()}
    network = maxrail.load(write_files(tmp_path, LINTIM_FILES | files))
    events, processes = network.events, network.processes
    assert list(events.ids) == [row[0] for row in tables["Events.csv"]]
    assert [events.station_ids[at] for at in events.station] == [r[2] for r in tables["Events.csv"]]
    assert (events.time // 60_000).tolist() == list(range(1, count + 1))
    assert list(zip(processes.source + 1, processes.target + 1, strict=True)) == pairs
    assert (processes.minimum // 60_000).tolist() == lower
