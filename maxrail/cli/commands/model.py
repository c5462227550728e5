"""`maxrail model`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from maxrail.cli.options import AsJson, Force, OutputFile, ShowAll, Top, rows_to_show
from maxrail.cli.output import emit_file, emit_network_text, report_notes, show, show_json
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError

if TYPE_CHECKING:
    from maxrail.graph.event_graph import EventGraph


class Format(StrEnum):
    """The values of --format."""

    YAML = "yaml"
    GRAPHML = "graphml"
    DOT = "dot"


_BY_SUFFIX = {
    ".yaml": Format.YAML,
    ".yml": Format.YAML,
    ".graphml": Format.GRAPHML,
    ".dot": Format.DOT,
    ".gv": Format.DOT,
}


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    first_order: Annotated[
        bool, typer.Option("--first-order", help="The augmented system x(k) = A x(k - 1).")
    ] = False,
    counter: Annotated[
        bool,
        typer.Option("--counter", help="The min-plus system that counts trains by the minute."),
    ] = False,
    file_format: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="Export it. By default, as -o ends."),
    ] = None,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Show or export the max-plus system that a network compiles to."""
    from maxrail.graph import first_order as augmented
    from maxrail.graph.counters import counter_system
    from maxrail.views.results import model as view

    if as_json and file_format and output is None:
        raise InputError("--json and --format both use standard output. Add -o FILE, or drop one.")
    file_format = file_format or _format_of(output)
    if counter and file_format:
        raise InputError("The counter system is not a network. Show it, or add --json.")
    graph = reading.graph(file)
    report_notes(graph.assumptions)
    system = (
        (counter_system if counter else augmented.first_order)(graph)
        if first_order or counter
        else None
    )
    if file_format:
        exported = augmented.first_order_graph(graph, system) if system else graph
        write = emit_network_text if file_format is Format.YAML else emit_file
        write(_export(exported, file_format), output, force=force)
    rows = rows_to_show(top, show_all, view.DEFAULT_ROWS)
    if as_json:
        show_json(view.model_json(graph, system))
    elif not file_format:
        show(
            view.first_order_blocks(graph, system, rows, counter=counter)
            if system
            else view.model_blocks(graph, rows)
        )


def _format_of(output: Path | None) -> Format | None:
    if output is not None and output.suffix.lower() not in _BY_SUFFIX:
        raise InputError(f"-o: Name a file ending in {', '.join(_BY_SUFFIX)}, or give --format.")
    return None if output is None else _BY_SUFFIX[output.suffix.lower()]


def _export(graph: "EventGraph", file_format: Format) -> str:
    from maxrail.formats.yaml.writer import network_text
    from maxrail.transform.rewrite import as_listed
    from maxrail.views.files.graph import dot_text, graphml_text

    if file_format is Format.YAML:
        return network_text(as_listed(graph), graph.assumptions)
    return dot_text(graph) if file_format is Format.DOT else graphml_text(graph)
