"""A program written against a release keeps working, and a file that a release wrote still opens.

Each folder here holds what one release offered. Its files are never edited to make a test pass,
except to correct a wrong figure that docs/upgrading.md lists.
"""

import json
from pathlib import Path

import pytest

import maxrail
from tests.release import surface
from tests.support import write_files

RELEASES = [Path(__file__).resolve().parent / version for version in ("0.1.0", "0.2.0")]


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def each_recorded(name):
    return [
        pytest.param(release, key, facts, id=f"{release.name} {key}")
        for release in RELEASES
        for key, facts in recorded(release, name).items()
    ]


def lost(before, now):
    """The names, and the facts about names, that no longer hold."""
    return [name for name in before if name not in now] + [
        f"{name}: {fact}"
        for name, facts in before.items()
        for fact in facts
        if fact not in now.get(name, facts)
    ]


@pytest.fixture(autouse=True)
def inputs(folder):
    write_files(folder, surface.INPUTS)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
@pytest.mark.parametrize(
    ("name", "describe"),
    [
        ("flags", surface.flags),
        ("signatures", surface.signatures),
        ("result-fields", surface.result_fields),
    ],
)
def test_nothing_is_taken_away(release, name, describe):
    assert lost(recorded(release, name), describe()) == []


@pytest.mark.parametrize(("release", "line", "keys"), each_recorded("json-keys"))
def test_json_keeps_its_keys_and_their_types(release, line, keys):
    assert lost(keys, surface.json_keys(line)) == []


@pytest.mark.parametrize(
    ("line", "exit_code"),
    [
        ("--version", 0),
        ("init", 0),
        ("init --list", 0),
        ("init no-such-example", 2),
        ("analyze short-run.yaml", 0),
        ("analyze deadlock.yaml", 1),
        ("analyze broken.yaml", 2),
        ("analyze missing.yaml", 2),
        ("analyze @shuttle --no-such-flag", 2),
        ("check @shuttle", 0),
        ("check @shuttle --min-margin 30", 1),
        ("check short-run.yaml --format github", 1),
        ("check short-run.yaml --format junit", 1),
        ("check deadlock.yaml", 1),
        ("check @shuttle short-run.yaml broken.yaml", 2),
        ("delay @shuttle --train nobody", 2),
        ("sensitivity deadlock.yaml", 1),
        ("report @shuttle -o report.html", 0),
        ("timetable @helsinki-turku --period 5", 1),
        ("timetable @shuttle -o transfer.yaml", 2),
        ("timetable @shuttle -o transfer.yaml --force", 0),
        ("fleet @shuttle --add 1 --trains 2", 2),
        ("fleet @helsinki-turku --target 5", 1),
        ("import broken.yaml", 2),
    ],
)
def test_exit_codes(line, exit_code):
    assert surface.run_line(line).exit_code == exit_code


@pytest.mark.parametrize(("release", "name", "figures"), each_recorded("figures"))
def test_a_file_that_a_release_wrote_opens_whole(release, name, figures):
    assert surface.figures(release / name) == figures


@pytest.mark.parametrize(("release", "name", "figures"), each_recorded("figures"))
def test_saving_such_a_file_again_loses_nothing(release, name, figures):
    maxrail.save(maxrail.load(release / name), name)
    assert surface.figures(name) == figures


def test_a_networks_notes_still_say_what_was_assumed():
    notes = maxrail.load("lintim", headway=2, hold=20).notes
    assert any("wait for" in note for note in notes)
