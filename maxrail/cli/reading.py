"""The FILE argument, and the flags of every command that reads a network."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maxrail.cli.options import flag_group, flags_in, minutes_flag, parsed_flag
from maxrail.cli.output import report_findings, report_notes
from maxrail.network.findings import InputError
from maxrail.network.names import list_text

if TYPE_CHECKING:
    from maxrail.graph.event_graph import EventGraph
    from maxrail.network.schema import Network

DEFAULT_FILE = "net.yaml"

FileArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        show_default=False,
        help="A network file, Netzgrafik-Editor JSON, a LinTim folder, or - for standard input. "
        "Left out: $MAXRAIL_NETWORK, else net.yaml, else the only YAML file here.",
    ),
]


_flag = flags_in("Reading the network")


@dataclass(frozen=True)
class Reading:
    """How to read a network. Each field is a flag."""

    period: Annotated[
        str | None, _flag("--period", "T", "Try the same order of trains at this period.")
    ] = None
    no_wait: Annotated[bool, _flag("--no-wait", None, "No train waits for a connection.")] = False
    hold: Annotated[
        str | None,
        _flag("--hold", "M", "Trains wait for the source's possible transfers of up to M minutes."),
    ] = None
    supplement: Annotated[
        str | None,
        _flag("--supplement", "P%", "Scheduled runs are this much longer than their minimum."),
    ] = None
    turn: Annotated[
        str | None, _flag("--turn", "M", "Add turnarounds of at least M where there are none.")
    ] = None
    headway: Annotated[
        str | None, _flag("--headway", "M", "Add headways of M if the source has none.")
    ] = None
    timetable: Annotated[
        Path | None, _flag("--timetable", "FILE", "Which timetable of a LinTim folder to use.")
    ] = None
    unit: Annotated[
        str | None, _flag("--unit", "T", "The unit of time in a LinTim folder, such as 1s.")
    ] = None

    def network(self, file: str | None) -> "Network":
        """The network in FILE, before --period and --no-wait."""
        from maxrail.formats.load import load

        self.require_valid()
        return load(chosen_file(file), **self.assumptions)

    @property
    def assumptions(self) -> dict[str, Any]:
        """The flags that `load` takes."""
        names = ("hold", "supplement", "turn", "headway", "timetable", "unit")
        return {name: getattr(self, name) for name in names}

    def require_valid(self) -> None:
        """Refuse a bad flag by its name, before any file is read."""
        from maxrail.formats.options import parse_percent, parse_unit

        if minutes_flag("--period", self.period) == 0:
            raise InputError("--period: It must be above 0.")
        for flag, text in (
            ("--hold", self.hold),
            ("--turn", self.turn),
            ("--headway", self.headway),
        ):
            minutes_flag(flag, text)
        if self.supplement is not None:
            parsed_flag("--supplement", self.supplement, parse_percent)
        if self.unit is not None:
            parsed_flag("--unit", self.unit, parse_unit)

    def compile(self, network: "Network") -> "EventGraph":
        """A network's graph, with --period and --no-wait."""
        from maxrail.planning.timetable.drafts import build_graph

        return build_graph(network, period=self.period, no_wait=self.no_wait)

    def graph(self, file: str | None) -> "EventGraph":
        """The graph of FILE. Its warnings go to standard error."""
        from maxrail.formats.gc_pause import kept_until_exit

        with kept_until_exit():
            graph = self.compile(self.network(file))
        report_findings(graph.warnings)
        return graph


reads_network = flag_group("reading", Reading)
"""Gives a command the flags of `Reading`, as its parameter `reading`."""


def chosen_file(file: str | None) -> str:
    """FILE, or what stands in for it when it is left out."""
    if named := file or os.environ.get("MAXRAIL_NETWORK"):
        return named
    if Path(DEFAULT_FILE).exists():
        return DEFAULT_FILE
    from maxrail.formats.network_folder import is_yaml_name

    here = sorted(path.name for path in Path().iterdir() if is_yaml_name(path.name))
    if len(here) == 1:
        return here[0]
    if here:
        raise InputError(
            f"There are several YAML files here. Name one: {list_text(here, last='or')}."
        )
    raise InputError("There is no network here. Name a file, or write an example: 'maxrail init'.")


def files_in(name: str) -> list[str]:
    """The networks in a folder and its subfolders; anything else as it is."""
    from maxrail.formats.lintim.folder import is_lintim_folder
    from maxrail.formats.network_folder import find_networks

    with suppress(OSError, InputError):
        if Path(name).is_dir() and not is_lintim_folder(Path(name)):
            found = find_networks(Path(name))
            if found.other_yaml:
                report_notes(
                    [f"Not checked, since they are not networks: {list_text(found.other_yaml)}."]
                )
            return found.networks or [name]
    return [name]
