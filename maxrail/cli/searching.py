"""The flags that limit a search for times."""

from dataclasses import dataclass
from math import isnan
from typing import Annotated, Any

from maxrail.cli.options import flag_group, flags_in, minutes_flag
from maxrail.network.findings import InputError

search_flag = flags_in("What may change")


@dataclass(frozen=True)
class Freedom:
    """Each field is a flag."""

    keep: Annotated[
        list[str] | None, search_flag("--keep", "LINE", "Its times stay. May be repeated.")
    ] = None
    stretch: Annotated[
        str | None,
        search_flag("--stretch", "M", "A train may take M minutes longer. By default 10."),
    ] = None
    max_shift: Annotated[
        str | None, search_flag("--max-shift", "M", "No time moves further than this.")
    ] = None
    step: Annotated[
        str | None,
        search_flag("--step", "M", "Times are multiples of this. By default, as the file's are."),
    ] = None
    more_trains: Annotated[
        bool, search_flag("--more-trains", None, "A line with no 'trains' may come to need more.")
    ] = False

    def options(self, time_limit: float) -> dict[str, Any]:
        """The flags that were given, as `repair` and `search_timetable` take them."""
        if isnan(time_limit):
            raise InputError("--time-limit: Give a number of seconds.")
        durations = {
            "stretch": minutes_flag("--stretch", self.stretch),
            "max_shift": minutes_flag("--max-shift", self.max_shift),
            "step": minutes_flag("--step", self.step),
        }
        given = {name: value for name, value in durations.items() if value is not None}
        fixed = {"keep": self.keep or (), "more_trains": self.more_trains, "time_limit": time_limit}
        return given | fixed


takes_freedom = flag_group("freedom", Freedom)
"""Gives a command the flags of `Freedom`, as its parameter `freedom`."""
