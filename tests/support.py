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
from maxrail.formats.yaml_reader import read_network

ROOT = Path(__file__).parent.parent


def case_path(name):
    """A network in networks/ or tests/cases/."""
    example = ROOT / "networks" / f"{name}.yaml"
    return example if example.exists() else ROOT / "tests" / "cases" / f"{name}.yaml"


def case(name, **options):
    return maxrail.build_graph(maxrail.load(case_path(name)), **options)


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


def run_json(*arguments, exit_code=0):
    result = run(*arguments, "--json")
    assert result.exit_code == exit_code, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


def words(text):
    """Text with its wrapping and column padding undone."""
    return " ".join(text.split())
