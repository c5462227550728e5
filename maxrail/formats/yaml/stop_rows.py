"""A short cut for the rows of timed stops that fill a large file, as `import` writes them.

They are taken out of the text before it is parsed, and read by column. Whatever is not plainly such
a row is left to the parser, and so is the whole file if anything in it is at fault.
"""

import re
from collections.abc import Callable
from functools import cache
from itertools import repeat
from operator import truth

from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.tree import Items, Node, Scalar
from maxrail.formats.yaml.values import Values
from maxrail.network.findings import Position
from maxrail.network.in_bulk import from_columns
from maxrail.network.schema import Stop

_OTHER_LINE_BREAKS = "\r\x85\u2028\u2029"
_INDENT = "      - "
_ID = r'(?:[A-Za-z0-9_][\w./+ -]*+(?<! )|"[^"\\\n]*+")'
_CLOCK = r"[0-9]++:[0-9:]++(?<!:)"
_ROW = re.compile(
    rf"^{_INDENT}\{{at: ({_ID})(?:, run: (\d[\d.ms]*+))?(?:, arr: ({_CLOCK}))?"
    rf"(?:, dep: ({_CLOCK}))?(?:, pass: ({_CLOCK}))?(?:, track: ({_ID}))?\}}"
    r"(?:  #.*+)?\n",
    re.MULTILINE,
)
_KEY = "\n    stops:"
_BLOCK = re.compile(rf"{_KEY}\n((?:{_INDENT}.*+\n)++)(?=    [a-z])")


class StopRows:
    """The text without those rows, each list of them left as `[]` and blank lines."""

    def __init__(self, text: str) -> None:
        self._rows: dict[int, list[tuple[str, ...]]] = {}
        """By the line of their key."""
        parts: list[str] = []
        done, line = 0, 1
        odd_breaks = any(sign in text for sign in _OTHER_LINE_BREAKS)
        for block in () if odd_breaks else _BLOCK.finditer(text):
            rows, count = _ROW.findall(block[1]), block[1].count("\n")
            if len(rows) == count:
                line += text.count("\n", done, block.start()) + 1
                self._rows[line] = rows
                parts += text[done : block.start()], _KEY, " []", "\n" * (count + 1)
                done, line = block.end(), line + count + 1
        self.text = "".join([*parts, text[done:]])

    @property
    def all_read(self) -> bool:
        """False if some were not a line's stops after all."""
        return not self._rows

    def reader(self, values: Values, stations: StationBook) -> Callable[[Node | None], list[Stop]]:
        """A function that gives the stops which were taken out of a node, if any were."""

        def scalar(text: str) -> Scalar | None:
            return Scalar(text.strip('"'), 0, 0, plain=text[0] != '"') if text else None

        station = cache(lambda text: stations.use(scalar(text)))
        time = cache(lambda text: values.time(scalar(text)))
        duration = cache(lambda text: values.duration(scalar(text)))
        track = cache(lambda text: None if (n := scalar(text)) and n.is_null else values.track(n))

        def read(node: Node | None) -> list[Stop]:
            if not isinstance(node, Items) or node.items or node.line not in self._rows:
                return []
            rows = self._rows.pop(node.line)
            ats, runs, arrivals, departures, passes, tracks = zip(*rows, strict=True)
            if any(passes):
                if any(row[4] and (row[2] or row[3]) for row in rows):
                    values.fault(node, "A pass has several times.")
                arrivals = tuple(map(max, arrivals, passes))
            positions = from_columns(
                Position,
                len(rows),
                file=repeat(values.file),
                line=range(node.line + 1, node.line + 1 + len(rows)),
                column=repeat(len(_INDENT) + 1),
            )
            return from_columns(
                Stop,
                len(rows),
                at=map(station, ats),
                run=map(duration, runs) if any(runs) else (),
                arr=map(time, arrivals),
                dep=map(time, departures),
                passes=map(truth, passes),
                position=positions,
                track=map(track, tracks) if any(tracks) else (),
            )

        return read
