"""The `sections` and `junctions` of a network file: the track that trains share."""

from collections.abc import Iterator
from itertools import pairwise

from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.tree import Items, Node
from maxrail.formats.yaml.values import Values, says
from maxrail.network.limits import MAX_KILOMETRES
from maxrail.network.names import quoted
from maxrail.network.schema import Junction, Move, Section

SECTION_KEYS = ("between", "via", "tracks", "block", "headway", "clear", "length")
JUNCTION_KEYS = ("at", "moves", "clear")
MOVE_KEYS = ("from", "to")


def read_sections(values: Values, node: Node | None, stations: StationBook) -> tuple[Section, ...]:
    """The entries of `sections`. Two may have the same ends if they differ in `via`."""
    sections: dict[tuple[frozenset[str], frozenset[str] | None], Section] = {}
    for item in values.items(node, "sections"):
        for section in _sections(values, item, stations):
            inside = None if section.via is None else frozenset(section.via)
            other = sections.setdefault((frozenset(section.between), inside), section)
            if other is not section:
                first, second = map(quoted, section.between)
                values.fault(
                    item,
                    f"The section between {first} and {second} is given twice, on lines "
                    f"{other.position.line} and {item.line}. One covers both directions.",
                )
    return tuple(sections.values())


def _sections(values: Values, item: Node, stations: StationBook) -> Iterator[Section]:
    """A section for each two neighbours in the entry's `between`."""
    fields = values.fields(item, SECTION_KEYS, "a section", required=("between",))
    ends = [stations.refer(end) for end in values.items(fields.get("between"), "two stations")]
    via = [stations.refer(inner) for inner in values.one_or_more(fields.get("via"))]
    tracks = values.integer(fields.get("tracks"), 1, 2) or 2
    block = values.flag(fields.get("block"))
    no_headway = says(fields.get("headway"), "none")
    headway = None if no_headway else values.duration(fields.get("headway"))
    clear = values.duration(fields.get("clear"))
    length = values.number(fields.get("length"), 0, MAX_KILOMETRES)
    if length == 0:
        values.fault(fields["length"], "A length must be above 0 kilometres.")
    if clear and "tracks" not in fields and not block:
        values.fault(
            fields["clear"],
            "'clear' is for single track. Add 'tracks: 1', or 'block: true' if each of two "
            "tracks holds one train at a time.",
        )
    if not isinstance(fields.get("between"), Items) or None in (*ends, *via):
        return
    named, inside = [end or "" for end in ends], tuple(inner or "" for inner in via)
    if len(named) < 2 or any(first == second for first, second in pairwise(named)):
        values.fault(fields["between"], "'between' needs two different stations: [A, B].")
    elif len(named) > 2 and "via" in fields:
        values.fault(fields["via"], "'via' is for one section. Give 'between' only its two ends.")
    elif len(named) > 2 and length:
        values.fault(
            fields["length"],
            "'length' is for one section. Give each its own entry, or give the stations 'km'.",
        )
    elif inside and len({*named, *inside}) < 2 + len(inside):
        values.fault(fields["via"], "'via' lists each station inside once, without the two ends.")
    else:
        for between in pairwise(named):
            yield Section(
                between,
                tracks,
                headway,
                clear,
                length,
                values.at(item),
                no_headway,
                via=inside if "via" in fields else None,
                block=block,
            )


def read_junctions(
    values: Values, node: Node | None, stations: StationBook
) -> tuple[Junction, ...]:
    """The entries of `junctions`."""
    junctions = []
    for item in values.items(node, "junctions"):
        faults_before = len(values.faults.found)
        fields = values.fields(item, JUNCTION_KEYS, "a junction", required=("at", "moves"))
        at = stations.refer(fields.get("at")) or ""
        moves = tuple(
            _move(values, move, at, stations) for move in values.items(fields.get("moves"), "moves")
        )
        clear = values.duration(fields.get("clear"))
        if len(values.faults.found) == faults_before and len(set(moves)) < max(2, len(moves)):
            values.fault(
                fields["moves"],
                "A junction keeps different moves apart. List two or more, each once.",
            )
        junctions.append(Junction(at, moves, clear, values.at(item)))
    return tuple(junctions)


def _move(values: Values, node: Node, at: str, stations: StationBook) -> Move:
    faults_before = len(values.faults.found)
    fields = values.fields(node, MOVE_KEYS, "a move")
    move = Move(
        stations.refer(fields.get("from")), stations.refer(fields.get("to")), values.at(node)
    )
    if not fields and len(values.faults.found) == faults_before:
        values.fault(node, "A move needs 'from', 'to' or both. Add the station before or after.")
    elif at in (move.before, move.after):
        values.fault(
            node, f"'from' and 'to' are the stations before and after {quoted(at)}, not itself."
        )
    return move
