"""Reading observed running from one or more tables."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from maxrail.algebra.integers import Indices
from maxrail.formats.observed.cleaning import following_portions, impossible, in_trips
from maxrail.formats.observed.roles import ACTUAL, advice, known_roles
from maxrail.formats.observed.table import Table, read_table
from maxrail.formats.observed.values import Values
from maxrail.network.findings import InputError, Position
from maxrail.network.names import folded, quoted
from maxrail.network.observations import Observations
from maxrail.network.option_names import option
from maxrail.network.units import DAY, HOUR, MINUTE, Millis

_PathLike = str | os.PathLike[str]
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}(?: \d{3})+)(?:[.,]0)?")
_HOURS = re.compile(r"(\d\d?)(?::([0-5]\d))? *(?:[-–]|to) *(\d\d?)(?::([0-5]\d))?")


def load_observations(
    source: _PathLike | Sequence[_PathLike],
    *,
    hours: str | None = None,
    columns: Mapping[str, str] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Observations:
    """Read CSV files, gzipped or not, with a row for each train at each station on each day.

    `hours`, as in `"10-14"`, is the part of the day that counts. `columns` gives the header for a
    role, as in `{"station": "stop_name"}`. Raises `InputError`.
    """
    window = None if hours is None else _parse_hours(hours)
    names = [source] if isinstance(source, str | os.PathLike) else source
    observed = replace(read_observed([*map(Path, names)], columns or {}, progress), hours=window)
    if np.isnan(observed.delay).all():
        message = f"No train that ran has an actual time or a delay. {advice(ACTUAL[0])}"
        raise InputError(message, observed.position)
    if not observed.counts.any():
        message = f"No train was observed {observed.hours_text}. Change {option('hours')}."
        raise InputError(message, observed.position)
    return observed


def _parse_hours(text: str) -> tuple[Millis, Millis]:
    if match := _HOURS.fullmatch(text.strip()):
        start, end = (int(match[n]) * HOUR + int(match[n + 1] or 0) * MINUTE for n in (1, 3))
        if start != end and max(start, end) <= DAY:
            return start, end
    raise InputError(
        f"{option('hours')}: {quoted(text)} is not a part of the day. Write 10-14 or 6:30-9:00."
    )


def read_observed(
    paths: Sequence[Path], columns: Mapping[str, str], progress: Callable[[float], None] | None
) -> Observations:
    """All calls of the tables, whether or not they have actual times."""
    if not paths:
        raise InputError("Name a table of observed running.")
    names, report = known_roles(columns), progress or (lambda share: None)
    tables = [
        read_table(path, names, lambda share, n=n: report((n + share) / len(paths)))  # type: ignore[misc]
        for n, path in enumerate(paths)
    ]
    left_out: Counter[str] = Counter()
    readers = [Values(table, left_out) for table in tables]
    parts = []
    for values in readers:
        days = values.days()
        planned = values.planned(days)
        parts.append((days, values.cancelled(), planned, values.delays(days, planned)))
    days, cancelled, planned, delay = (np.concatenate(p, axis=-1) for p in zip(*parts, strict=True))
    planned[:, np.isnan(days)] = np.nan
    if np.isnan(planned).all():
        raise InputError("No row has a date, a train, a station and a time.", tables[0].header)
    (stations, station), (lines, line), (trains, train), (platforms, platform) = (
        _labels(role, tables, readers) for role in ("station", "line", "train", "platform")
    )

    day = np.nan_to_num(days).astype(np.int64)
    train_day = np.ravel_multi_index((day, line, train), (day.max() + 1, len(lines), len(trains)))
    rows, trip, planned = in_trips(train_day, station, planned, delay, left_out)
    cancelled, delay = cancelled[rows], delay[:, rows]
    left_out["cancelled calls"] += int(cancelled.sum())
    left_out["missing actual times"] += int(
        (np.isnan(delay) & ~np.isnan(planned))[:, ~cancelled].sum()
    )
    delay[:, cancelled] = np.nan
    delay[impossible(trip, planned, delay, left_out)] = np.nan
    follows = following_portions(trip, day[rows], station[rows], planned, delay)
    left_out["second listings of a coupled train"] += int((follows & ~np.isnan(delay)).sum())
    return Observations(
        position=Position(str(paths[0])),
        stations=stations,
        lines=lines,
        trains=trains,
        platforms=platforms,
        trip=trip,
        day=day[rows],
        station=station[rows],
        line=line[rows],
        train=train[rows],
        platform=platform[rows],
        planned=planned,
        delay=delay,
        follows=follows,
        left_out=dict(+left_out),
    )


def _label(text: str) -> str:
    """A number is the same however a spreadsheet wrote it."""
    number = _WHOLE_NUMBER.fullmatch(unicodedata.normalize("NFKC", text))
    return re.sub(r"\D", "", number[1]) if number else " ".join(text.split())


def _labels(
    role: str, tables: Sequence[Table], readers: Sequence[Values]
) -> tuple[tuple[str, ...], Indices]:
    """A column's distinct names, whatever their letter case, and each row's number among them."""
    numbers: dict[str, int] = {}
    spellings: dict[int, str] = {}
    parts = []
    for table, values in zip(tables, readers, strict=True):
        column = table.columns.get(role)
        texts = [*map(_label, column.texts)] if column else [""]
        own = [numbers.setdefault(folded(text), len(numbers)) for text in texts]
        spellings = dict(zip(own[::-1], texts[::-1], strict=True)) | spellings
        codes = column.codes if column else np.zeros(len(table.lines), dtype=np.intp)
        parts.append(np.array(own)[codes[values.rows]])
    return tuple(spellings[number] for number in range(len(numbers))), np.concatenate(parts)
