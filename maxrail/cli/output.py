"""Results go to standard output; notes and errors go to standard error."""

import errno
import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.text import Text

from maxrail.network.findings import Finding, InputError
from maxrail.network.names import list_text
from maxrail.views.json_output import Json, json_text
from maxrail.views.terminal import Unwrapped, visible

if TYPE_CHECKING:
    from maxrail.network.schema import Network

EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
_WIDEST_PAGE = 110
_MOST_FINDINGS = 200
_INDENT = "    "


def _console(*, stderr: bool = False) -> Console:
    console = Console(markup=False, emoji=False, highlight=False, stderr=stderr)
    console.width = min(console.width, _WIDEST_PAGE)
    return console


def page_width() -> int:
    """How many characters a line of a view may have."""
    return _console().width


def show(blocks: Iterable[RenderableType], *, to_error: bool = False) -> None:
    """Print a view, with a blank line between its blocks. `to_error` is for standard error."""
    console = _console(stderr=to_error)
    with console.capture() as captured:
        for number, block in enumerate(blocks):
            if number:
                console.line()
            if isinstance(block, Unwrapped) and _is_terminal(sys.stdout):
                block = _hanging(block.text, console)
            console.print(block, soft_wrap=isinstance(block, Unwrapped))
    text = "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())
    if to_error:
        with suppress(OSError):
            _write(sys.stderr, text)
    else:
        emit(text)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _hanging(text: Text, console: Console) -> Unwrapped:
    """Each line broken between words and indented after its first, with its position left whole."""
    rows = []
    for line in text.split():
        breaks, room, used = [], console.width, 0
        for word in re.finditer(r"\S+", line.plain):
            if used and used + 1 + cell_len(word[0]) > room:
                breaks.append(word.start())
                room, used = console.width - len(_INDENT), 0
            used += cell_len(word[0]) + bool(used)
        rows.append(Text(f"\n{_INDENT}").join(line.divide(breaks)))
    return Unwrapped(Text("\n").join(rows))


def show_json(document: Json) -> None:
    """Print one JSON object."""
    emit(json_text(document))


def emit(text: str) -> None:
    """Write to standard output. A reader that has left, as `head` does, is no error."""
    try:
        _write(sys.stdout, text)
    except OSError as error:
        raise InputError(f"Cannot write the result: {error.strerror}.") from None


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # What is left in the buffer would fail again as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise


def require_file(flag: str, path: Path | None, suffixes: Sequence[str], *, force: bool) -> None:
    """Refuse a bad output file before the work that would fill it. With no `suffixes`, it is a
    network file, and `-` is standard output."""
    from maxrail.formats.saving import require_network_name
    from maxrail.formats.text import require_writable

    if path is None or (str(path) == "-" and not suffixes):
        return
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{flag}: Name a file that ends in {list_text(suffixes, last='or')}.")
    if not suffixes:
        require_network_name(path)
    require_writable(path, force=force)


def emit_file(text: str, path: Path | None, *, force: bool) -> None:
    """Write a file's text to `path`, or to standard output for None or `-`, in UTF-8."""
    from maxrail.formats.text import write_text

    if path is not None and str(path) != "-":
        write_text(path, text, force=force)
        report(f"Wrote {path}.")
    else:
        emit_utf8(text)


def emit_network_text(text: str | bytes, path: Path | None, *, force: bool) -> None:
    """Like `emit_file`, for the text of a network."""
    from maxrail.formats.saving import write_network_file
    from maxrail.formats.text import decode

    if path is not None and str(path) != "-":
        write_network_file(path, text, force=force)
        report(f"Wrote {path}.")
    else:
        emit_utf8(text if isinstance(text, str) else decode(text, "-"))


def require_table_file(path: Path | None, *, as_json: bool, force: bool) -> None:
    """Refuse a bad -o for a table: it takes a .csv file, or `-`."""
    if str(path) == "-" and as_json:
        raise InputError("Give --json or '-o -', not both.")
    require_file("-o", path, () if str(path) == "-" else (".csv",), force=force)


def emit_table(text: str, path: Path | None, *, force: bool) -> bool:
    """Write a CSV file if `path` asks for one, and say if standard output is still free."""
    if path is not None:
        emit_file(text, path, force=force)
    return str(path) != "-"


def emit_utf8(text: str) -> None:
    """Write to standard output in UTF-8, whatever the console's own encoding."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    emit(text)


def emit_network(network: "Network", heading: str, path: Path | None, *, force: bool) -> bool:
    """Write a network file if `path` asks for one, and say if standard output is still free."""
    from maxrail.formats.yaml.writer import network_text

    if path is not None:
        report_notes(network.reading_notes)
        emit_network_text(network_text(network, [heading, *network.notes]), path, force=force)
    return str(path) != "-"


def report(message: str) -> None:
    """One line on standard error, so that editors can follow its position. A terminal wraps it."""
    text = visible(message)
    if _is_terminal(sys.stderr):
        text = _hanging(Text(text), _console(stderr=True)).text.plain
    with suppress(OSError):
        _write(sys.stderr, f"{text}\n")


def report_notes(notes: Iterable[str]) -> None:
    """Say what was assumed."""
    for note in notes:
        report(f"note: {note}")


def report_findings(findings: Sequence[Finding]) -> None:
    """Errors and warnings, each as `file:line:column: severity: message`."""
    for finding in findings[:_MOST_FINDINGS]:
        where = f"{finding.position}: " if str(finding.position) else ""
        report(f"{where}{finding.severity}: {finding.message}")
    if len(findings) > _MOST_FINDINGS:
        report(f"... and {len(findings) - _MOST_FINDINGS:,} more.")
