"""`maxrail check`."""

import os
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maxrail.cli.options import (
    AsJson,
    ShowAll,
    Top,
    flags_in,
    minutes_flag,
    parsed_flag,
    rows_to_show,
)
from maxrail.cli.output import (
    EXIT_BAD_INPUT,
    EXIT_FAILED,
    emit,
    emit_utf8,
    report_notes,
    show,
    show_json,
)
from maxrail.cli.reading import Reading, chosen_file, files_in, reads_network
from maxrail.network.checks import UNREADABLE, parse_code, parse_settling, parse_utilization
from maxrail.network.findings import InputError, Position
from maxrail.network.units import minutes

if TYPE_CHECKING:
    from maxrail.checking.gate import Check


class Format(StrEnum):
    """The values of --format."""

    TEXT = "text"
    JSON = "json"
    GITHUB = "github"
    JUNIT = "junit"


_flag = flags_in("What must hold")


@reads_network
def command(
    reading: Reading,
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE...", show_default=False, help="Networks, or folders to search for them."
        ),
    ] = None,
    min_margin: Annotated[str | None, _flag("--min-margin", "M", "The least margin.")] = None,
    min_buffer: Annotated[
        str | None,
        _flag("--min-buffer", "M", "The least slack of each turn, transfer, headway and meet."),
    ] = None,
    max_utilization: Annotated[
        str | None, _flag("--max-utilization", "U", "The most cycle time over period, as 0.9.")
    ] = None,
    max_occupation: Annotated[
        str | None,
        _flag("--max-occupation", "P%", "The most that a track, station or junction is full."),
    ] = None,
    max_settling: Annotated[
        str | None,
        _flag("--max-settling", "DELAY=M", "Any departure DELAY late settles within M minutes."),
    ] = None,
    baseline: Annotated[
        str | None,
        _flag("--baseline", "FILE", "Margin, cycle time and fleet are no worse than this one's."),
    ] = None,
    strict: Annotated[bool, _flag("--strict", None, "Warnings fail too.")] = False,
    ignore: Annotated[
        list[str] | None, _flag("--ignore", "CODE", "Drop these findings. May be repeated.")
    ] = None,
    report_format: Annotated[
        Format, typer.Option("--format", case_sensitive=False, rich_help_panel="Output")
    ] = Format.TEXT,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Fail if a timetable is unstable, has conflicts or misses a threshold. Made for CI."""
    from maxrail.views.files.check_reports import github_summary, github_text, junit_text
    from maxrail.views.results import check as view

    if as_json and report_format not in (Format.TEXT, Format.JSON):
        raise InputError("Give --json or --format, not both.")
    reading.require_valid()
    codes = (code for text in ignore or () for code in text.split(","))
    options: dict[str, Any] = {
        "min_margin": minutes_flag("--min-margin", min_margin),
        "min_buffer": minutes_flag("--min-buffer", min_buffer),
        "strict": strict,
        "ignore": [parsed_flag("--ignore", code, parse_code) for code in codes],
    }
    if max_utilization is not None:
        share = parsed_flag("--max-utilization", max_utilization, parse_utilization)
        options["max_utilization"] = share
    if max_occupation is not None:
        share = parsed_flag("--max-occupation", max_occupation, parse_utilization)
        options["max_occupation"] = share
    if max_settling is not None:
        settling = parsed_flag("--max-settling", max_settling, parse_settling)
        options["max_settling"] = tuple(map(minutes, settling))

    checked = {}
    if baseline is not None:
        try:
            options["baseline"] = reading.compile(reading.network(baseline))
        except InputError as error:
            checked[f"{baseline} (baseline)"] = _unreadable(baseline, error)
    names = [file for name in files or [chosen_file(None)] for file in files_in(name)]
    for file in dict.fromkeys(names):
        checked[file] = _check_file(reading, file, options)
        report_notes(f"{file}: {note}" for note in checked[file].notes)

    if as_json or report_format is Format.JSON:
        show_json(view.check_json(checked))
    elif report_format is Format.TEXT:
        show(view.check_blocks(checked, rows_to_show(top, show_all, view.DEFAULT_FINDINGS)))
    elif report_format is Format.JUNIT:
        emit(junit_text(checked))
    else:
        emit_utf8(github_text(checked))
        if summary_file := os.environ.get("GITHUB_STEP_SUMMARY"):
            _add_to_job_summary(Path(summary_file), github_summary(checked))
    if any(found.code == UNREADABLE for result in checked.values() for found in result.findings):
        raise typer.Exit(EXIT_BAD_INPUT)
    if not all(result.passed for result in checked.values()):
        raise typer.Exit(EXIT_FAILED)


def _add_to_job_summary(path: Path, markdown: str) -> None:
    try:
        with path.open("a", encoding="utf-8") as summary:
            summary.write(markdown)
    except OSError as error:
        report_notes([f"The summary was not written to {path}: {error.strerror}."])


def _check_file(reading: Reading, file: str, options: dict[str, Any]) -> "Check":
    from maxrail.checking.gate import check, check_trips

    try:
        network = reading.network(file)
        if network.trips and not network.repeats:
            return check_trips(network, strict=options["strict"], ignore=options["ignore"])
        return check(reading.compile(network), **options)
    except InputError as error:
        return _unreadable(file, error)


def _unreadable(file: str, error: InputError) -> "Check":
    from maxrail.checking.gate import Check

    placed = (f if f.position.file else replace(f, position=Position(file)) for f in error.findings)
    return Check(passed=False, findings=tuple(placed))
