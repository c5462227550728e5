"""Warning of trains that seem to run over a section or a junction without listing it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from maxrail.compile.resources.section_legs import Legs, SectionLegs
from maxrail.graph.route import Call, Route
from maxrail.network.checks import finding
from maxrail.network.findings import Finding
from maxrail.network.names import list_text, quoted
from maxrail.network.schema import Junction


class ShortCuts:
    """Finds the legs that join two stations directly, though another line stops between them."""

    def __init__(self, legs: Legs) -> None:
        self._legs = legs
        self.neighbours: dict[str, set[str]] = defaultdict(set)
        for start, ends in legs.items():
            for end in ends:
                self.neighbours[start].add(end)
                self.neighbours[end].add(start)
        self._of_direction = cache(self._find)

    def over(self, witness: Call) -> Iterator[tuple[Call, bool]]:
        """The legs that jump over this one, each with whether it runs the same way."""
        calls = witness.calls
        for first, last in self._of_direction(witness.route, witness.direction):
            if first <= witness.index < last:
                start, end = calls[first].stop.at, calls[last].stop.at
                yield from ((leg, True) for leg in self._legs.get(start, {}).get(end, ()))
                yield from ((leg, False) for leg in self._legs.get(end, {}).get(start, ()))

    def _find(self, route: Route, direction: int) -> list[tuple[int, int]]:
        """A station that it comes to twice could be on either side, so it does not count."""
        calls = [] if route.line.is_ring else route.directions[direction]
        times = Counter(call.stop.at for call in calls)
        place = {call.stop.at: call.index for call in calls if times[call.stop.at] == 1}
        return sorted(
            (index, place[end])
            for start, index in place.items()
            for end in self.neighbours[start] & place.keys()
            if place[end] > index + 1
        )


def skipped_sections(sections: Sequence[SectionLegs], short_cuts: ShortCuts) -> Iterator[Finding]:
    """Warn of each line that jumps over a section which another shows to lie on its way."""
    for entry in (entry for entry in sections if entry.separates):
        ends = entry.section.between
        inside, warned = set(entry.legs), set()
        for witness in entry.legs:
            for leg, _ in short_cuts.over(witness):
                if leg not in inside and leg.route not in warned:
                    warned.add(leg.route)
                    what = f"the section between {' and '.join(map(quoted, ends))}"
                    yield _warning(leg, witness, what, _passed(leg, witness, ends))


def skipped_tracks(legs: Legs, inside: set[Call], short_cuts: ShortCuts) -> Iterator[Finding]:
    """The same for a named track outside sections, where trains meet only on the same leg."""
    warned = set()
    for witness in (leg for ends in legs.values() for calls in ends.values() for leg in calls):
        name = witness.next.stop.track
        for leg, _ in short_cuts.over(witness) if name and witness not in inside else ():
            if leg.next.stop.track == name and leg not in inside and leg.route not in warned:
                warned.add(leg.route)
                yield _warning(
                    leg, witness, f"all of track {quoted(name or '')}", _passed(leg, witness, ())
                )


def skipped_moves(
    junction: Junction, calls: Sequence[Call], short_cuts: ShortCuts
) -> Iterator[Finding]:
    """The same for the legs into and out of a junction that its moves name."""
    warned = set()
    for call in calls:
        for witness in call.calls[max(call.index - 1, 0) : call.index + call.leaves]:
            ends = witness.stop.at, witness.next.stop.at
            for leg, same_way in short_cuts.over(witness):
                start, end = ends if same_way else ends[::-1]
                named = any(
                    move.before == start if end == junction.at else move.after == end
                    for move in junction.moves
                )
                if named and leg.route not in warned:
                    warned.add(leg.route)
                    what = f"the junction at {quoted(junction.at)}"
                    yield _warning(leg, witness, what, _passed(leg, witness, ends))


def _passed(leg: Call, witness: Call, stations: Sequence[str]) -> list[str]:
    """Those of the stations that the witness has between the ends of a leg."""
    ends = leg.stop.at, leg.next.stop.at
    first, last = (call.index for call in witness.calls if call.stop.at in ends)
    between = [call.stop.at for call in witness.calls[first + 1 : last]]
    return [at for at in stations if at in between] or between


def _warning(leg: Call, witness: Call, what: str, unlisted: Sequence[str]) -> Finding:
    end = leg.next.stop
    return finding(
        "skipped-section",
        end.position,
        f"{leg.route.noun.capitalize()} {quoted(leg.route.line.id)} runs from "
        f"{quoted(leg.stop.at)} to {quoted(end.at)} without using {what}, which "
        f"{witness.route.noun} {quoted(witness.route.line.id)} shows to lie on the way. "
        f"If it runs there, list {list_text([*map(quoted, unlisted)])} with 'pass: true'.",
    )
