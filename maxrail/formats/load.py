"""Opening a network, whatever form it is in."""

import os
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from maxrail.formats.text import read_stream, read_text
from maxrail.network.findings import InputError, Position
from maxrail.network.schema import Network
from maxrail.network.units import Minutes, parse_share, to_millis

STANDARD_INPUT = "-"


def load(
    source: str | os.PathLike[str],
    *,
    hold: Minutes | None = None,
    supplement: str | int | float | Fraction | None = None,
    timetable: str | os.PathLike[str] | None = None,
) -> Network:
    """Read a network file, a LinTim or TimPassLib folder, or `"-"` for standard input.

    Trains wait for the source's possible transfers that are scheduled at `hold` minutes or less.
    Scheduled runs are `supplement` per cent (`7` or `"7%"`) longer than their minimum, unless a
    lower one is stated. `timetable` picks among a folder's timetables.
    """
    held = None if hold is None else to_millis(hold)
    share = None if supplement is None else _share(supplement)
    path = Path(source)
    if os.fspath(source) != STANDARD_INPUT and os.path.isdir(path):  # noqa: PTH112, never raises
        from maxrail.formats.lintim import read_lintim

        network = read_lintim(path, hold=held, timetable=Path(timetable) if timetable else None)
    else:
        if timetable is not None:
            raise InputError(
                "--timetable is for a LinTim or TimPassLib folder.", Position(str(path))
            )
        network = _read_file(os.fspath(source))
        if held is not None:
            note = "--hold has no effect: a network file states all of its connections."
            network = replace(network, notes=(*network.notes, note))
    if share:
        from maxrail.model.rewrite import with_supplement

        network = with_supplement(network, share)
    return network


def _share(supplement: str | int | float | Fraction) -> Fraction:
    text = str(float(supplement) if isinstance(supplement, Fraction) else supplement).strip()
    return parse_share(text if text.endswith("%") else f"{text}%")


def _read_file(name: str) -> Network:
    from maxrail.formats.yaml_reader import read_network

    if name == STANDARD_INPUT:
        return read_network(read_stream(sys.stdin.buffer, "<stdin>"), "<stdin>")
    return read_network(read_text(Path(name)), name)
