from fractions import Fraction

import networkx
import pytest

import maxrail
from tests.support import LINTIM_FILES, processes_of, write_files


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
