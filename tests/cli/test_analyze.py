import pytest

from tests.support import case_path, run, run_json, words


def test_the_first_three_commands_work_in_an_empty_folder(folder):
    assert run("init").exit_code == 0
    assert "STABLE. Delays die out." in run("analyze", "net.yaml").stdout
    late = words(run("delay", "--train", 10, "--minutes", 5).stdout)
    assert "Line 10 to Vlissingen leaves Amsterdam 5 min late" in late


def test_the_first_lines_answer_in_station_names():
    output = run("analyze", case_path("helsinki-turku")).stdout
    opening = words(output.split("\n\n")[0])
    assert "repeats every 60 min, and its trains need only 54.13 min" in opening
    assert "Helsinki - Karjaa - Salo - Karjaa - Helsinki" in opening
    assert max(map(len, output.splitlines())) <= 80


def test_json_has_every_figure():
    result = run_json("analyze", case_path("helsinki-turku-events"))
    expected = {
        "verdict": "stable",
        "period": 60,
        "cycle_time": 812 / 15,
        "cycle_time_exact": "812/15",
        "utilization": 812 / 900,
        "cyclicity": 3,
        "realizable": True,
        "margin": 3,
        "margin_exact": "3",
        "event_count": 8,
        "process_count": 12,
        "order": 5,
    }
    assert {key: result[key] for key in expected} == expected
    assert result["critical_circuit"]["duration"] == 162.4
    assert result["margin_circuit"]["tokens"] == 1


def test_margin_on_all_counts_arrivals_too():
    assert run_json("analyze", case_path("shuttle"), "--margin-on", "all")["margin"] == 2.5


def test_a_deadlock_exits_with_1_and_no_circuit_is_null():
    text = "processes: [{from: a, to: b, min: 2}, {from: b, to: a, min: 3}]"
    assert run_json("analyze", "-", stdin=text, exit_code=1)["deadlock"] == ["a", "b"]
    result = run_json("analyze", "-", stdin="processes: [{from: a, to: b, min: 2}]")
    assert (result["verdict"], result["cycle_time"]) == ("no-circuit", None)


def test_an_unstable_timetable_says_by_how_much():
    output = words(run("analyze", case_path("shuttle"), "--period", 45).stdout)
    assert "UNSTABLE. Delays grow by 5 min every period." in output


def test_bad_input_exits_with_2_and_its_position(folder):
    (folder / "bad.yaml").write_text("period: 60\nlinse: {}\n")
    result = run("analyze")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("bad.yaml:2:1: error: Unknown key")


def test_the_file_may_come_from_the_environment(folder, monkeypatch):
    assert "maxrail init" in run("analyze").stderr
    monkeypatch.setenv("MAXRAIL_NETWORK", str(case_path("shuttle")))
    assert run_json("analyze")["cycle_time"] == 50


def test_init_replaces_a_file_only_with_force(folder):
    (folder / "net.yaml").write_text("mine")
    assert (run("init").exit_code, (folder / "net.yaml").read_text()) == (2, "mine")
    assert run("init", "helsinki-turku", "--force").exit_code == 0
    assert run_json("analyze")["cycle_time_exact"] == "812/15"


@pytest.mark.parametrize("arguments", [["--list"], ["helsinki"]])
def test_init_names_the_examples(folder, arguments):
    assert "helsinki-turku" in run("init", *arguments).output
