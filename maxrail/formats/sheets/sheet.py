"""A sheet as a rectangle of text, which knows where each cell came from."""

from dataclasses import dataclass, field, replace

from maxrail.network.findings import Finding, Position

Cell = tuple[int, int]
"""A row and a column, from 0."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """One sheet of a workbook, or a CSV file."""

    file: str
    name: str | None
    """None for a CSV file."""
    rows: list[list[str]]
    """All of one length. Excel's times are written as on a clock."""
    merged: dict[Cell, Cell] = field(default_factory=dict)
    """For each cell that a merged one covers, that one."""
    transposed: bool = False
    """Whether `rows` are the file's columns."""

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.rows[0]) if self.rows else 0

    def transpose(self) -> "Sheet":
        """With rows for columns. Cells keep their addresses."""
        return replace(
            self,
            rows=[list(column) for column in zip(*self.rows, strict=True)],
            merged={(c, r): (first[1], first[0]) for (r, c), first in self.merged.items()},
            transposed=not self.transposed,
        )

    def shown(self, row: int, column: int) -> str:
        """The text that a person sees there, which may be that of a merged cell."""
        row, column = self.merged.get((row, column), (row, column))
        return self.rows[row][column]

    def in_file(self, row: int, column: int) -> Cell:
        """Where a cell is in the file."""
        return (column, row) if self.transposed else (row, column)

    def address(self, row: int, column: int) -> str:
        """As in `C7`."""
        row, column = self.in_file(row, column)
        return f"{column_letters(column)}{row + 1}"

    def area(self, first: Cell, last: Cell) -> str:
        """As in `C7:F9`."""
        return ":".join(dict.fromkeys((self.address(*first), self.address(*last))))

    def position(self, row: int, column: int) -> Position:
        """A cell's row and column as a place in the file."""
        row, column = self.in_file(row, column)
        return Position(self.file, row + 1, column + 1)

    def where(self, row: int, column: int) -> str:
        """As in `C7 of sheet 'Out'`."""
        return self.address(row, column) + (f" of sheet '{self.name}'" if self.name else "")

    def fault(self, cell: Cell, cause: str) -> Finding:
        """An error that names a cell."""
        return Finding(f"Cell {self.where(*cell)}: {cause}", self.position(*cell))


def column_letters(column: int) -> str:
    """A column's name, counting from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    higher, letter = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)
