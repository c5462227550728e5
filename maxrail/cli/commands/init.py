"""`maxrail init`."""

from pathlib import Path
from typing import Annotated

import typer

from maxrail.cli.options import AsJson, Force, OutputFile
from maxrail.cli.output import emit_file, emit_network_text, report, show, show_json
from maxrail.cli.reading import DEFAULT_FILE
from maxrail.formats.examples import DEFAULT_EXAMPLE, SCHEMA_PATH, example_path, example_paths
from maxrail.formats.text import read_text


def command(
    example: Annotated[str, typer.Argument(help="Which example to write.")] = DEFAULT_EXAMPLE,
    list_examples: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
    schema: Annotated[
        bool, typer.Option("--schema", help="Write the file format's JSON Schema, for editors.")
    ] = False,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write an example network to net.yaml, to try or to edit."""
    from maxrail.formats.load import load
    from maxrail.views.terminal import table

    if list_examples:
        names = {name: load(path).name or "" for name, path in example_paths().items()}
        if as_json:
            show_json({"examples": names})
        else:
            show(
                [
                    table(
                        "Write one with 'maxrail init EXAMPLE'",
                        ("Example", "Network"),
                        names.items(),
                    )
                ]
            )
        return
    if schema:
        emit_file(read_text(SCHEMA_PATH), output or Path(SCHEMA_PATH.name), force=force)
        return
    source, path = example_path(example), output or Path(DEFAULT_FILE)
    emit_network_text(read_text(source), path, force=force)
    if str(path) == "-":
        return
    if as_json:
        show_json({"example": source.stem, "file": str(path)})
    else:
        network = load(source)
        report(f"Next: maxrail {'dispatch' if network.trips else 'analyze'} {path}")
