"""The JSON Schema says what the reader does."""

import json

import pytest
import yaml
from jsonschema import Draft7Validator

from maxrail.formats.examples import SCHEMA_PATH
from maxrail.formats.yaml import (
    checks,
    connections,
    disturbances,
    lines,
    listed_events,
    reader,
    stations,
    track,
)
from maxrail.network.checks import SEVERITIES
from tests.support import ROOT, faults_in, run

SCHEMA = json.loads(SCHEMA_PATH.read_text("utf-8"))
PARTS = SCHEMA["definitions"]


def test_it_has_the_readers_keys():
    assert set(SCHEMA["properties"]) == set(reader.NETWORK_KEYS)
    assert {
        name: set(part["properties"]) for name, part in PARTS.items() if "properties" in part
    } == {
        "defaults": set(reader.DEFAULTS_KEYS),
        "checks": set(checks.CHECK_KEYS),
        "station": set(stations.STATION_KEYS),
        "line": set(lines.LINE_KEYS),
        "stop": set(lines.STOP_KEYS),
        "return": set(lines.RETURN_KEYS),
        "trip": set(lines.TRIP_KEYS),
        "tripStop": set(lines.TRIP_STOP_KEYS),
        "connection": set(connections.CONNECTION_KEYS),
        "service": set(connections.SERVICE_KEYS),
        "section": set(track.SECTION_KEYS),
        "junction": set(track.JUNCTION_KEYS),
        "move": set(track.MOVE_KEYS),
        "coupling": set(connections.COUPLING_KEYS),
        "disturbance": set(disturbances.DISTURBANCE_KEYS),
        "event": set(listed_events.EVENT_KEYS),
        "process": set(listed_events.PROCESS_KEYS),
    }


def test_it_has_the_readers_keywords():
    kinds = {
        name: PARTS[name]["properties"]["kind"]["enum"]
        for name in ("event", "process", "connection")
    }
    assert kinds == {
        "event": list(listed_events.EVENT_KINDS),
        "process": list(listed_events.PROCESS_KINDS),
        "connection": list(connections.CONNECTION_KINDS),
    }
    assert ["invalid-input", *PARTS["code"]["enum"]] == list(SEVERITIES)


@pytest.mark.parametrize(
    "path",
    sorted([*ROOT.glob("networks/*.yaml"), *ROOT.glob("tests/cases/*.yaml")]),
    ids=lambda p: p.stem,
)
def test_it_accepts_every_example(path):
    Draft7Validator.check_schema(SCHEMA)
    document = json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8"))))
    assert [error.message for error in Draft7Validator(SCHEMA).iter_errors(document)] == []


@pytest.mark.parametrize(
    "text",
    [
        "lines: {L: {run: [1]}}",
        "lines: {L: {stops: [A], run: []}}",
        "lines: {L: {stops: [A, {run: 1}]}}",
        "lines: {L: {stops: [A, B], run: [1], trains: 0}}",
        "lines: {L: {stops: [A, B], run: [1], supplement: 7}}",
        "processes: [{from: a, min: 1}]",
        "processes: [{from: a, to: b, min: -1}]",
        "sections: [{between: [A, B], tracks: 3}]",
        "checks: {ignore: [nonsense]}",
    ],
)
def test_both_refuse(text):
    assert faults_in(text)
    assert not Draft7Validator(SCHEMA).is_valid(yaml.safe_load(text))


def test_init_writes_it(folder):
    run("init", "--schema")
    assert json.loads((folder / "network.schema.json").read_text()) == SCHEMA
