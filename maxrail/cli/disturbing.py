"""The flags of the commands that simulate."""

from typing import Annotated

import typer

from maxrail.cli.options import parsed_flag
from maxrail.network.findings import InputError
from maxrail.network.names import folded, quoted

Disturb = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KIND=LAW",
        show_default="the file's disturbances, else run=exp:5%",
        help="Random extra time with this mean: run=exp:5%, dwell=lognormal:30s:0.8, "
        "turn=weibull:1:1.5. May be repeated.",
    ),
]
Runs = Annotated[int, typer.Option(metavar="N", help="Independent runs.")]
Periods = Annotated[int, typer.Option(metavar="N", help="Periods measured in each run.")]
Warmup = Annotated[int, typer.Option(metavar="N", help="Periods run before those.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]
Late = Annotated[str, typer.Option(metavar="M", help="Punctual is at most this late.")]


def laws_flag(flags: list[str] | None) -> dict[str, str] | None:
    """The law of each kind in --disturb, or None if it was not given."""
    from maxrail.network.laws import disturbed_kind, parse_law

    laws: dict[str, str] = {}

    def add(text: str) -> None:
        kind, equals, law = text.partition("=")
        if not equals:
            raise InputError(f"{quoted(text)} needs a kind and a law, as in run=exp:5%.")
        if folded(kind) in laws:
            raise InputError(f"{quoted(kind)} is given twice. Keep one law.")
        disturbed_kind(kind)
        parse_law(law)
        laws[folded(kind)] = law.strip()

    for flag in flags or ():
        parsed_flag("--disturb", flag, add)
    return laws or None
