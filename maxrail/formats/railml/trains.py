"""Trains, and the trips that their vehicles make."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from maxrail.formats.railml.contents import Contents
from maxrail.formats.railml.elements import Element
from maxrail.formats.railml.parts import Part
from maxrail.formats.railml.values import in_order
from maxrail.network.findings import Position

Links = Collection[tuple[str, str]]
"""Pairs of parts that the same vehicles work in turn."""


@dataclass(frozen=True, eq=False)
class Train:
    """A `train`, or a bare part in its place."""

    id: str
    number: str
    kind: str
    stages: tuple[tuple[str, ...], ...]
    """The ids of its parts, stretch by stretch. Those of one stretch run coupled."""
    cancelled: bool
    position: Position

    @property
    def parts(self) -> list[str]:
        """All of them."""
        return [part for stage in self.stages for part in stage]


def read_train(element: Element) -> Train:
    """A `train` element."""
    stages = (
        tuple(
            dict.fromkeys(ref["ref"] for ref in in_order(stage.below("trainPartRef"), "position"))
        )
        for stage in in_order(element.below("trainPartSequence"))
    )
    return Train(
        id=element["id"],
        number=element["trainNumber"] or element["name"] or element["code"],
        kind="commercial" if element["type"].lower() == "commercial" else "operational",
        stages=tuple(filter(None, stages)),
        cancelled=bool(element.flag("cancellation")),
        position=element.position,
    )


def running_trains(contents: Contents, stated: Sequence[Train]) -> list[Train]:
    """The operational trains and the commercial ones apart from those, or else the bare parts."""
    if not any(train.stages for train in stated):
        return [
            Train(part.id, part.number, "bare", ((name,),), False, part.position)
            for name, part in contents.parts.items()
        ]
    operated = {part for train in stated if train.kind == "operational" for part in train.parts}
    return [t for t in stated if t.kind == "operational" or operated.isdisjoint(t.parts)]


def through_coaches(stated: Sequence[Train]) -> Iterator[tuple[str, str]]:
    """The parts that follow one another in a commercial train."""
    for train in stated:
        if train.kind == "commercial":
            for before, after in pairwise(train.stages):
                if 1 in (len(before), len(after)):
                    yield before[0], after[0]
                else:
                    yield from zip(before, after, strict=False)


def portions_of(stages: Sequence[Sequence[Part]], evidence: Sequence[Links]) -> list[list[Part]]:
    """The parts that each set of vehicles works. The longest comes first.

    A part goes on as the one that the best `evidence` names. The rest pair up by position.
    """
    portions = [[part] for part in stages[0]]
    running = list(portions)
    for stage in stages[1:]:
        ending, starting, running = running, list(stage), []
        for links in (*evidence, None):
            for portion, part in product(list(ending), list(starting)):
                known = links is None or (portion[-1].id, part.id) in links
                if known and part in starting and portion in ending:
                    ending.remove(portion)
                    starting.remove(part)
                    portion.append(part)
                    running.append(portion)
        portions += (joining := [[part] for part in starting])
        running += joining
    return sorted(portions, key=len, reverse=True)
