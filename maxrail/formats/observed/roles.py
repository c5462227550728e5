"""Which column of a table holds what."""

from collections.abc import Mapping, Sequence

from maxrail.formats.sheets.words import Heading, heading_of, tokens
from maxrail.network.findings import InputError, Position
from maxrail.network.names import IdIndex, folded, list_text, quoted
from maxrail.network.option_names import option

# Each role's names in Swiss Ist-Daten and in TIDES, the better first.
_KNOWN_NAMES = {
    "date": "BETRIEBSTAG service_date",
    "train": "FAHRT_BEZEICHNER trip_id_performed",
    "line": "LINIEN_TEXT",
    "station": "HALTESTELLEN_NAME stop_id",
    "platform": "",
    "planned_arrival": "ANKUNFTSZEIT schedule_arrival_time",
    "planned_departure": "ABFAHRTSZEIT schedule_departure_time",
    "actual_arrival": "AN_PROGNOSE actual_arrival_time",
    "actual_departure": "AB_PROGNOSE actual_departure_time",
    "arrival_delay": "",
    "departure_delay": "",
    "cancelled": "FAELLT_AUS_TF canceled is_cancelled is_canceled",
}
ROLES = tuple(_KNOWN_NAMES)
PLANNED = ("planned_arrival", "planned_departure")
ACTUAL = ("actual_arrival", "actual_departure")
DELAYS = ("arrival_delay", "departure_delay")
_BY_HEADING = {
    Heading.DATE: "date",
    Heading.TRAIN: "train",
    Heading.LINE: "line",
    Heading.STATION: "station",
    Heading.PLATFORM: "platform",
    Heading.ARRIVAL: "planned_arrival",
    Heading.DEPARTURE: "planned_departure",
}
_SECONDS = frozenset(("s", "sec", "secs", "seconds"))
_UNITS = _SECONDS | {"in", "m", "min", "mins", "minutes"}


def known_roles(columns: Mapping[str, str]) -> dict[str, str]:
    """The user's names for roles. Raises `InputError` for a role that there is not."""
    roles = IdIndex("role", ROLES)
    for role in (role for role in columns if roles.find(role) is None):
        raise InputError(f"{option('columns', flag='--column')}: {roles.complaint(role)}")
    return {folded(role): name for role, name in columns.items()}


def is_in_seconds(name: str) -> bool:
    """Whether a header says that its numbers are seconds."""
    return not _SECONDS.isdisjoint(tokens(name))


def candidates(header: Sequence[str], columns: Mapping[str, str]) -> dict[str, list[int]]:
    """For each role that has any, the columns that fit it best."""
    spelled = [tokens(name) for name in header]
    found = {
        role: [n for n, name in enumerate(header) if folded(name) == folded(wanted)]
        for role, wanted in columns.items()
    }
    taken = {number for numbers in found.values() for number in numbers}
    for role in (role for role in ROLES if role not in found):
        names = map(tokens, (role, *_KNOWN_NAMES[role].split()))
        fits = [[n for n, words in enumerate(spelled) if words == name] for name in names]
        fits.append([n for n, name in enumerate(header) if _role_by_words(name) == role])
        found[role] = next(filter(None, ([n for n in f if n not in taken] for f in fits)), [])
    return {role: numbers for role, numbers in found.items() if numbers}


def _role_by_words(name: str) -> str | None:
    words = [word for word in tokens(name) if word not in _UNITS]
    if heading_of(" ".join(words)) is not Heading.ACTUAL:
        return _BY_HEADING.get(heading) if (heading := heading_of(name)) else None
    event = heading_of(" ".join(word for word in words if heading_of(word) is not Heading.ACTUAL))
    roles = DELAYS if "delay" in words else ACTUAL
    return {Heading.ARRIVAL: roles[0], Heading.DEPARTURE: roles[1]}.get(event) if event else None


def roles_in(header: Sequence[str], columns: Mapping[str, str], at: Position) -> dict[str, int]:
    """The column of each role. Raises `InputError` if one is missing or in doubt."""
    found = candidates(header, columns)
    for role in (role for role in columns if role not in found):
        raise InputError(IdIndex("column", header).complaint(columns[role]), at)
    for role, numbers in found.items():
        if len(numbers) > 1:
            names = list_text([quoted(header[number]) for number in numbers], last="or")
            raise InputError(f"The {role} could be {names}. {advice(role)}", at)
    missing = [role for role in ("date", "train", "station") if role not in found]
    if missing := missing or ([] if found.keys() & set(PLANNED) else list(PLANNED)):
        raise InputError(
            f"No column holds the {list_text(missing, last='or')}. The header has "
            f"{list_text([*map(quoted, header)], most=14)}. {advice(missing[0])}",
            at,
        )
    for planned, *observed in zip(PLANNED, ACTUAL, DELAYS, strict=True):
        if planned not in found and (lone := found.keys() & set(observed)):
            message = f"There is an {lone.pop()}, but no column holds the {planned}."
            raise InputError(f"{message} {advice(planned)}", at)
    return {role: numbers[0] for role, numbers in found.items()}


def advice(role: str) -> str:
    """How to say which column has a role."""
    return f"Name it with {option('columns', flag='--column')}, as in {role}=NAME."
