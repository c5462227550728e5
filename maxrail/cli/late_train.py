"""The flags that say which trains are late."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated

from maxrail.cli.options import MaxWait, flag_group, flags_in, parsed_flag
from maxrail.network.findings import InputError
from maxrail.network.names import list_text, quoted
from maxrail.network.units import Time, minutes, parse_duration, parse_time

if TYPE_CHECKING:
    from maxrail.graph.event_graph import EventGraph


_flag = flags_in("The delay")


def _parse_run(text: str) -> int | Time:
    if re.fullmatch(r"[+-]?\d{1,18}", text.strip()):
        return int(text)
    if ":" not in text:
        raise InputError(
            f"{quoted(text)} is not a train. Write its number, or a time such as 8:35."
        )
    return parse_time(text)


@dataclass(frozen=True)
class LateTrainFlags:
    """The flags that pick the late trains, and say how late they are."""

    train: Annotated[
        str | None, _flag("--train", "LINE", "The late line. By default its first departure.")
    ] = None
    at: Annotated[str | None, _flag("--at", "STATION", "Its departure from here.")] = None
    towards: Annotated[str | None, _flag("--towards", "STATION", "In this direction.")] = None
    run: Annotated[
        str | None,
        _flag(
            "--run", "TIME", "Its train that leaves then, as in 8:35, or its N-th of the period."
        ),
    ] = None
    event: Annotated[
        str | None, _flag("--event", "ID", "Or the late event. 'maxrail model' lists the ids.")
    ] = None
    minutes: Annotated[str, _flag("--minutes", "M", "How late it is.")] = "5"
    also: Annotated[
        list[str] | None, _flag("--also", "ID=M", "Another late event. May be repeated.")
    ] = None
    max_wait: MaxWait = None

    @property
    def given(self) -> bool:
        """Whether any flag names a late train."""
        return self.train is not None or self.event is not None or bool(self.also)

    def delays(self, graph: "EventGraph", usual: int | None = None) -> dict[str, Fraction]:
        """Minutes late by event id. With no train named, the event `usual` is late."""
        from maxrail.analysis.delay.departures import find_departure

        self._require_one_way_of_naming()
        late = []
        if not self.given and usual is not None:
            late.append((usual, parsed_flag("--minutes", self.minutes, parse_duration)))
        elif not self.given:
            lines = [line.id for line in graph.lines]
            flag, ids = ("--train", lines) if lines else ("--event", graph.event_ids)
            raise InputError(
                f"Say what is late, with {flag} and one of {list_text(ids, last='or')}."
            )
        if self.train is not None:
            run = 1 if self.run is None else parsed_flag("--run", self.run, _parse_run)
            event = find_departure(graph, self.train, at=self.at, towards=self.towards, run=run)
            late.append((event, parsed_flag("--minutes", self.minutes, parse_duration)))
        if self.event is not None:
            event = parsed_flag("--event", self.event, graph.find_event)
            late.append((event, parsed_flag("--minutes", self.minutes, parse_duration)))
        for text in self.also or ():
            event_id, equals, amount = text.rpartition("=")
            if not equals:
                raise InputError(f"--also: {quoted(text)} needs an event and minutes, as in ID=5.")
            event = parsed_flag("--also", event_id, graph.find_event)
            late.append((event, parsed_flag("--also", amount, parse_duration)))
        # Sorted, so that the largest delay wins where an event is named twice.
        return {graph.event_ids[event]: minutes(delay) for event, delay in sorted(late)}

    def _require_one_way_of_naming(self) -> None:
        if self.train is not None and self.event is not None:
            raise InputError("Give --train or --event, not both. For more delays, use --also.")
        if self.train is None and (self.at, self.towards, self.run) != (None, None, None):
            raise InputError("--at, --towards and --run pick a departure of a line. Add --train.")


names_late_train = flag_group("late", LateTrainFlags)
"""Gives a command the flags of `LateTrainFlags`, as its parameter `late`."""
