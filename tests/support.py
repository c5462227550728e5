"""Short ways for tests to make networks and run commands."""

import json
import re
from fractions import Fraction
from pathlib import Path
from textwrap import dedent

import pytest
from typer.testing import CliRunner

import maxrail
from maxrail.cli.app import build_app
from maxrail.formats.yaml.reader import read_network

ROOT = Path(__file__).parent.parent
PERIODIC_CASES = sorted(
    path.stem
    for path in (*ROOT.glob("networks/*.yaml"), *ROOT.glob("tests/cases/*.yaml"))
    if "trips:" not in path.read_text("utf-8")
)
# One train there and back, with a possible transfer that lasts 15 and a rule of design.
LINTIM_FILES = {
    "Config.csv": "# config_key; value\nptn_name; Tiny\nperiod_length; 60",
    "Events.csv": "# event_id; type; stop_id; line_id; direction; repetition\n"
    '1; "departure"; 1; 5; >; 1\n2; "arrival"; 2; 5; >; 1\n'
    '3; "departure"; 2; 5; <; 1\n4; "arrival"; 1; 5; <; 1',
    "Activities.csv": '1; "drive"; 1; 2; 18; 22\n2; "turnaround"; 2; 3; 4; 63\n'
    '3; "drive"; 3; 4; 20; 20\n4; "change"; 4; 1; 2; 61\n5; "sync"; 1; 3; 25; 25\n'
    '6; "headway"; 1; 3; 3; 57',
    "Timetable.csv": "1; 50\n2; 10\n3; 15\n4; 35",
}


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def case_path(name):
    """A network in networks/ or tests/cases/."""
    example = ROOT / "networks" / f"{name}.yaml"
    return example if example.exists() else ROOT / "tests" / "cases" / f"{name}.yaml"


def case(name, **options):
    return maxrail.build_graph(maxrail.load(case_path(name)), **options)


def edited_case(folder, name, *edits):
    """A file's text, with each of `edits` in turn replaced by the next."""
    text = (folder / f"{name}.yaml").read_text("utf-8")
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def network_from(text):
    """Inline YAML. Its first line that is not blank is line 1."""
    return read_network(dedent(text).lstrip("\n"), "net.yaml")


def graph_from(text, **options):
    return maxrail.build_graph(network_from(text), **options)


def faults_in(text):
    """The line, column and message of each fault."""
    with pytest.raises(maxrail.InputError) as caught:
        graph_from(text)
    return [(f.position.line, f.position.column, f.message) for f in caught.value.findings]


def shorthand(text, **options):
    """`a>b 20/1` is a process from a to b with minimum 20 and 1 token."""
    rows = re.findall(r"(\w+)>(\w+) (-?[\d.]+)/(-?\d+)", text)
    events = sorted({end for row in rows for end in row[:2]})
    return maxrail.EventGraph.from_arrays(
        [events.index(row[0]) for row in rows],
        [events.index(row[1]) for row in rows],
        [Fraction(row[2]) for row in rows],
        [int(row[3]) for row in rows],
        events=events,
        **options,
    )


def processes_of(graph, kind=None):
    """The facts of each process, or of those of one kind."""
    facts = map(graph.process_facts, range(graph.process_count))
    return [row for row in facts if kind in (None, row["kind"])]


def run(*arguments, stdin=None):
    """Run a command in this process, at 80 columns. A traceback fails the test."""
    return CliRunner().invoke(
        build_app(), [str(a) for a in arguments], stdin, {"COLUMNS": "80"}, catch_exceptions=False
    )


def run_json(*arguments, stdin=None, exit_code=0):
    result = run(*arguments, "--json", stdin=stdin)
    assert result.exit_code == exit_code, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


def words(text):
    """Text with its wrapping and column padding undone."""
    return " ".join(text.split())
