"""The `maxrail` program, and its exit codes."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import maxrail
from maxrail.cli import commands
from maxrail.cli.output import EXIT_BAD_INPUT, EXIT_FAILED, report, report_findings
from maxrail.network.findings import InfeasibleError, InputError
from maxrail.network.option_names import naming_flags


def _without_values_on_switches(parameters: list[Any]) -> list[Any]:
    """Newer Typers show a switch as `--json <bool>` in help, though it takes no value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_values_on_switches(super().get_params(ctx))


class _Program(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_values_on_switches(super().get_params(ctx))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"maxrail {maxrail.__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Is this periodic railway timetable stable, and why?

    Start with 'maxrail init', then 'maxrail analyze'.
    """


def _with_exit_codes(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**flags: Any) -> None:
        try:
            with naming_flags():
                command(**flags)
        except InputError as error:
            report_findings(error.findings)
            raise typer.Exit(EXIT_BAD_INPUT) from None
        except InfeasibleError as error:
            report(str(error))
            raise typer.Exit(EXIT_FAILED) from None
        except MemoryError:
            report("error: The input needs more memory than there is.")
            raise typer.Exit(EXIT_BAD_INPUT) from None

    return guarded


def build_app(asked: str | None = None) -> typer.Typer:
    """The program. If `asked` names a command, the others are not loaded."""
    app = typer.Typer(
        cls=_Program,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_program)
    # A module for a reserved word, such as import, ends in an underscore.
    names = {found.name.rstrip("_"): found.name for found in iter_modules(commands.__path__)}
    for group, members in commands.GROUPS.items():
        for name in members:
            if name in names and (name == asked or asked not in names):
                module = import_module(f"{commands.__name__}.{names[name]}")
                app.command(name, cls=_Command, rich_help_panel=group)(
                    _with_exit_codes(module.command)
                )
    return app


def main() -> None:
    """Run the program."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # NumPy would start a thread for each core, which no command has a use for.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A command is soon over and makes few cycles, so searching for them is mostly lost time.
    gc.set_threshold(200_000, 50, 100)
    atexit.register(gc.freeze)
    build_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="maxrail")
