from xml.etree import ElementTree

import pytest

from tests.support import ROOT, case_path, run, run_json, words, write_files

SHORT = """period: 60
stations: {A: "<a> & 100%", B: "B\\n::error::x", C: unused}
lines:
  S: {trains: 1, stops: [{at: A, dep: 0}, {at: B, run: 20, arr: 19}], return: none}
processes: [{from: S/A/dep/out, to: S/A/dep/out, min: 1}]
"""


@pytest.fixture
def files(folder):
    good = case_path("shuttle").read_text()
    return write_files(folder, {"good.yaml": good, "a,b.yaml": SHORT, "bad.yaml": "lines: 5"})


def test_the_exit_code_is_that_of_the_worst_file(files):
    assert run("check", "good.yaml").exit_code == 0
    assert run("check", "good.yaml", "a,b.yaml").exit_code == 1
    assert run("check", "bad.yaml", "a,b.yaml").exit_code == 2


def test_an_unreadable_file_has_no_follow_on_findings_and_the_others_are_still_checked(files):
    result = run_json("check", "bad.yaml", "missing.yaml", "a,b.yaml", exit_code=2)
    assert result["passed"] is False
    assert [(f["file"], f["line"], f["column"], f["code"]) for f in result["findings"]] == [
        ("bad.yaml", 1, 8, "invalid-input"),
        ("missing.yaml", None, None, "invalid-input"),
        ("a,b.yaml", 2, 49, "unused-station"),
        ("a,b.yaml", 4, 43, "short-run"),
    ]
    assert (result["findings"][-1]["severity"], result["findings"][-1]["shortfall"]) == ("error", 1)


def test_a_finding_stays_on_one_line(files):
    lines = run("check", "a,b.yaml").stdout.splitlines()
    assert lines[0].startswith("FAIL a,b.yaml: 1 error, 1 warning")
    assert lines[2].startswith("a,b.yaml:4:43: error: ")
    assert lines[2].endswith("1 min short. [short-run]")


def test_github_annotations_escape_names_and_paths(files):
    lines = run("check", "a,b.yaml", "--format", "github").stdout.splitlines()
    assert len(lines) == 3
    assert lines[1].startswith("::error file=a%2Cb.yaml,line=4,col=43,title=short-run::")
    assert "from <a> & 100%25 to B%0A::error::x" in lines[1]


@pytest.mark.parametrize(("flags", "failures"), [([], "1"), (["--strict"], "2")])
def test_junit_counts_failures_and_errors(files, flags, failures):
    output = run("check", "good.yaml", "a,b.yaml", "bad.yaml", "--format", "junit", *flags).stdout
    root = ElementTree.fromstring(output)
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["4", failures, "1"]
    assert "<a> & 100%" in root.findall(".//failure")[-1].get("message")


def test_a_baseline_gives_a_table_of_what_changed(files):
    (files / "slow.yaml").write_text(
        (files / "good.yaml").read_text().replace("turn: 5", "turn: 6")
    )
    result = run("check", "slow.yaml", "--baseline", "good.yaml")
    assert result.exit_code == 1
    assert "Cycle time 50 52 +2 Margin 5 4 -1" in words(result.stdout)


@pytest.mark.parametrize(
    "flags",
    [
        ["--ignore", "short"],
        ["--ignore", "invalid-input"],
        ["--max-settling", "5"],
        ["--hold", "x"],
    ],
)
def test_a_bad_flag_is_named(files, flags):
    result = run("check", "good.yaml", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(f"error: {flags[0]}: ")


def test_the_folder_of_examples_passes():
    assert run("check", "--strict", ROOT / "networks").exit_code == 0
