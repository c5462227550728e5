"""The short cut for large files gives just what the parser would."""

import pytest

import maxrail
from maxrail.formats.yaml import reader
from maxrail.formats.yaml.stop_rows import StopRows

TEXT = """\
period: 60
stations: [Ash, "B: 2", "007", St Ives]
lines:
  S:
    name: Stopper
    stops:
      - {at: Ash, dep: 8:00}  # Ash {north}
      - {at: "B: 2", run: 4m30s, arr: 8:05, dep: 8:06:30, track: "2 to B"}
      - {at: "007", pass: 8:09}
      - {at: st ives, arr: 8:15, track: null}
    return: none
  T: &twice
    stops:
      - {at: Ash, dep: 9:00}
      - {at: "007", arr: 9:10}
    return: none
connections:
  - {at: "007", from: T, to: S}
"""


def outcome(text):
    try:
        network = reader.read_network(text, "net.yaml")
    except maxrail.InputError as error:
        return error.findings
    # Positions take no part in comparing, but are part of the text.
    return repr((network.lines, network.connections, network.assumed, network.notes))


def test_rows_are_taken_out_and_lines_keep_their_numbers():
    rest = StopRows(TEXT).text
    assert ("dep" in rest, rest.count("\n")) == (False, TEXT.count("\n"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("connections:", "  U: *twice\nconnections:"),
        ("lines:", "trips:"),
        ("lines:", "assumed: |"),
        ("dep: 9:00}", "dep: 9:00, dwell: 1}"),
        ("dep: 9:00", "dep: 9:75"),
        ("at: Ash, dep: 9", "at: Elm, dep: 9"),
        ("pass: 8:09", "arr: 8:08, pass: 8:09"),
        ("arr: 9:10", "pass: 9:10"),
        ("# Ash {north}", "# Ash\u2028"),
        ('      - {at: "007", arr: 9:10}\n', ""),
        ('stations: [Ash, "B: 2", "007", St Ives]\n', ""),
        ("    return: none\n  T", "      # a comment\n      - {at: Ash, arr: 8:30}\n  T"),
    ],
)
def test_it_reads_the_same_or_finds_the_same_faults(monkeypatch, old, new):
    text = TEXT.replace(old, new)
    by_parser = outcome(text)
    monkeypatch.setattr(reader, "_LARGE_FILE", 0)
    assert outcome(text) == by_parser
