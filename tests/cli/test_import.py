import pytest

import maxrail
from tests.support import LINTIM_FILES, ROOT, processes_of, run, run_json, words, write_files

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


FEED = ROOT / "tests" / "faults" / "gtfs" / "two-timings"


@pytest.mark.parametrize(
    "command",
    [
        "analyze",
        "check",
        "simulate --runs 2",
        "delay --train R --minutes 3",
        "sensitivity",
        "recovery",
        "fleet",
        "timetable",
        "evolve",
    ],
)
def test_every_answer_repeats_what_the_import_assumed(folder, command):
    run("import", FEED, "--headway", 2)
    assumed = maxrail.load("net.yaml").assumed
    assert [text.split()[0] for text in assumed] == ["Runs", "The", "Assumed", "Trains", "Assumed"]
    shown = run(*command.split())
    for output in (words(shown.stdout + shown.stderr), str(run_json(*command.split()))):
        assert [text for text in assumed if text not in output] == []


def test_the_report_and_rewritten_files_keep_the_assumptions(folder):
    run("import", FEED)
    assumed = maxrail.load("net.yaml").assumed
    run("report", "-o", "report.html")
    page = (folder / "report.html").read_text("utf-8")
    # Its readers have no command line, so the page leaves out the advice on flags.
    assert [text for text in assumed if text.split(" --")[0] not in page] == []
    for command in (["timetable"], ["model"], ["import", "net.yaml", "--period", 70]):
        run(*command, "-o", "again.yaml", "--force")
        assert set(assumed) <= set(maxrail.load("again.yaml").assumed)


def test_a_supplement_replaces_the_assumption_that_runs_have_no_slack(folder):
    run("import", FEED)
    said = " ".join(maxrail.load("net.yaml", supplement=7).assumed)
    assert ("no slack" in said, "7% over their minimum" in said) == (False, True)
    netzgrafik = maxrail.load(ROOT / "tests" / "faults" / "netzgrafik" / "connection.json")
    assert netzgrafik.assumed[0].startswith("Runs have no slack")


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--from", "0:00"], "--from is for "),
        (["--route-type", "tram"], "--route-type is for a GTFS feed"),
        ([FEED], "Only spreadsheets can be imported together"),
    ],
)
def test_an_option_of_another_format_is_refused(folder, flags, complaint):
    result = run("import", write_files(folder / "tiny", NO_TURNS), *flags)
    assert (result.exit_code, complaint in words(result.stderr)) == (2, True)


@pytest.mark.parametrize(
    ("feed", "period"),
    [
        ("bart-2023.zip", 15),
        ("cairo-metro.zip", 1440),
        ("caltrain-2018.zip", 60),
        ("german-long-distance", 1440),
        ("la-metro-rail-2022.zip", 60),
        ("new-york-subway.zip", 1440),
        ("renfe-av-ld-md-2022.zip", 1440),
        ("seattle", 30),
        ("trenord", 120),
        ("warsaw-wkd", 80),
    ],
)
def test_a_timetable_that_really_runs_has_a_circuit_and_passes(real_data, feed, period):
    graph = maxrail.build_graph(maxrail.import_timetable(real_data / "gtfs" / feed))
    assert (graph.period, maxrail.check(graph, strict=True).findings) == (period, ())


def test_each_of_cairos_lines_gets_its_own_period(real_data):
    feed = real_data / "gtfs" / "cairo-metro.zip"
    periods = [maxrail.import_timetable(feed, routes=[f"M{n}"]).period * 60 for n in (1, 2, 3)]
    assert periods == [132, 104, 162]
