"""What the rows above and below a table say of its trains."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from maxrail.formats.sheets.matrix.grid import Grid
from maxrail.formats.sheets.matrix.labels import split_labels
from maxrail.formats.sheets.matrix.tables import Table
from maxrail.formats.sheets.sheet import Cell
from maxrail.formats.sheets.weekdays import Weekdays, weekdays_in_title, weekdays_of
from maxrail.formats.sheets.words import (
    Heading,
    call_heading,
    half_day_of,
    heading_of,
    is_mark,
    says_cancelled,
)
from maxrail.network.units import DAY

_MOST_ROWS = 10


@dataclass
class TrainColumns:
    """The columns of one train, and what is written over them."""

    headings: dict[int, Heading | None] = field(default_factory=dict)
    name: str = ""
    line: str = ""
    weekdays: Weekdays | None = None
    half_day: str = ""
    cancelled: bool = False


class Header:
    """The trains of a table. `used` has the cells that were read to find them."""

    def __init__(self, grid: Grid, table: Table) -> None:
        self.grid, self.table, self.sheet = grid, table, grid.sheet
        self.width = range(table.before.start, table.after.stop)
        self.used: set[Cell] = set()
        self.rows = self._adjoining(table.above[::-1])[::-1]
        self.name_row: int | None = None
        self.label_row = next(filter(self._has_call_labels, self.rows[::-1]), None)
        self.trains = self._grouped()
        self._describe()

    def _adjoining(self, rows: range) -> list[int]:
        """The rows that are next to the table, and have something over its trains."""
        first = self.table.before.stop - 1 if self.table.names is None else self.table.names
        span = slice(min(first + 1, self.table.columns[0]), self.table.columns[-1] + 1)
        filled = [r for r in rows[: 2 * _MOST_ROWS] if any(self.sheet.rows[r][self.width.start :])]
        texts = self.sheet.rows
        return [r for r in filled if not all(map(is_mark, texts[r][span]))][:_MOST_ROWS] or [
            r for r in filled[:3] if len(self.table.columns) <= 2
        ]

    def _over(self, row: int) -> list[str]:
        return [self.sheet.rows[row][c] for c in self.table.columns]

    def _label(self, row: int) -> Heading | None:
        labels = (heading_of(self.sheet.rows[row][c]) for c in self.table.before)
        return next(filter(None, labels), None)

    def _has_call_labels(self, row: int) -> bool:
        if self._label(row) is Heading.LINE:
            return False
        texts = self._over(row)
        found = Counter(map(call_heading, texts))
        if not found[Heading.ARRIVAL] or not found[Heading.DEPARTURE]:
            return False
        # Trains A, B, C and D are no labels.
        return not found[None] or len(set(texts)) < len(texts) or max(map(len, texts)) > 1

    def _grouped(self) -> list[TrainColumns]:
        columns = self.table.columns
        if self.label_row is not None:
            # A train that never stands leaves one of its two columns empty.
            span = range(columns[0] - bool(self.table.before), columns[-1] + 1)
            found = {c: call_heading(self.sheet.rows[self.label_row][c]) for c in span}
            timed = set(columns)
            labels = {
                c: heading
                for c, heading in found.items()
                if c in timed or (heading and c != self.table.names)
            }
            self.used.update((self.label_row, c) for c in labels)
            above = [r for r in self.rows if r < self.label_row][-1:]
            return self._by_labels(labels, lambda c: "".join(self.sheet.rows[r][c] for r in above))
        for row in (row for row in self.rows[::-1] if self._label(row) is not Heading.LINE):
            split = dict(zip(columns, split_labels(self._over(row)), strict=True))
            if {Heading.ARRIVAL, Heading.DEPARTURE} <= {label.heading for label in split.values()}:
                labels = {column: label.heading for column, label in split.items()}
                return self._by_labels(labels, {c: s.name for c, s in split.items()}.__getitem__)
        if self._are_pairs():
            pairs = zip(columns[::2], columns[1::2], strict=True)
            return [TrainColumns({a: Heading.ARRIVAL, d: Heading.DEPARTURE}) for a, d in pairs]
        return [TrainColumns({column: None}) for column in columns]

    def _by_labels(
        self, labels: dict[int, Heading | None], name_over: Callable[[int], str]
    ) -> list[TrainColumns]:
        trains: list[TrainColumns] = []
        name = ""
        for column, heading in labels.items():
            if heading is None and self._is_not_a_train(column):
                continue
            own = name_over(column)
            held = trains[-1].headings.values() if trains else [None]
            if heading is None or {heading, None} & set(held) or (own and name and own != name):
                trains.append(TrainColumns())
                name = ""
            trains[-1].headings[column] = heading
            name = own or name
        timed = set(self.table.columns)
        return [train for train in trains if not timed.isdisjoint(train.headings)]

    def _is_not_a_train(self, column: int) -> bool:
        """Whether a column among arrivals and departures has durations."""
        times = [time.millis for r in self.table.rows if (time := self.grid.times[r][column])]
        return times not in (sorted(set(times)), sorted(set(times), reverse=True)) or not min(times)

    def _are_pairs(self) -> bool:
        """Whether columns are arrivals and departures in turn, though no known word says so."""
        columns = self.table.columns
        side = (self.sheet.rows[r][c] for r in self.table.rows for c in self.table.before)
        if len(columns) % 2 or any(call_heading(text) for text in side if len(text) > 1):
            return False
        staggered = True
        for first, second in zip(columns[::2], columns[1::2], strict=True):
            cells = [
                (self.grid.times[r][first], self.grid.times[r][second]) for r in self.table.rows
            ]
            calls = [[time.millis for time in call if time] for call in cells if any(call)]
            ways = ([time for call in way for time in call] for way in (calls, calls[::-1]))
            if not any(all((b - a) % DAY < DAY // 2 for a, b in pairwise(way)) for way in ways):
                return False
            ends = [call for call in cells if any(call)]
            staggered &= {bool(ends[0][0]), bool(ends[-1][0])} == {True, False} and not (
                all(ends[0]) or all(ends[-1])
            )
        for texts in map(self._over, self.rows):
            firsts, seconds = texts[::2], texts[1::2]
            one_name = all(a and b in ("", a) for a, b in zip(firsts, seconds, strict=True))
            if one_name and len(set(firsts)) == len(firsts) > 1:
                return True
            if len(firsts) > 1 and len(set(firsts)) == len(set(seconds)) == 1 and all(texts):
                staggered |= firsts[0] != seconds[0] and not re.search(r"\d", "".join(texts))
        own_names = any(
            len(set(texts)) == len(texts) > 2 and all(texts) for texts in map(self._over, self.rows)
        )
        return staggered and not own_names

    def _texts(self, row: int) -> list[str]:
        """What each train has in a row."""
        texts = []
        for train in self.trains:
            columns = list(train.headings)
            if len(self.trains) == 1 and len(columns) > 1 and self.table.names is not None:
                columns.append(self.table.names)
            found = (self.sheet.shown(row, column) for column in columns)
            texts.append(next((text for text in found if not is_mark(text)), ""))
        return texts

    def _take(self, row: int) -> None:
        self.used.update((row, c) for train in self.trains for c in train.headings)
        self.used.update((row, c) for c in self.table.before)

    def _describe(self) -> None:
        footer = list(takewhile(lambda r: any(self._over(r)), self.table.below[:3]))
        if len(footer) == len(self.table.below) and self.table.below.stop < len(self.sheet.rows):
            footer = []
        names: dict[int, list[str]] = {}
        for row in (*self.rows, *footer):
            texts = self._texts(row)
            if self._label(row) is not Heading.LINE:
                for place, train in enumerate(self.trains):
                    if says_cancelled(texts[place]):
                        train.cancelled, texts[place] = True, ""
            if self._label(row) is Heading.LINE and row in self.rows and any(texts):
                names[row] = texts
            elif row == self.label_row or self._read_days(row, texts):
                continue
            elif any(halves := list(map(half_day_of, texts))):
                self._take(row)
                for train, half_day in zip(self.trains, halves, strict=True):
                    train.half_day = half_day
            elif row in self.rows and 2 * sum(map(bool, texts)) >= len(texts):
                names[row] = texts
        self._read_names({row: texts for row, texts in names.items() if self._names_trains(row)})
        self._read_titles()

    def _read_days(self, row: int, texts: list[str]) -> bool:
        """Give trains the days in a row. Says whether it has nothing else."""
        days = list(map(weekdays_of, texts))
        if not any(days):
            return False
        only_days = all(own or not text for own, text in zip(days, texts, strict=True))
        # A whole word at the start of a row stands for all the trains up to the next.
        spans = only_days and bool(days[0]) and all(len(text) > 6 for text in texts if text)
        current = None
        for train, own in zip(self.trains, days, strict=True):
            current = own or (current if spans else None)
            if current:
                train.weekdays = (current & (train.weekdays or current)) or current
                self.used.update((row, column) for column in train.headings)
        return only_days

    def _names_trains(self, row: int) -> bool:
        """Whether a row may have the names of trains or of their lines."""
        texts = [text for text in self._texts(row) if text]
        if self._label(row) is Heading.LINE:
            return True
        if self._label(row) in (Heading.PLATFORM, Heading.DAYS, Heading.DURATION, Heading.DATE):
            return False
        stations = {self.sheet.rows[r][self.table.names or 0] for r in self.table.rows}
        if stations.issuperset(texts) and max(map(len, texts)) > 1:
            return False
        return not all(heading_of(text) and len(text) > 1 for text in texts) and (
            max(map(len, texts)) <= 80
        )

    def _read_names(self, rows: dict[int, list[str]]) -> None:
        def fitness(row: int) -> tuple[bool, int, bool, bool, int]:
            texts, label = rows[row], self._label(row)
            numbered = any(re.search(r"\d", text) for text in texts)
            return label is not Heading.LINE, len(set(texts)), label is Heading.TRAIN, numbered, row

        self.name_row = max(rows, key=fitness, default=None)
        if self.name_row is None:
            return
        lines = [row for row in rows if self._label(row) is Heading.LINE] or [
            row for row in rows if row != self.name_row and self._has_lines(row, rows[row])
        ]
        self._take(self.name_row)
        for train, label in zip(self.trains, split_labels(rows[self.name_row]), strict=True):
            train.name = label.name
        for row in lines[:1]:
            self._take(row)
            for train, text in zip(self.trains, rows[row], strict=True):
                train.line = text

    def _has_lines(self, row: int, texts: list[str]) -> bool:
        """Whether a row has short codes that trains share, such as S1 and RE."""
        codes = all(re.fullmatch(r"[A-Z]{2,4}|[A-Z]{1,4} ?\d{1,2}", text) for text in texts)
        return codes and self._label(row) in (None, Heading.TRAIN, Heading.STATION)

    def _read_titles(self) -> None:
        """`Line: Blue` and `Saturdays`, written once for the whole table."""
        rows = self.sheet.rows
        cells = [(r, c) for r in self.table.above[-_MOST_ROWS:] for c in self.width if rows[r][c]]
        titles = [cell for cell in cells if cell not in self.used]
        in_row, in_column = Counter(r for r, _ in cells), Counter(c for _, c in cells)
        for r, c in titles:
            alone = in_row[r] <= 3 or (self.sheet.transposed and in_column[c] <= 2)
            if alone and (days := weekdays_in_title(rows[r][c])) and len(rows[r][c]) <= 100:
                for train in self.trains:
                    train.weekdays = train.weekdays or days
