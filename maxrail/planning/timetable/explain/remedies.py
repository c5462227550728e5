"""When there is no timetable: the single changes with which there is one.

A change that is enough must break every clash, so only those that touch the known one are tried.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from maxrail.graph.labels import line_names, station_names
from maxrail.network.findings import NOWHERE, InputError
from maxrail.network.names import counted
from maxrail.network.option_names import option
from maxrail.network.schema import Connection, Junction, Network, Section, Station
from maxrail.network.units import MINUTE, Time, duration_text
from maxrail.planning.budget import Budget
from maxrail.planning.timetable.limits import STEPS, Limits
from maxrail.planning.timetable.optimize import any_timetable
from maxrail.planning.timetable.requirements import Requirement
from maxrail.planning.timetable.results import Remedy
from maxrail.planning.timetable.start import Start, start_of

_EFFORT_OF_A_TRIAL = 3.0
_MORE_STRETCH = tuple(minutes * MINUTE for minutes in (5, 10, 20, 50))
_THRESHOLDS = {"min-buffer", "min-margin", "max-utilization"}


@dataclass(frozen=True)
class _Trial:
    remedy: Remedy
    network: Network
    limits: Limits


def find_remedies(
    network: Network, start: Start, limits: Limits, clash: Sequence[Requirement], budget: Budget
) -> tuple[Remedy, ...]:
    """Those that the search has found a passing timetable for."""
    changes = _Changes(network, start, limits)
    ladders = [ladder for requirement in clash for ladder in changes.of(requirement)]
    ladders.append(changes.finer_steps())
    found: list[Remedy] = []
    tried: set[str] = set()
    for ladder in ladders:
        if not ladder or ladder[-1].remedy.text in tried:
            continue
        tried.add(ladder[-1].remedy.text)
        found += (trial.remedy for trial in _least_that_works(ladder, budget))
    return tuple(found)


def _least_that_works(ladder: list[_Trial], budget: Budget) -> list[_Trial]:
    """One trial, or none. If the largest change is proven too little, so are the others."""
    smallest, *larger = ladder
    if _works(smallest, budget):
        return [smallest]
    if not larger or (largest := _works(larger[-1], budget)) is False:
        return []
    between = next((trial for trial in larger[:-1] if _works(trial, budget)), None)
    return [between] if between else larger[-1:] * bool(largest)


def _works(trial: _Trial, budget: Budget) -> bool | None:
    """None if that is not settled."""
    if not budget.left:
        return None
    try:
        start = start_of(trial.network, no_wait=trial.limits.no_wait)
    except InputError:
        return False
    with budget.share(1 / 2) as share:
        attempt = any_timetable(start, trial.limits, share, _EFFORT_OF_A_TRIAL)
    return True if attempt.best is not None else False if attempt.none_exists else None


class _Changes:
    """Ladders of changes. Each has those of one kind, from the smallest."""

    def __init__(self, network: Network, start: Start, limits: Limits) -> None:
        self._network, self._graph, self._limits = network, start.graph, limits
        self._lines, self._stations = line_names(start.graph), station_names(start.graph)

    def finer_steps(self) -> list[_Trial]:
        """Times in smaller steps."""
        return [
            _Trial(
                Remedy("step", f"Finer times: {option('step', f'{step // 1000}s')}."),
                self._network,
                replace(self._limits, step=step),
            )
            for step in STEPS
            if step < self._limits.step
        ]

    def of(self, requirement: Requirement) -> Iterator[list[_Trial]]:
        """What would lift one requirement."""
        kind, subject = requirement.kind, requirement.subject

        def trial(text: str, network: Network = self._network, **limits: Any) -> _Trial:
            position = requirement.position if network is not self._network else NOWHERE
            return _Trial(Remedy(kind, text, position), network, replace(self._limits, **limits))

        if kind == "stretch":
            stretches = (self._limits.stretch + more for more in _MORE_STRETCH)
            yield [
                trial(f"Slower trains: {option('stretch', duration_text(s))}.", stretch=s)
                for s in stretches
            ]
        elif kind == "max-shift":
            yield [trial(f"Larger moves: leave out {option('max_shift')}.", max_shift=None)]
        elif kind in _THRESHOLDS:
            unset: dict[str, Any] = {kind.replace("-", "_"): None}
            checks = replace(self._limits.checks, **unset)
            yield [trial(f"Do without the threshold '{kind}'.", checks=checks)]
        elif kind == "keep" and isinstance(subject, str):
            limits = self._limits
            searching = limits.other_events != "near"
            how = option("move", subject) if searching else f"leave out {option('keep', subject)}"
            afresh = limits.planned_afresh | {subject} if searching else limits.planned_afresh
            text = f"Let {self._lines[subject]} move: {how}."
            yield [trial(text, kept=limits.kept - {subject}, planned_afresh=afresh)]
        elif kind == "trains" and isinstance(subject, str) and self._trains(subject) is None:
            text = f"More trains where the file does not count them: {option('more_trains', True)}."
            yield [trial(text, more_trains=True)]
        else:
            yield from ([trial(*change)] for change in self._in_the_file(requirement))

    def _trains(self, line_id: str) -> int | None:
        trains = next(line.trains for line in self._network.lines if line.id == line_id)
        return sum(trains) if isinstance(trains, tuple) else trains

    def _in_the_file(self, requirement: Requirement) -> Iterator[tuple[str, Network]]:
        subject = requirement.subject
        if isinstance(subject, Connection):
            yield f"Give up a connection: {requirement.text}.", self._with("connections", subject)
        elif isinstance(subject, Section) and subject.tracks == 1:
            yield from self._more_track(subject)
        elif isinstance(subject, Junction):
            text = f"A flyover at {self._stations[subject.at]}."
            yield text, self._with("junctions", subject)
        elif isinstance(subject, Station) and requirement.kind == "platforms":
            names = subject.platform_names
            more = (
                len(names) + 1
                if isinstance(subject.platforms, int)
                else (*names, "+".join(names) + "+")
            )
            text = f"A platform more at {self._stations[subject.id]}: {len(names) + 1} in all."
            yield text, self._with("stations", subject, replace(subject, platforms=more))
        elif isinstance(subject, Station):
            text = f"A passing loop at {self._stations[subject.id]}."
            yield text, self._with("stations", subject, replace(subject, junction=False))
        elif isinstance(subject, str):
            yield from self._of_line(requirement, subject)

    def _of_line(self, requirement: Requirement, line_id: str) -> Iterator[tuple[str, Network]]:
        line = next(line for line in self._network.lines if line.id == line_id)
        if requirement.kind == "trains":
            trains = (self._trains(line_id) or 0) + 1
            text = f"A train more on {self._lines[line_id]}: {counted(trains, 'train')} in all."
            if not isinstance(line.trains, tuple):
                yield text, self._with("lines", line, replace(line, trains=trains))
            else:
                placed = line.trains[0] + 1, *line.trains[1:]
                yield text, self._with("lines", line, replace(line, trains=placed))
        elif requirement.kind == "symmetry":
            route = next(route for route in self._graph.routes if route.line.id == line_id)
            leaves = route.times[route.directions[1][0].departure] % route.interval
            back = Time(int(leaves)) if line.has_times else None
            free = replace(line, symmetric=False, back_dep=back)
            yield (
                f"Give up the symmetry of {self._lines[line_id]}.",
                self._with("lines", line, free),
            )

    def _more_track(self, section: Section) -> Iterator[tuple[str, Network]]:
        first, second = section.between
        inside: dict[str, None] = {}
        for line in self._network.lines:
            stops = [stop.at for stop in line.stops]
            for start, end in pairwise(n for n, at in enumerate(stops) if at in section.between):
                inside |= dict.fromkeys(
                    stops[start + 1 : end] if stops[start] != stops[end] else ()
                )
        for at in inside:
            halves = (
                replace(section, between=ends, via=None) for ends in ((first, at), (at, second))
            )
            yield (
                f"A passing loop at {self._stations[at]}.",
                self._with("sections", section, *halves),
            )
        names = " and ".join(self._stations.get(end, end) for end in section.between)
        double = replace(section, tracks=2)
        yield f"A second track between {names}.", self._with("sections", section, double)

    def _with(self, part: str, old: object, *new: object) -> Network:
        """The network with one entry of a list replaced by others."""
        entries = (
            entry
            for was in getattr(self._network, part)
            for entry in (new if was == old else [was])
        )
        changed: dict[str, Any] = {part: tuple(entries)}
        return replace(self._network, **changed)
