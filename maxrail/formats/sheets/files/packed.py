"""A look inside a zipped workbook, before the library that reads it takes any memory.

That library makes room for every cell up to the last, and gives an error or a formula that was
never worked out as an empty cell, which would read as a train that does not stop.
"""

import io
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from xml.parsers import expat

from maxrail.formats.sheets.sheet import Cell
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_NESTING,
    MAX_WORKBOOK_BYTES,
    MEGABYTE,
)

NO_VALUE = "#FORMULA"
"""Stands for a formula whose value is not in the file."""


def inspect_workbook(path: Path) -> tuple[bytes, dict[str, dict[Cell, str]]]:
    """A workbook's bytes, and for each sheet the cells that have no value, each with a text."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"It is past the limit of {MAX_FILE_BYTES // MEGABYTE} MB.")
        return data, _inspect(zipfile.ZipFile(io.BytesIO(data))) if data[:2] == b"PK" else {}
    except InputError as error:
        raise InputError(str(error), Position(str(path))) from None
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
    ) as error:
        message = f"Cannot open the workbook ({error}). Save it again as .xlsx."
        raise InputError(message, Position(str(path))) from None


def _inspect(archive: zipfile.ZipFile) -> dict[str, dict[Cell, str]]:
    if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
        raise InputError(f"Unpacked, it is past the limit of {MAX_WORKBOOK_BYTES // MEGABYTE} MB.")
    scan, valueless = _Scan(), {}
    for part in archive.namelist():
        name = PurePosixPath(part)
        if name.suffix.lower() == ".bin" and name.stem.lower() == "workbook":
            raise InputError("A binary workbook (.xlsb) is not read. Save it as .xlsx.")
        if name.suffix.lower() in (".xml", ".rels") and archive.getinfo(part).file_size:
            with archive.open(part) as stream:
                valueless[name.name] = scan.read(stream.read)
    return {
        sheet: valueless.get(PurePosixPath(scan.targets.get(link, "")).name, {})
        for sheet, link in scan.links.items()
    }


class _Scan:
    """Follows the elements of .xlsx and .ods that say where cells are."""

    def __init__(self) -> None:
        self.links: dict[str, str] = {}
        self.targets: dict[str, str] = {}
        self._valueless: dict[Cell, str] = {}
        self._depth = self._cells_before = self._height = self._width = 0
        self._row = self._column = -1
        self._is_text = False

    def read(self, read: Callable[[int], bytes]) -> dict[Cell, str]:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = self._refuse_entity
        self._valueless = {}
        parser.CharacterDataHandler = self._characters
        self._inside = ""
        while part := read(MEGABYTE):
            parser.Parse(part, False)
        parser.Parse(b"", True)
        return self._valueless

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("It declares XML entities, which no spreadsheet program writes.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > 2 * MAX_NESTING:
            raise InputError(f"Its XML is nested past the limit of {2 * MAX_NESTING} levels.")
        self._inside = tag = tag.rpartition(":")[2]
        if tag == "c":
            self._row, self._column = _cell(attributes.get("r"), self._row, self._column + 1)
            self._is_text = attributes.get("t") == "str"
            if attributes.get("t") == "e":
                self._valueless[self._row, self._column] = "#ERROR"
        elif tag in ("v", "is", "p"):
            self._occupy()
        elif tag == "f" and self._row >= 0 and not self._is_text:
            self._occupy()
            self._valueless.setdefault((self._row, self._column), NO_VALUE)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "table-row":
            self._row += int(attributes.get("table:number-rows-repeated", 1))
            self._column = -1
        elif tag in ("table-cell", "covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self._occupy()
        elif tag in ("sheetData", "table"):
            self._cells_before += self._height * self._width
            self._height = self._width = 0
            self._row = self._column = -1
        elif tag == "sheet" and "name" in attributes:
            links = (value for key, value in attributes.items() if key.endswith(":id"))
            self.links[attributes["name"]] = next(links, "")
        elif tag == "Relationship" and attributes.get("Type", "").endswith("/worksheet"):
            self.targets[attributes.get("Id", "")] = attributes.get("Target", "")

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._inside = ""
        if tag.rpartition(":")[2] in ("sheetData", "table"):
            self._row = self._column = -1

    def _characters(self, _: str) -> None:
        if self._inside == "v" and self._valueless.get((self._row, self._column)) == NO_VALUE:
            del self._valueless[self._row, self._column]

    def _occupy(self) -> None:
        self._height = max(self._height, self._row + 1)
        self._width = max(self._width, self._column + 1)
        if self._cells_before + self._height * self._width > MAX_CELLS:
            raise InputError(
                f"It is past the limit of {MAX_CELLS:,} cells, counting empty ones. "
                f"A sheet reaches row {self._height:,} and column {self._width:,}."
            )


def _cell(reference: str | None, row: int, column: int) -> Cell:
    """The cell that a reference such as `C7` names. Without one, the cell given."""
    letters = (reference or "").rstrip("0123456789")
    if not reference or not letters or letters == reference:
        return row, column
    column = 0
    for letter in letters.upper()[:8]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1
