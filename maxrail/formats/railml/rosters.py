"""Which train part a vehicle works after which."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from maxrail.formats.railml.elements import Element
from maxrail.formats.railml.values import duration, in_order, reason
from maxrail.network.findings import InputError, Position
from maxrail.network.units import Millis


class Succession(NamedTuple):
    """The vehicles of one part go on as another."""

    part: str
    next_part: str
    minimum: Millis | None
    position: Position


class _Duty(NamedTuple):
    """A train part in a block, with the time that its vehicles need before and after it."""

    part: str
    before: Millis | None
    after: Millis | None
    position: Position


def rostered(
    rosterings: list[Element], parts: Collection[str]
) -> tuple[list[Succession], list[str]]:
    """The successions among `parts`, and a note for each rostering that cannot be read."""
    found, notes = [], []
    for rostering in rosterings:
        try:
            found += list(_successions(rostering, parts))
        except InputError as error:
            notes.append(f"Left out a rostering ({reason(error)}).")
    return found, notes


def _successions(rostering: Element, parts: Collection[str]) -> Iterator[Succession]:
    part_of = {p["id"]: p["trainPartRef"] for p in rostering.below("blockParts", "blockPart")}

    def processing(step: Element, side: str) -> Millis | None:
        own = duration(step, f"{side}ProcessingTime")
        return duration(rostering, f"default{side.title()}ProcessingTime") if own is None else own

    blocks = {
        block["id"]: [
            _Duty(part, processing(step, "pre"), processing(step, "post"), step.position)
            for step in in_order(block.below("blockPartSequence"))
            for reference in step.below("blockPartRef")
            if (part := part_of.get(reference["ref"], "")) in parts
        ]
        for block in rostering.below("blocks", "block")
    }
    following = defaultdict(list)
    for circulation in rostering.below("circulations", "circulation"):
        following[circulation["blockRef"]].append(circulation["nextBlockRef"])
    for block, duties in blocks.items():
        pairs = list(pairwise(duties))
        if duties:
            pairs += [(duties[-1], duty) for duty in _next_duties(block, blocks, following)]
        for done, due in pairs:
            stated = [time for time in (done.after, due.before) if time is not None]
            yield Succession(done.part, due.part, sum(stated) if stated else None, due.position)


def _next_duties(
    block: str, blocks: dict[str, list[_Duty]], following: dict[str, list[str]]
) -> Iterator[_Duty]:
    """The first duties after a block, looking through blocks of shunting or servicing alone."""
    seen, ahead = set(), list(following[block])
    while ahead:
        if (name := ahead.pop()) not in seen:
            seen.add(name)
            if duties := blocks.get(name):
                yield duties[0]
            else:
                ahead += following[name]
