"""An edited file differs only in the values that changed."""

import codecs
import json
from textwrap import dedent

import pytest

from maxrail.formats.text import decode
from maxrail.formats.yaml.reader import read_network
from maxrail.formats.yaml.splicing import spliced
from maxrail.network.edits import Edit, edits_between


def edited(before, after):
    """The bytes `before`, edited to mean what the text `after` does."""
    old, new = read_network(decode(before, "")), read_network(after)
    return spliced(before, edits_between(old, new), new)


def both(template):
    """`«old|new»` marks what changes."""
    head, *rest = dedent(template).lstrip("\n").replace("»", "«").split("«")
    return (
        head + "".join(p.split("|")[side] if n % 2 == 0 else p for n, p in enumerate(rest))
        for side in (0, 1)
    )


FLOW = """
    # Zürich – a comment
    period: «60|30»
    lines:
      X: {stops: [{at: Zürich, dep: «8:00|7:58»}, {at: B, arr: 8:10«|, run: 10»}]}  # x
      Y: {stops: [{at: B, dep: 8:08}, «C|{at: C, arr: 8:15}»],
          run: 5«|, return: {dep: 8:30}, trains: 2»}
    connections: [{at: B, from: X, to: Y«|, skip: 1»}]
"""
BLOCK = """
    period: 60
    lines:
      X:
        Trains: «1|2»   # one spare
        stops:
        - at: A
          dep:   «'08:00'|'08:02'»  # early

        # the halt
        - at: B
          pass: «true|'08:07'»
          run: 4
        - at: C
          arr: «9:10:00|9:12:00»«|
          run: 7
        return:
          - {at: C, dep: '09:30'}
          - {at: B, run: 7, pass: true}
          - {at: A, run: 4, arr: '09:44'}»"""
ANCHORS = """
    period: 60
    lines:
      X: &x
        every: «&often 30|&often 20»
        stops: &way [{at: A, dep: «0|2»}, {at: B, run: 9}]
      Y:
        <<: «*x|{every: 30, stops: [{at: A, dep: 0}, {at: B, run: 9}]}»
      Z: {every: «*often|30», stops: «*way|[{at: A, dep: 0}, {at: B, run: 9}]»}
"""
ALIASES = """
    period: 60
    lines:
      X: &x {trains: 1, stops: [&start {at: A, dep: 0}, {at: B, run: 9}]}
      Y:
        <<: *x«|
        trains: 2»
      Z: {stops: [«*start|{at: A, dep: 5}», {at: C, run: 9}]}
      W: *x
"""
SPELLINGS = """
    period: 60
    lines:
      X: {stops: [{at: A, dep: «08|09»}, {at: B, pass: «12|09»}, {at: C, arr: «:20|:22»}]}
      Y:
        stops: [{at: A, dep: «8h05|8h07»}, {at: B, run: 5}]
        return:«  {dep: 8:20}|»  # back«|
          - {at: B, dep: 8:21}
          - {at: A, run: 5, arr: 8:30}»
      Z: {stops: [{at: A, dep: 0}, B], run: [4, 5], return: {dep: «20|21»}}
"""
LISTED = """
    period: 60
    events:
      a: {time: «8:00|8:01»}
      b:«| {time: 30}»
    processes:
      - {from: a, to: b, min: 5, tokens: «0|1»}
      - from: b
        to: a
        min: 5«|
        tokens: 2»
"""


@pytest.mark.parametrize("template", [FLOW, BLOCK, ANCHORS, ALIASES, SPELLINGS, LISTED])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_only_the_changed_values_differ(template, newline, mark, encoding):
    before, after = both(template)
    saved = [mark + text.replace("\n", newline).encode(encoding) for text in (before, after)]
    assert edited(saved[0], after) == saved[1]


def test_json_stays_json():
    def document(*stops):
        return {"period": 60, "lines": {"🚂": {"stops": list(stops), "run": [5]}}}

    before = document({"at": "A", "dep": 5}, "B")
    after = document({"at": "A", "dep": 6}, {"at": "B", "arr": "0:12"})
    assert edited(json.dumps(before).encode(), json.dumps(after)) == json.dumps(after).encode()


def test_an_edit_says_where_and_what():
    before, after = map(read_network, both(ALIASES))
    assert edits_between(before, after) == (
        Edit(("lines", "Y", "trains"), "1", "2"),
        Edit(("lines", "Z", "stops", 0, "dep"), "0", "5"),
    )


def test_more_than_edits_can_say_is_refused():
    before = "lines: {L: {stops: [A, B], run: 5}}"
    assert edited(before.encode(), before + "\nsections: [{between: [A, B]}]") is None
