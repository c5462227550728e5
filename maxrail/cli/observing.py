"""The flags that name a table of observed running."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from maxrail.cli.options import flag_group, flags_in
from maxrail.cli.progress import progress_bar
from maxrail.network.findings import InputError
from maxrail.network.names import quoted

if TYPE_CHECKING:
    from maxrail.network.observations import Observations

_flag = flags_in("Observed running")

ColumnNames = Annotated[
    list[str] | None,
    _flag("--column", "ROLE=NAME", "The table's header for a role, as in station=stop_name."),
]


@dataclass(frozen=True)
class Observing:
    """Which observations to read. Each field is a flag."""

    observed: Annotated[
        list[Path] | None,
        _flag("--observed", "FILE", "A CSV table of when trains really ran. May be repeated."),
    ] = None
    hours: Annotated[
        str | None, _flag("--hours", "H-H", "Only this part of the day, as in 10-14.")
    ] = None
    column: ColumnNames = None

    def read(self) -> "Observations | None":
        """None if no table is named."""
        if not self.observed:
            if self.hours is not None or self.column:
                raise InputError("--hours and --column are about a table. Add --observed FILE.")
            return None
        from maxrail.formats.observed.reader import load_observations

        columns = named_columns(self.column)
        with progress_bar("Reading") as progress:
            return load_observations(
                self.observed, hours=self.hours, columns=columns, progress=progress
            )


reads_observations = flag_group("observing", Observing)
"""Gives a command the flags of `Observing`, as its parameter `observing`."""


def named_columns(flags: list[str] | None) -> dict[str, str]:
    """The header for each role that --column names."""
    columns: dict[str, str] = {}
    for flag in flags or ():
        role, equals, name = flag.partition("=")
        if not equals:
            raise InputError(f"--column: {quoted(flag)} needs a role and a name, as in train=trip.")
        if columns.setdefault(role.strip(), name) != name:
            raise InputError(f"--column: {quoted(role)} is given twice. Keep one.")
    return columns
