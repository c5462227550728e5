"""Reading a network file, in YAML or JSON."""

from contextlib import suppress
from fractions import Fraction

from maxrail.formats.gc_pause import gc_paused
from maxrail.formats.yaml.checks import read_checks
from maxrail.formats.yaml.connections import read_connections, read_couplings
from maxrail.formats.yaml.disturbances import read_disturbances
from maxrail.formats.yaml.lines import LineReader
from maxrail.formats.yaml.listed_events import ProcessReader, read_events
from maxrail.formats.yaml.stations import StationBook
from maxrail.formats.yaml.stop_rows import StopRows
from maxrail.formats.yaml.track import read_junctions, read_sections
from maxrail.formats.yaml.tree import Node, Pairs, Scalar, has_too_many_values, parse_yaml
from maxrail.formats.yaml.values import Values
from maxrail.network.findings import InputError, Position
from maxrail.network.names import IdIndex, folded, quoted
from maxrail.network.schema import FORMAT_VERSION, Defaults, Network
from maxrail.network.units import parse_number

NETWORK_KEYS = (
    "period",
    "stations",
    "lines",
    "connections",
    "sections",
    "junctions",
    "couplings",
    "events",
    "processes",
    "matrices",
    "trips",
    "defaults",
    "checks",
    "disturbances",
    "symmetry",
    "assumed",
    "name",
    "maxrail",
)
DEFAULTS_KEYS = ("dwell", "turn", "transfer", "clear", "supplement", "headway")
_LARGE_FILE = 50_000


def read_network(text: str, file: str = "") -> Network:
    """The network that the text describes. Raises `InputError` with every fault in it."""
    with gc_paused():
        if len(text) > _LARGE_FILE and not has_too_many_values(text):
            rows = StopRows(text)
            with suppress(InputError):
                if (
                    not rows.all_read
                    and (network := _read(rows.text, file, rows))
                    and rows.all_read
                ):
                    return network
        return _read(text, file, None)


def _read(text: str, file: str, rows: StopRows | None) -> Network:
    root = parse_yaml(text, file)
    if root is None:
        raise InputError(
            "The file is empty. 'maxrail init' writes an example.", Position(file, 1, 1)
        )
    values = Values(file)
    _require_known_version(values, root)
    network = _network(values, root, rows)
    values.faults.raise_if_any()
    return network


def _require_known_version(values: Values, root: Node) -> None:
    """Comes before all else, since a newer format's keys would only be called unknown."""
    items = root.items if isinstance(root, Pairs) else []
    for key, value in zip(items[::2], items[1::2], strict=True):
        if isinstance(key, Scalar) and folded(key.text) == "maxrail":
            text = values.text(value, "a format version") or ""
            version = parse_number(text)
            if version is not None and version > FORMAT_VERSION:
                raise InputError(
                    f"This file is in format {text}, and this maxrail reads up to format "
                    f"{FORMAT_VERSION}. Upgrade maxrail.",
                    values.at(value),
                )
            if version != FORMAT_VERSION and isinstance(value, Scalar) and not value.is_null:
                values.fault(value, f"{quoted(text)} is not a format version. Write 'maxrail: 1'.")


def _network(values: Values, root: Node, rows: StopRows | None) -> Network:
    fields = values.fields(root, NETWORK_KEYS, "a network")
    defaults = _defaults(values, fields.get("defaults"))
    stations = StationBook(values, fields.get("stations"))
    reader = LineReader(values, stations, rows)
    line_entries = values.entries(fields.get("lines"), "line")
    line_ids = IdIndex("line", (key.text for key, _ in line_entries))
    lines = [reader.line(*entry) for entry in line_entries]
    trips = [reader.trip(*entry) for entry in values.entries(fields.get("trips"), "trip")]

    events = read_events(values, fields.get("events"), stations, line_ids)
    processes = ProcessReader(values, defaults)
    events = processes.read_matrices(fields.get("matrices"), events)
    processes.read_processes(fields.get("processes"))
    symmetry = values.time(fields.get("symmetry"))
    assumed = (values.text(item) for item in values.one_or_more(fields.get("assumed")))
    return Network(
        name=values.text(fields.get("name")),
        period_ms=values.interval(fields.get("period")),
        defaults=defaults,
        stations=stations.declared,
        lines=tuple(line for line in lines if line),
        connections=read_connections(values, fields.get("connections"), stations, line_ids),
        sections=read_sections(values, fields.get("sections"), stations),
        junctions=read_junctions(values, fields.get("junctions"), stations),
        couplings=read_couplings(values, fields.get("couplings"), stations, line_ids),
        symmetry=symmetry.millis if symmetry else None,
        events=events,
        processes=processes.table(),
        trips=tuple(trip for trip in trips if trip),
        checks=read_checks(values, fields.get("checks")),
        disturbances=read_disturbances(values, fields.get("disturbances"), stations),
        assumed=tuple(text for text in assumed if text),
        reading_notes=(*stations.notes(), *values.notes),
        position=values.at(fields.get("period", root)),
    )


def _defaults(values: Values, node: Node | None) -> Defaults:
    fields = values.fields(node, DEFAULTS_KEYS, "the defaults")
    return Defaults(
        dwell=values.duration(fields.get("dwell")) or 0,
        turn=values.duration(fields.get("turn")) or 0,
        transfer=values.duration(fields.get("transfer")) or 0,
        clear=values.duration(fields.get("clear")) or 0,
        supplement=values.share(fields.get("supplement")) or Fraction(0),
        headway=values.duration(fields.get("headway")),
    )
