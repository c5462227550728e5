"""User text stays text, and output survives pipes and old consoles."""

import json
import os
import subprocess
import sys

import networkx
import pytest

from tests.support import ROOT, case_path, run

NAMES = ("Bern [tief]", "[/bold] :train: <b>", "\x1b[2J\u202e", '=1+1 "q" \\N')
HOSTILE = json.dumps(
    {
        "name": NAMES[2],
        "period": 60,
        "lines": {NAMES[1]: {"stops": [{"at": NAMES[0], "dep": 0}, *NAMES[2:]], "run": [5, 5]}},
    }
)
COMMANDS = [
    ["analyze"],
    ["delay", "--train", NAMES[1]],
    ["model"],
    ["check", "--min-margin", 50],
    ["sensitivity"],
    ["recovery"],
    ["simulate", "--runs", 2],
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_markup_is_shown_and_control_characters_are_not_sent(command):
    output = run(*command, "-", stdin=HOSTILE).output
    assert "[tief]" in output and ":train:" in output
    assert "\x1b" not in output and "\u202e" not in output


def test_dot_and_graphml_keep_names_as_text():
    assert '=1+1 \\"q\\" \\\\N' in run("model", "-", "--format", "dot", stdin=HOSTILE).stdout
    graph = networkx.parse_graphml(run("model", "-", "--format", "graphml", stdin=HOSTILE).stdout)
    assert f"{NAMES[1]}/{NAMES[0]}/dep/out" in graph


def start(*arguments, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, "-m", "maxrail", *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | environment,
        stdout=stdout,
        stderr=subprocess.PIPE,
    )


@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_a_console_that_is_not_utf_8(encoding):
    result = start("analyze", case_path("helsinki-turku"), PYTHONIOENCODING=encoding)
    assert (result.returncode, result.stderr) == (0, b"")
    assert b"STABLE" in result.stdout


def test_a_reader_that_has_left_changes_neither_the_exit_code_nor_standard_error():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    passing = start("model", case_path("intercity"), "--all", stdout=writing_end)
    failing = start("check", case_path("intercity"), "--min-margin", 9, stdout=writing_end)
    os.close(writing_end)
    assert [passing.returncode, failing.returncode] == [0, 1]
    assert passing.stderr == b""
    assert [line for line in failing.stderr.splitlines() if not line.startswith(b"note:")] == []


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_github_annotations_are_utf_8_on_any_console(tmp_path, encoding):
    text = "{period: 60, lines: {L: {stops: [{at: Łódź, dep: 0}, {at: B, run: 20, arr: 19}]}}}"
    (tmp_path / "net.yaml").write_text(text, encoding="utf-8")
    result = start("check", tmp_path, "--format", "github", PYTHONIOENCODING=encoding)
    assert "from Łódź to B" in result.stdout.decode("utf-8")


@pytest.mark.parametrize("command", [[], ["analyze"], ["check"], ["import"]], ids=str)
def test_help_shows_no_value_after_a_switch(command):
    text = run(*command, "--help").stdout
    assert "--help" in text
    assert "bool" not in text.lower()
