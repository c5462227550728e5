"""Putting each train's sections in order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maxrail.formats.netzgrafik.records import Record

End = tuple[Record, str]
"""A section, and `source` or `target`."""

_OTHER_SIDE = {"source": "target", "target": "source"}


@dataclass(frozen=True, slots=True)
class Link:
    """Where a train goes on from one end of a section. `passes` is None if not stated."""

    end: End
    passes: bool | None


@dataclass(frozen=True)
class Chain:
    """The ends by which a train enters each section, in order."""

    entries: list[End]
    closed: bool
    as_drawn: bool = True
    """Whether it points the way that most of its sections do."""

    @property
    def has_times(self) -> bool:
        """Whether its sections have times for this way, which a one-way train's may lack."""
        return all(
            section.child(f"{side}Departure").text("time")
            and section.child(f"{_OTHER_SIDE[side]}Arrival").text("time")
            for section, side in self.entries
        )

    def reversed(self) -> "Chain":
        """The way back."""
        return Chain(
            [far_end(end) for end in reversed(self.entries)], self.closed, not self.as_drawn
        )


def far_end(end: End) -> End:
    """The other end of the same section."""
    return end[0], _OTHER_SIDE[end[1]]


def node_id(end: End) -> str:
    """The node at an end."""
    return end[0].text(f"{end[1]}NodeId")


def ports_of(node: Record, sections: Mapping[str, Record]) -> dict[str, End]:
    """A node's ports by id. Older files repeat those ids from node to node."""
    ports = {}
    for port in node.children("ports"):
        if section := sections.get(port.text("trainrunSectionId")):
            ends = [
                (section, side)
                for side in _OTHER_SIDE
                if node_id((section, side)) == node.text("id")
            ]
            # A section may start and end at one node.
            ends.sort(key=lambda end: section.text(f"{end[1]}PortId") != port.text("id"))
            if ends:
                ports[port.text("id")] = ends[0]
    return ports


def links_at_nodes(nodes: Mapping[str, Record], sections: Mapping[str, Record]) -> dict[End, Link]:
    """What follows each end: by the node's transitions, or with no ports, by the file's order."""
    links: dict[End, Link] = {}

    def join(first: End, second: End, passes: bool | None) -> None:
        same_train = first[0].text("trainrunId") == second[0].text("trainrunId")
        if same_train and first != second and first not in links and second not in links:
            links[first], links[second] = Link(second, passes), Link(first, passes)

    with_ports: set[End] = set()
    for node in nodes.values():
        ports = ports_of(node, sections)
        with_ports.update(ports.values())
        for transition in node.children("transitions"):
            first, second = (ports.get(transition.text(key)) for key in ("port1Id", "port2Id"))
            if first and second:
                join(first, second, transition.flag("isNonStopTransit"))

    loose: dict[tuple[str, str], list[End]] = defaultdict(list)
    for section in sections.values():
        for end in ((section, "source"), (section, "target")):
            if end not in with_ports:
                loose[section.text("trainrunId"), node_id(end)].append(end)
    for ends in loose.values():
        if len(ends) == 2:
            join(ends[0], ends[1], None)
        for first, second in pairwise(ends):
            if (first[1], second[1]) == ("target", "source"):
                join(first, second, None)
    return links


def chains_of(sections: Sequence[Record], links: Mapping[End, Link]) -> Iterator[Chain]:
    """Each unbroken part of one train, pointing the way that most of its sections do."""
    ends = [(section, side) for side in _OTHER_SIDE for section in sections]
    used: set[Record] = set()
    for start in sorted(ends, key=lambda end: end in links):
        entries, end = [], start
        while end[0] not in used:
            used.add(end[0])
            entries.append(end)
            if link := links.get(far_end(end)):
                end = link.end
        if entries:
            forwards = sum(side == "source" for _, side in entries)
            chain = Chain(entries, start in links, 2 * forwards >= len(entries))
            yield chain if chain.as_drawn else chain.reversed()
