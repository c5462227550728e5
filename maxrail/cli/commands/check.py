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
from maxrail.cli.thresholds import Thresholds, takes_thresholds, threshold_flag
from maxrail.network.checks import UNREADABLE
from maxrail.network.findings import InputError, Position

if TYPE_CHECKING:
    from maxrail.checking.gate import Check


class Format(StrEnum):
    """The values of --format."""

    TEXT = "text"
    JSON = "json"
    GITHUB = "github"
    JUNIT = "junit"


@reads_network
@takes_thresholds
def command(
    reading: Reading,
    thresholds: Thresholds,
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE...", show_default=False, help="Networks, or folders to search for them."
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        threshold_flag(
            "--baseline", "FILE", "Margin, cycle time and fleet are no worse than this one's."
        ),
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
    options = thresholds.options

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
