"""Finding the files of a LinTim or TimPassLib folder."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PureWindowsPath

from maxrail.formats.lintim.settings import Config, existing_file, read_config
from maxrail.network.findings import InputError, Position
from maxrail.network.names import list_text, quoted
from maxrail.network.option_names import option

_USUAL_NAMES = {
    "default_events_periodic_file": ("Events-periodic.giv", "Events.csv"),
    "default_activities_periodic_file": ("Activities-periodic.giv", "Activities.csv"),
    "default_timetable_periodic_file": ("Timetable-periodic.tim", "*Timetable*.csv"),
    "default_stops_file": ("Stop.giv", "Stops.csv", "Stop.csv"),
    "default_lines_file": ("Line-Concept.lin",),
}
_EVENTS, _ACTIVITIES, _TIMETABLE, _STOPS, _LINES = _USUAL_NAMES
_SUBFOLDERS = ("timetabling", "basis", "line-planning")


@dataclass(frozen=True)
class Folder:
    """The files that make up one timetable."""

    config: Config
    events: Path
    activities: Path
    timetable: Path
    stops: Path | None
    line_concept: Path | None


def is_lintim_folder(folder: Path) -> bool:
    """Whether a folder has periodic events or activities, or a configuration that may name them."""
    return bool(
        _matches(folder, (*_USUAL_NAMES[_EVENTS], *_USUAL_NAMES[_ACTIVITIES], "Config.cnf"))
    )


def find_files(folder: Path, timetable: Path | None) -> Folder:
    """The tables that the configuration names, or else those of the usual names.

    `timetable` picks among several.
    """
    if not is_lintim_folder(folder):
        raise _missing(folder, _USUAL_NAMES[_EVENTS])
    if not (configs := _matches(folder, ("Config.cnf", "Config.csv"))):
        raise _missing(folder, ("Config.cnf", "Config.csv"))
    config = read_config(configs[0])

    def required(key: str) -> list[Path]:
        if found := _candidates(folder, config, key):
            return found
        if named := config.text(key):
            message = f"{key} is {quoted(named)}, which is missing. Correct it, or remove the row."
            raise InputError(message, config.values[key].position)
        raise _missing(folder, _USUAL_NAMES[key])

    events, activities = required(_EVENTS)[0], required(_ACTIVITIES)[0]
    if timetable is None:
        timetable, *others = required(_TIMETABLE)
        if others:
            names = [quoted(str(path.relative_to(folder))) for path in (timetable, *others)]
            raise InputError(
                f"This folder has several timetables. Pick one with {option('timetable')}: "
                f"{list_text(names, last='or')}.",
                Position(str(folder)),
            )
    else:
        inside = [place / timetable for place in (folder, events.parent)]
        timetable = next((path for path in inside if path.is_file()), timetable)
    stops, lines = (next(iter(_candidates(folder, config, key)), None) for key in (_STOPS, _LINES))
    return Folder(config, events, activities, timetable, stops, lines)


def _candidates(folder: Path, config: Config, key: str) -> list[Path]:
    named = config.text(key)
    if not named:
        return _matches(folder, _USUAL_NAMES[key])
    # Names count from the data set's root. A copied set may have lost its subfolders.
    home = config.path.parent
    root = home.parent if home.name.lower() == "basis" else home
    found = existing_file(root, named) or existing_file(folder, PureWindowsPath(named).name)
    return [found] if found else []


def _missing(folder: Path, names: tuple[str, ...]) -> InputError:
    return InputError(
        f"This folder has no {list_text(names, last='or')}, which a LinTim or TimPassLib "
        "timetable needs.",
        Position(str(folder)),
    )


def _matches(folder: Path, patterns: tuple[str, ...]) -> list[Path]:
    try:
        entries = sorted(folder.iterdir())
        for entry in list(entries):
            if entry.name.lower() in _SUBFOLDERS and entry.is_dir():
                entries += sorted(entry.iterdir())
        if folder.resolve().name.lower() == "timetabling":
            entries += sorted([*folder.glob("../[Bb]asis/*"), *folder.glob("../line-planning/*")])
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
