"""Finding the files of a LinTim or TimPassLib folder, and reading its settings."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from fractions import Fraction
from pathlib import Path

from maxrail.formats.lintim.tables import cell_text, rows_of
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_MINUTES, MAX_NESTING
from maxrail.network.names import list_text, quoted
from maxrail.network.option_names import option
from maxrail.network.units import MINUTE, Millis, parse_number

_EVENTS = ("Events-periodic.giv", "Events.csv")


@dataclass(frozen=True)
class Folder:
    """The files that make up one timetable."""

    events: Path
    activities: Path
    timetable: Path
    config: Path
    stops: Path | None


@dataclass(frozen=True)
class Settings:
    """What the configuration says."""

    name: str | None
    period: Millis
    unit: Fraction
    """Milliseconds in one of the files' time units."""
    position: Position
    notes: tuple[str, ...]


def is_lintim_folder(folder: Path) -> bool:
    """Whether a folder has a table of periodic events or activities."""
    return bool(_matches(folder, (*_EVENTS, "Activities-periodic.giv", "Activities.csv")))


def find_files(folder: Path, timetable: Path | None) -> Folder:
    """The folder's tables. `timetable` picks among several."""

    def required(*patterns: str) -> list[Path]:
        if found := _matches(folder, patterns):
            return found
        raise InputError(
            f"This folder has no {list_text(patterns, last='or')}, which a LinTim or TimPassLib "
            "timetable needs.",
            Position(str(folder)),
        )

    events = required(*_EVENTS)[0]
    activities = required("Activities-periodic.giv", "Activities.csv")[0]
    config = required("Config.cnf", "Config.csv")[0]
    if timetable is None:
        timetables = required("Timetable-periodic.tim", "*Timetable*.csv")
        if len(timetables) > 1:
            names = list_text(
                [quoted(str(path.relative_to(folder))) for path in timetables], last="or"
            )
            raise InputError(
                "This folder has several timetables. "
                f"Pick one with {option('timetable')}: {names}.",
                Position(str(folder)),
            )
        timetable = timetables[0]
    else:
        inside = [place / timetable for place in (folder, events.parent)]
        timetable = next((path for path in inside if path.is_file()), timetable)
    stops = _matches(folder, ("Stop.giv", "Stops.csv", "Stop.csv"))
    return Folder(events, activities, timetable, config, stops[0] if stops else None)


def _matches(folder: Path, patterns: tuple[str, ...]) -> list[Path]:
    try:
        entries = sorted(folder.iterdir())
        for entry in list(entries):
            if entry.name.lower() in ("timetabling", "basis") and entry.is_dir():
                entries += sorted(entry.iterdir())
        if folder.resolve().name.lower() == "timetabling":
            entries += sorted(folder.glob("../[Bb]asis/*"))
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}.", Position(str(folder))) from None
    return [
        entry
        for pattern in patterns
        for entry in entries
        if fnmatchcase(entry.name.lower(), pattern.lower())
        and not entry.name.startswith((".", "~$"))
        and entry.is_file()
    ]


def read_settings(config: Path) -> Settings:
    """The period and time unit, following the files that the configuration includes."""
    values: dict[str, tuple[str, Position]] = {}
    notes: list[str] = []
    _read_config(config, values, notes, set(), 0)

    def positive(key: str) -> Fraction:
        text, position = values[key]
        number = parse_number(text)
        if number is None or not 0 < number <= MAX_MINUTES:
            raise InputError(f"{key} must be a number above 0, not {quoted(text)}.", position)
        return number

    if "period_length" not in values:
        raise InputError(
            "The period is missing. Add a row such as 'period_length; 60'.", Position(str(config))
        )
    units = positive("time_units_per_minute") if "time_units_per_minute" in values else Fraction(1)
    period, position = round(positive("period_length") * MINUTE / units), values["period_length"][1]
    if not 0 < period <= MAX_MINUTES * MINUTE:
        raise InputError(f"The period must be from 1 ms to {MAX_MINUTES:,} minutes.", position)
    name = values["ptn_name"][0] if "ptn_name" in values else None
    return Settings(name, period, MINUTE / units, position, tuple(notes))


def _read_config(
    path: Path,
    values: dict[str, tuple[str, Position]],
    notes: list[str],
    seen: set[Path],
    depth: int,
) -> None:
    if path.resolve() in seen or depth > MAX_NESTING:
        return
    seen.add(path.resolve())
    for number, cells in rows_of(path):
        key, value = cell_text(cells[0]).lower(), cell_text(cells[1]) if cells[1:] else ""
        if key not in ("include", "include_if_exists"):
            values[key] = value, Position(str(path), number, 1)
        elif (included := path.parent / value.replace("\\", "/")).is_file():
            _read_config(included, values, notes, seen, depth + 1)
        elif key == "include":
            notes.append(f"{path.name} includes {quoted(value)}, which is missing.")
