"""`maxrail compare`."""

from pathlib import Path
from typing import Annotated

import typer

from maxrail.cli.disturbing import Disturb, Late, Periods, Runs, Seed, Warmup, laws_flag
from maxrail.cli.options import (
    AsJson,
    Force,
    MaxWait,
    OutputFile,
    ShowAll,
    TimeLimit,
    Top,
    minutes_flag,
    rows_to_show,
)
from maxrail.cli.output import emit_table, report_notes, require_table_file, show, show_json
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import Reading, chosen_file, reads_network


@reads_network
def command(
    reading: Reading,
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE...", show_default=False, help="Each is measured against the first."
        ),
    ] = None,
    upgrades: Annotated[
        bool,
        typer.Option(
            "--upgrades", help="For one FILE, rank each second track, platform and further train."
        ),
    ] = False,
    disturb: Disturb = None,
    runs: Runs = 200,
    periods: Periods = 50,
    warmup: Warmup = 20,
    seed: Seed = 0,
    late: Late = "3",
    max_wait: MaxWait = None,
    time_limit: TimeLimit = 120,
    output: OutputFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """Which variant is better, and which upgrade buys most?

    -o writes the table as .csv.
    """
    from maxrail.planning.comparison.variants import compare
    from maxrail.views.results import comparison as view

    laws = laws_flag(disturb)
    threshold, limit = minutes_flag("--late", late) or 0, minutes_flag("--max-wait", max_wait)
    require_table_file(output, as_json=as_json, force=force)
    files = files or [chosen_file(None)]
    graphs = {file: reading.graph(file) for file in dict.fromkeys(files)}
    names = _short_names(files)
    with progress_bar("Comparing") as progress:
        result = compare(
            {name: graphs[file] for name, file in zip(names, files, strict=True)},
            upgrades=upgrades,
            disturb=laws,
            runs=runs,
            periods=periods,
            warmup=warmup,
            seed=seed,
            late=threshold,
            max_wait=limit,
            time_limit=time_limit,
            progress=progress,
        )
    if not as_json:
        report_notes(view.assumption_notes(result))
    if not emit_table(view.comparison_csv(result), output, force=force):
        return
    if as_json:
        show_json(view.comparison_json(result, files))
    elif upgrades:
        show(view.upgrade_blocks(result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))
    else:
        show(view.comparison_blocks(result))


def _short_names(files: list[str]) -> list[str]:
    """Column headings that all differ: the files' stems, if those do."""
    stems = [Path(file).stem or file for file in files]
    names = stems if len(set(stems)) == len(set(files)) else files
    return [f"{name} ({n + 1})" if name in names[:n] else name for n, name in enumerate(names)]
