import pytest

import maxrail
from tests.support import LINTIM_FILES, processes_of, run, run_json, words, write_files

# Two trains from stop 1 to stop 2, at 0 and 10, and two back, at 23 and 40.
NO_TURNS = LINTIM_FILES | {
    "Events.csv": "\n".join(
        f"{2 * n + 1}; departure; {start}; 5\n{2 * n + 2}; arrival; {3 - start}; 5"
        for n, start in enumerate((1, 1, 2, 2))
    ),
    "Activities.csv": "\n".join(f"{n}; drive; {2 * n + 1}; {2 * n + 2}; 15; 20" for n in range(4)),
    "Timetable.csv": "1; 0\n2; 20\n3; 10\n4; 30\n5; 23\n6; 43\n7; 40\n8; 0",
}
SOURCES = [
    *("lintim/swiss-long-distance", "lintim/athens-metro", "netzgrafik/Demo_OL_LZ.json"),
    *(
        "netzgrafik/netzgrafik_demo_standalone_github.json",
        "netzgrafik/netzgrafik_raum_luzern.json",
    ),
    *(
        "netzgrafik/testNetzgrafikOdMatrix.json",
        "gtfs/bart-2023.zip",
        "gtfs/la-metro-rail-2022.zip",
        "gtfs/renfe-av-ld-md-2022.zip",
    ),
]


def lasting(graph, kind):
    return [(p["from"], p["to"], p["min"] + p["slack"]) for p in processes_of(graph, kind)]


def test_turn_pairs_first_in_first_out(tmp_path):
    graph = maxrail.build_graph(maxrail.load(write_files(tmp_path, NO_TURNS), turn=4))
    assert sorted(lasting(graph, "turn")) == [
        ("2", "7", 20),
        ("4", "5", 53),
        ("6", "1", 17),
        ("8", "3", 10),
    ]


def test_turn_pairs_directions_that_are_lines_of_their_own(tmp_path):
    rows = NO_TURNS["Events.csv"].split("\n")
    events = "\n".join([*rows[:4], *(f"{row}0" for row in rows[4:])])
    network = maxrail.load(write_files(tmp_path, NO_TURNS | {"Events.csv": events}), turn=4)
    assert sorted(turn[2] for turn in lasting(maxrail.build_graph(network), "turn")) == [
        10,
        17,
        20,
        53,
    ]


def test_headway_keeps_following_trains_apart_on_entry_and_exit(tmp_path):
    graph = maxrail.build_graph(maxrail.load(write_files(tmp_path, NO_TURNS), headway=3))
    assert lasting(graph, "headway")[:4] == [
        ("1", "3", 10),
        ("2", "4", 10),
        ("3", "1", 50),
        ("4", "2", 50),
    ]


def test_the_report_is_printed_and_heads_the_file(folder):
    result = run("import", write_files(folder / "tiny", NO_TURNS), "--turn", 4)
    header = words((folder / "net.yaml").read_text().split("stations:")[0].replace("#", ""))
    for text in (words(result.stdout), header):
        assert "The timetable needs 3 trains." in text
        assert "Assumed 4 turnarounds" in text
    assert run("import", folder / "tiny").exit_code == 2


@pytest.mark.parametrize("flags", [["--hold", 20], ["--hold", 20, "--no-wait"], ["--period", 50]])
def test_the_file_gives_the_figures_of_the_source_with_the_same_options(folder, flags):
    source = write_files(folder / "tiny", LINTIM_FILES)
    run("import", source, *flags)
    written, direct = run_json("analyze", "net.yaml"), run_json("analyze", source, *flags)
    assert written | {"assumptions": None} == direct | {"assumptions": None}


@pytest.mark.parametrize("options", [{}, {"hold": 4, "turn": 6, "headway": 2, "supplement": 5}])
@pytest.mark.parametrize("source", SOURCES)
def test_real_sources_read_back_exactly(real_data, tmp_path, source, options):
    network = maxrail.import_timetable(real_data / source, **options)
    maxrail.save(network, tmp_path / "net.yaml")
    direct, written = map(maxrail.build_graph, (network, maxrail.load(tmp_path / "net.yaml")))
    assert processes_of(written) == processes_of(direct)
    assert maxrail.analyze(written).verdict != "deadlock"
    if source.startswith("gtfs") and not options:
        assert maxrail.check(written, strict=True).passed


@pytest.mark.parametrize(
    ("source", "flags", "period", "runs"),
    [
        ("netzgrafik/netzgrafik_demo_standalone_github.json", [], 120, 710),
        (
            "gtfs/bart-2023.zip",
            ["--date", "2023-05-10", "--from", "10:00", "--period", 60],
            60,
            883,
        ),
    ],
)
def test_real_sources_have_their_known_sizes(real_data, folder, source, flags, period, runs):
    assert run("import", real_data / source, *flags).exit_code == 0
    graph = maxrail.build_graph(maxrail.load("net.yaml"))
    assert graph.period == period
    assert len(processes_of(graph, "run")) == runs


def test_a_feed_of_long_distance_trains_repeats_only_daily(real_data):
    assert maxrail.import_timetable(real_data / "gtfs/renfe-av-ld-md-2022.zip").period == 1440
