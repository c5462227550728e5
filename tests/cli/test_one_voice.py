"""What every command's output has in common."""

import csv
import os
import re
import subprocess
import sys

import pytest

from maxrail.cli import commands
from tests.support import ROOT, case_path, run, run_json, words

BRANCH = case_path("branch")
CONFLICTS = ROOT / "tests" / "faults" / "lines" / "hidden-conflict.yaml"


@pytest.mark.parametrize(
    "command",
    [["analyze"], ["sensitivity"], ["recovery"], ["delay", "--train", "RB", "--minutes", "15"]],
    ids=lambda command: command[0],
)
def test_no_two_rows_of_a_table_look_the_same(command):
    for block in run(*command, BRANCH, "--all").stdout.split("\n\n"):
        # A row has figures on its first line, and may go on below.
        rows = re.split(r"\n(?=.*  -?\d)", block.partition("──\n")[2])
        assert len(set(rows)) == len(rows), block


@pytest.mark.parametrize(
    ("time", "event"), [("0:35", "/2"), ("8:35", "/2"), ("17:05", ""), ("2", "/2")]
)
def test_a_train_is_picked_by_its_time(time, event):
    late = run_json("delay", BRANCH, "--train", "RB", "--at", "Hubley", "--run", time)["delays"]
    assert late[0]["event"] == f"RB/HUB/dep/out{event}"


def test_a_time_with_no_train_names_the_nearest():
    result = run("delay", BRANCH, "--train", "RB", "--at", "Hubley", "--run", "8:30")
    assert (result.exit_code, "8:05 or 8:35" in result.stderr) == (2, True)


def test_a_finding_has_the_files_own_times_and_stays_one_line_when_piped():
    first, second = run("check", CONFLICTS).stdout.splitlines()[1:3]
    assert "One to A (8:05)" in first and "Goods to B (8:40)" in first
    assert second.endswith("[single-track-conflict]")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_wraps_a_finding_between_words():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "maxrail", "check", str(CONFLICTS.relative_to(ROOT))]
    environment = os.environ | {"COLUMNS": "70", "TERM": "xterm"}
    subprocess.run(command, cwd=ROOT, stdout=theirs, stderr=subprocess.DEVNULL, env=environment)
    shown = re.sub(r"\x1b\[[\d;]*m", "", os.read(ours, 10_000).decode())
    for end in (ours, theirs):
        os.close(end)
    assert max(map(len, shown.splitlines())) <= 70
    assert shown.split()[2:] == run("check", CONFLICTS).stdout.replace(f"{ROOT}/", "").split()[2:]


def test_sensitivity_writes_what_its_json_has(folder):
    listed = run_json("sensitivity", BRANCH, "-o", "limits.csv")["processes"]
    with (folder / "limits.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["from"], row["to"]) for row in rows] == [(p["from"], p["to"]) for p in listed]
    assert [float(row["slack"]) for row in rows] == pytest.approx(
        [p["slack"] for p in listed], abs=1e-5
    )


def test_help_groups_every_command_by_its_job():
    shown = run("--help").stdout
    modules = {path.stem.rstrip("_") for path in (ROOT / "maxrail/cli/commands").glob("[a-z]*.py")}
    names = re.findall(r"^│ ([a-z]+) ", shown, re.MULTILINE)
    assert (set(names), names[-2:]) == (modules, ["evolve", "model"])
    assert all(group in shown for group in commands.GROUPS)


def test_the_cycle_time_is_named_as_the_eigenvalue_once():
    assert run("analyze", BRANCH).stdout.count("eigenvalue") == 1


def test_a_portion_that_is_late_after_the_split_is_not_coupled_to_itself():
    text = """
        period: 60
        defaults: {dwell: 1, turn: 5}
        lines:
          N: {stops: [{at: C, dep: 5}, {at: F, arr: 20, dep: 25}, {at: No, arr: 40}], return: none}
          S: {stops: [{at: C, dep: 5}, {at: F, arr: 20, dep: 27}, {at: So, arr: 42}], return: none}
        couplings: [{lines: [N, S], between: [C, F], split: 2}]
    """
    rows = run("delay", "-", "--train", "N", "--minutes", 10, stdin=text).stdout.splitlines()
    assert any(re.search(r"S to So leaves C +10 +coupled to line N", row) for row in rows)
    assert ["coupled" in row for row in rows if "leaves F" in row] == [False, False]


@pytest.mark.parametrize("command", ["analyze", "sensitivity"])
@pytest.mark.parametrize(("least", "explained"), [(30, True), (20, False)])
def test_a_limit_below_zero_is_explained(command, least, explained):
    # Out is scheduled at 20. If it takes 30, then back has 30 minutes left, and not its 40.
    text = f"""
        period: 60
        events: {{a: {{time: 0}}, b: {{time: 20}}}}
        processes: [{{from: a, to: b, min: {least}}}, {{from: b, to: a, min: 25, tokens: 1}}]
    """
    assert ("Below 0," in words(run(command, "-", stdin=text).stdout)) == explained


def test_capacity_does_not_ignore_a_corridor_for_a_station():
    result = run("capacity", BRANCH, "--via", "Hubley,Seaton", "--at", "Birch")
    assert result.exit_code == 2 and "Give one of them" in result.stderr
