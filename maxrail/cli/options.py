"""Flags that several commands share."""

import inspect
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from maxrail.network.findings import InputError
from maxrail.network.units import minutes, parse_duration

_Value = TypeVar("_Value")
_Command = Callable[..., None]
_OUTPUT = "Output"

AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object, never cut.", rich_help_panel=_OUTPUT)
]
Top = Annotated[
    int | None,
    typer.Option(
        "--top", metavar="N", min=1, help="Show N rows of each long table.", rich_help_panel=_OUTPUT
    ),
]
ShowAll = Annotated[bool, typer.Option("--all", help="Show every row.", rich_help_panel=_OUTPUT)]
OutputFile = Annotated[
    Path | None,
    typer.Option(
        "-o", "--output", metavar="FILE", help="Write this file.", rich_help_panel=_OUTPUT
    ),
]
PlotFile = Annotated[
    Path | None,
    typer.Option(
        "--plot", metavar="FILE", help="Draw it, as .png, .svg or .pdf.", rich_help_panel=_OUTPUT
    ),
]
Force = Annotated[
    bool, typer.Option("--force", help="Replace a file that exists.", rich_help_panel=_OUTPUT)
]
TimeLimit = Annotated[
    float,
    typer.Option(
        "--time-limit", metavar="S", min=0, help="After S seconds, give the best found so far."
    ),
]
MaxWait = Annotated[
    str | None,
    typer.Option(
        "--max-wait", metavar="M", help="No train waits for a feeder past M minutes late."
    ),
]


def flags_in(panel: str) -> Callable[[str, str | None, str], Any]:
    """Makes options for one panel of the help, each from its name, metavar and text."""

    def flag(name: str, metavar: str | None, text: str) -> Any:
        return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)

    return flag


def rows_to_show(top: int | None, show_all: bool, default: int) -> int | None:
    """How many rows --top and --all ask for; None for all."""
    return None if show_all else top or default


def parsed_flag(flag: str, text: str, parse: Callable[[str], _Value]) -> _Value:
    """A flag's value. An error names the flag."""
    try:
        return parse(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def minutes_flag(flag: str, text: str | None) -> Fraction | None:
    """A flag that holds a duration, in minutes; None if it was not given."""
    return None if text is None else minutes(parsed_flag(flag, text, parse_duration))


def flag_group(parameter: str, group: type) -> Callable[[_Command], _Command]:
    """A decorator that turns a command's `parameter` into a flag for each field of `group`."""
    shared = inspect.signature(group).parameters

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def with_flags(**flags: Any) -> None:
            grouped = group(**{name: flags.pop(name) for name in shared})
            command(**{parameter: grouped}, **flags)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != parameter]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]
        vars(with_flags)["__signature__"] = inspect.Signature(parameters)
        with_flags.__annotations__ = {p.name: p.annotation for p in parameters}
        return with_flags

    return decorate
