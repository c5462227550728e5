"""The flags that say what a timetable must satisfy, for `check` and for the searches."""

from dataclasses import dataclass
from typing import Annotated, Any

from maxrail.cli.options import flag_group, flags_in, minutes_flag, parsed_flag
from maxrail.network.checks import parse_code, parse_settling, parse_utilization
from maxrail.network.units import minutes

threshold_flag = flags_in("What must hold")


@dataclass(frozen=True)
class Thresholds:
    """Each field is a flag."""

    min_margin: Annotated[str | None, threshold_flag("--min-margin", "M", "The least margin.")] = (
        None
    )
    min_buffer: Annotated[
        str | None,
        threshold_flag(
            "--min-buffer", "M", "The least slack of each turn, transfer, headway and meet."
        ),
    ] = None
    max_utilization: Annotated[
        str | None,
        threshold_flag("--max-utilization", "U", "The most cycle time over period, as 0.9."),
    ] = None
    max_occupation: Annotated[
        str | None,
        threshold_flag(
            "--max-occupation", "P%", "The most that a track, station or junction is full."
        ),
    ] = None
    max_settling: Annotated[
        str | None,
        threshold_flag(
            "--max-settling", "DELAY=M", "Any departure DELAY late settles within M minutes."
        ),
    ] = None
    strict: Annotated[bool, threshold_flag("--strict", None, "Warnings fail too.")] = False
    ignore: Annotated[
        list[str] | None,
        threshold_flag("--ignore", "CODE", "Drop these findings. May be repeated."),
    ] = None

    @property
    def options(self) -> dict[str, Any]:
        """The flags as `check` takes them."""
        codes = (code for text in self.ignore or () for code in text.split(","))
        options: dict[str, Any] = {
            "min_margin": minutes_flag("--min-margin", self.min_margin),
            "min_buffer": minutes_flag("--min-buffer", self.min_buffer),
            "strict": self.strict,
            "ignore": [parsed_flag("--ignore", code, parse_code) for code in codes],
        }
        if self.max_utilization is not None:
            share = parsed_flag("--max-utilization", self.max_utilization, parse_utilization)
            options["max_utilization"] = share
        if self.max_occupation is not None:
            share = parsed_flag("--max-occupation", self.max_occupation, parse_utilization)
            options["max_occupation"] = share
        if self.max_settling is not None:
            settling = parsed_flag("--max-settling", self.max_settling, parse_settling)
            options["max_settling"] = tuple(map(minutes, settling))
        return options


takes_thresholds = flag_group("thresholds", Thresholds)
"""Gives a command the flags of `Thresholds`, as its parameter `thresholds`."""
