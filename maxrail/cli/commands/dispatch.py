"""`maxrail dispatch`."""

import re
from enum import StrEnum
from fractions import Fraction
from typing import Annotated

import typer

from maxrail.cli.options import (
    AsJson,
    Force,
    PlotFile,
    ShowAll,
    TimeLimit,
    Top,
    minutes_flag,
    parsed_flag,
    rows_to_show,
)
from maxrail.cli.output import report_findings, report_notes, show, show_json
from maxrail.cli.plotting import require_plot_file, write_plot
from maxrail.cli.progress import progress_bar
from maxrail.cli.reading import FileArgument, Reading, reads_network
from maxrail.network.findings import InputError
from maxrail.network.names import quoted
from maxrail.network.units import minutes, parse_time

_TIME = r"\s*(?:\d+:\d\d(?::\d\d)?|[^:-]+)\s*"
_BLOCK = re.compile(rf"(.+?):({_TIME})-({_TIME})")


class Objective(StrEnum):
    """The values of --objective."""

    LAST = "last"
    TOTAL = "total"


@reads_network
def command(
    reading: Reading,
    file: FileArgument = None,
    plans: Annotated[bool, typer.Option("--plans", help="List the feasible plans.")] = False,
    objective: Annotated[
        Objective,
        typer.Option(case_sensitive=False, help="The earliest last arrival, or the least sum."),
    ] = Objective.LAST,
    block: Annotated[
        list[str] | None,
        typer.Option(metavar="TRIP:FROM-UNTIL", help="A train stands still. May be repeated."),
    ] = None,
    announced: Annotated[
        bool, typer.Option("--announced", help="A blockage's end is known from its start.")
    ] = False,
    keep_plan: Annotated[
        bool, typer.Option("--keep-plan", help="Never change the first plan.")
    ] = False,
    step: Annotated[str, typer.Option(metavar="M", help="How often the controller looks.")] = "1",
    time_limit: TimeLimit = 60,
    plot: PlotFile = None,
    force: Force = False,
    as_json: AsJson = False,
    top: Top = None,
    show_all: ShowAll = False,
) -> None:
    """When can one-off trains run, who goes first, and which speeds save energy?"""
    from maxrail.planning.dispatch.trips.plan import plan_dispatch
    from maxrail.planning.dispatch.trips.results import movement_of
    from maxrail.views.results import dispatch as view

    blocks = [parsed_flag("--block", text, _block) for text in block or ()]
    interval = minutes_flag("--step", step) or 0
    require_plot_file(plot, force=force)
    if reading != Reading():
        report_notes(["The reading options have no effect on one-off trips."])
    network = Reading().network(file)
    with progress_bar("Choosing the order") as progress:
        result = plan_dispatch(
            network,
            objective=objective.value,
            blocks=blocks,
            announced=announced,
            keep_plan=keep_plan,
            step=interval,
            time_limit=time_limit,
            list_plans=plans,
            progress=progress,
        )
    report_findings(movement_of(result)[0].layout.warnings)
    if plot is not None:
        write_plot(plot, "dispatch", result, force=force)
    if as_json:
        show_json(view.dispatch_json(result))
    else:
        report_notes(movement_of(result)[0].layout.notes)
        show(view.dispatch_blocks(result, rows_to_show(top, show_all, view.DEFAULT_ROWS)))


def _block(text: str) -> tuple[str, Fraction, Fraction]:
    match = _BLOCK.fullmatch(text)
    if not match:
        raise InputError(f"{quoted(text)} needs a trip and two times, as in 2:0-20.")
    return match[1], minutes(parse_time(match[2]).millis), minutes(parse_time(match[3]).millis)
