import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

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


def test_a_folder_stands_for_the_networks_in_its_subfolders_too(folder):
    good = case_path("shuttle").read_text()
    names = ("a.yaml", "2027/summer/b.yml", "2027/c.yaml", ".cache/d.yaml", "ci/compose.yaml")
    write_files(folder, dict(zip(names, (good, SHORT, good, SHORT, "services: {}"), strict=True)))
    checked = run_json("check", ".", exit_code=1)["files"]
    assert [(Path(row["file"]).as_posix(), row["passed"]) for row in checked] == [
        ("a.yaml", True),
        ("2027/c.yaml", True),
        ("2027/summer/b.yml", False),
    ]
    assert "compose.yaml" in run("check", ".").stderr


@pytest.mark.parametrize("name", ["timetables/2027/x.yaml", "networks/x.yml", "a/b/net.yaml"])
def test_a_folder_covers_all_that_the_hook_covers_whatever_it_holds(folder, name):
    [hook] = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    assert re.search(hook["files"], name)
    write_files(folder, {name: "lnies: {}"})
    for start in (".", name.split("/")[0]):
        [checked] = run_json("check", start, exit_code=2)["files"]
        assert Path(checked["file"]).as_posix() == name


def test_junit_names_never_repeat(files):
    # One connection, so one place, is too tight for two lines.
    (files / "tight.yaml").write_text("""
period: 60
lines:
  F: {stops: [{at: A, dep: 0}, {at: X, arr: 10}], return: none}
  R: {stops: [{at: X, dep: 11}, {at: B, arr: 20}], return: none}
  S: {stops: [{at: X, dep: 12}, {at: C, arr: 20}], return: none}
connections: [{at: X, from: F, to: [R, S], time: 5}]
""")
    (files / "same.yaml").write_text((files / "good.yaml").read_text())
    output = run("check", "tight.yaml", "good.yaml", "same.yaml", "--format", "junit").stdout
    names = [case.get("name") for case in ElementTree.fromstring(output).iter("testcase")]
    assert sum(name.startswith("tight-connection") for name in names) == 2
    assert len(set(names)) == len(names)


def test_github_gets_every_finding_in_a_summary(folder, monkeypatch):
    line = "{stops: [{at: 'Zürich|<b>', dep: 0}, {at: B, run: 20, arr: 19}], return: {dep: 30}}"
    text = "period: 60\nlines:\n" + "".join(f"  L{n}: {line}\n" for n in range(12))
    write_files(folder, {"net.yaml": text, "summary.md": "earlier\n"})
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    log = run("check", "--format", "github").stdout.splitlines()
    assert sum(row.startswith("::error") for row in log) == 24
    assert log[-2].startswith("FAIL net.yaml: ") and log[-2].endswith("(24 short-run)")
    summary = (folder / "summary.md").read_text("utf-8")
    assert summary.startswith("earlier\n### maxrail check")
    assert summary.count("| error | short-run |") == 24
    assert r"from Zürich\|\<b\> to B" in summary
