"""`check` on a country of branch lines, each with platforms, a junction and portions."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Process, Row, compare

_STATIONS = """
  City{n}: {{platforms: 4}}
  Fork{n}: {{platforms: 2}}
  Loop{n}: {{platforms: [1, 2]}}
  North{n}: {{platforms: 2}}
  South{n}: {{platforms: 2}}"""
_LINES = """
  N{n}:
    every: 30
    stops: [{{at: City{n}, dep: 5}}, {{at: Fork{n}, arr: 13, dep: 16}},
      {{at: Loop{n}, arr: 29, dep: 31}}, {{at: North{n}, arr: 41}}]
    return: symmetric
  S{n}:
    every: 30
    stops: [{{at: City{n}, dep: 5}}, {{at: Fork{n}, arr: 13, dep: 16}}, {{at: South{n}, arr: 25}}]
    return: symmetric
  M{n}:
    every: 20
    stops: [{{at: City{n}, dep: 2}}, {{at: City{next}, arr: 17}}]
    return: symmetric"""
_BLOCKS = {
    "stations": _STATIONS,
    "lines": _LINES,
    "sections": "\n  - {{between: [Loop{n}, North{n}], tracks: 1}}",
    "junctions": "\n  - {{at: Fork{n}, moves: [{{to: South{n}}}, {{from: Loop{n}}}], clear: 1}}",
    "couplings": "\n  - {{lines: [N{n}, S{n}], between: [City{n}, Fork{n}], join: 2, split: 2}}",
    "connections": "\n  - {{at: City{n}, from: M{n}, to: N{n}, within: 15}}",
}


def country(branches: int) -> str:
    """A network file with three lines for each branch. A main line joins them in a ring."""
    head = "period: 60\ndefaults: {dwell: 1, turn: 4, headway: 2, supplement: 5%}"
    blocks = (
        f"\n{key}:" + "".join(text.format(n=n, next=(n + 1) % branches) for n in range(branches))
        for key, text in _BLOCKS.items()
    )
    return head + "".join(blocks) + "\n"


def stations(scratch: Path) -> Iterator[Row]:
    """Whole processes, against a tenth of the lines."""
    small, large = (scratch / f"{branches}.yaml" for branches in (200, 2_000))
    for path in (small, large):
        path.write_text(country(int(path.stem)), encoding="utf-8")
    figures = compare(*(Process("-m", "maxrail", "check", path) for path in (large, small)), 3)
    yield Row("`check` with platforms, junctions and couplings, 6,000 lines", "600", 12, *figures)
