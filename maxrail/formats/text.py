"""The one place where files become text, and text becomes files."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, BinaryIO

from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_FILE_BYTES, MEGABYTE
from maxrail.network.option_names import option

# UTF-32's marks come first, since the little-endian one begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# An accented Latin letter or a dash in UTF-8. In Windows-1252 text these pairs do not occur.
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x90-\xa6]")
# Western words never have this many accented letters in a row; other code pages give little else.
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
_PRINTABLE_ASCII = bytes([*b"\t\n\r", *range(0x20, 0x7F)])
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")


def read_text(path: Path, most: int = MAX_FILE_BYTES) -> str:
    """A file's text, as `decode` gives it."""
    try:
        with path.open("rb") as stream:
            return read_stream(stream, str(path), most)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or "This is not a file name"
        raise InputError(f"Cannot read it: {reason}.", Position(str(path))) from None


def read_stream(stream: BinaryIO, file: str, most: int = MAX_FILE_BYTES) -> str:
    """A stream's text. It is read in parts, since it may never end."""
    data = bytearray()
    while part := stream.read(MEGABYTE):
        data += part
        if len(data) > most:
            raise InputError(f"It is past the limit of {most // MEGABYTE:,} MB.", Position(file))
    return decode(data, file)


def stream_lines(stream: IO[bytes], file: str) -> Iterator[str]:
    """The lines of a stream of any length, decoded as by `decode`, with their ends."""
    data = stream.read(MEGABYTE)
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    # Without a mark, Latin-1 only carries the bytes, until a part of whole lines is decoded.
    decoder = codecs.getincrementaldecoder(marked or "latin-1")(errors="replace")
    pending, count = "", 0
    while data:
        pending += decoder.decode(data)
        data = stream.read(MEGABYTE)
        cut = max(pending.rfind("\n"), pending.rfind("\r", 0, -1)) + 1 if data else len(pending)
        text, pending = pending[:cut], pending[cut:]
        if len(pending) > MEGABYTE:
            raise InputError("This line is past the limit of 1 MB.", Position(file, count + 1, 1))
        if marked is None and not text.isascii():
            text = _decoded(text.encode("latin-1"), file, count)
        lines = list(io.StringIO(text, newline=None))
        count += len(lines)
        yield from lines


def decode(data: bytes | bytearray, file: str) -> str:
    """Text with plain line ends: in the encoding of its mark, else UTF-8, else Windows-1252."""
    text = _decoded(data, file)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Looking at the bytes is many times faster, and clears most files.
    if not text.isascii() or data.translate(None, _PRINTABLE_ASCII):
        _refuse_control_characters(text, file)
    return text


def encoding_of(data: bytes) -> tuple[str, bytes]:
    """The codec that reads and writes what follows a file's byte-order mark, and that mark."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            order = "-le" if mark.startswith(codecs.BOM_UTF16_LE) else "-be"
            return "utf-8" if mark == codecs.BOM_UTF8 else encoding + order, mark
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252", b""
    return "utf-8", b""


def _decoded(data: bytes | bytearray, file: str, lines_before: int = 0) -> str:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    for encoding in marked or ["utf-8", "cp1252"]:
        try:
            if encoding == "cp1252" and (foreign := _OTHER_SCRIPT.search(data)):
                readable = data[: foreign.start()].decode(encoding, errors="replace")
                break
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            readable = data[: error.start].decode(encoding, errors="replace")
            if marked or _UTF8_LETTER.search(data):
                break
    position = position_in(readable, len(readable), file)
    raise InputError(
        "The text changes encoding here, or is in one other than UTF-8, UTF-16 and Windows-1252. "
        "Save the file as UTF-8.",
        replace(position, line=position.line + lines_before),
    )


def _refuse_control_characters(text: str, file: str) -> None:
    if match := _CONTROL.search(text):
        advice = "Remove it."
        if match[0] == "\0":
            advice = "The file may be binary, or UTF-16 with no byte-order mark: save it as UTF-8."
        raise InputError(
            f"Control character U+{ord(match[0]):04X}. {advice}",
            position_in(text, match.start(), file),
        )


def position_in(text: str, offset: int, file: str) -> Position:
    """The line and column of a character."""
    return Position(file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


def require_writable(path: Path, *, force: bool) -> None:
    """Refuse to replace a file unasked. Call it before slow work, to fail early."""
    try:
        is_folder, exists = path.is_dir(), path.exists()
    except OSError as error:
        raise InputError(f"Cannot write it: {error.strerror}.", Position(str(path))) from None
    if is_folder:
        raise InputError("This is a folder. Give a file name.", Position(str(path)))
    if exists and not force:
        raise InputError(
            f"This file exists. Add {option('force', True)} to replace it.", Position(str(path))
        )


@contextmanager
def whole_file(path: Path, *, force: bool = False) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` only if all goes well."""
    require_writable(path, force=force)
    if path.exists() and not path.is_file():
        raise InputError("This is not an ordinary file. Give a file name.", Position(str(path)))
    final = path.resolve()
    scratch = final.with_name(f".maxrail-{os.getpid()}{final.suffix}")
    try:
        try:
            yield scratch
            scratch.replace(final)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write it: {error.strerror}.", Position(str(path))) from None


def write_text(path: Path, text: str, *, force: bool = False) -> None:
    """Write UTF-8 text, whole or not at all."""
    with whole_file(path, force=force) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
