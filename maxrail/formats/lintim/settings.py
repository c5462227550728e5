"""The configuration of a LinTim or TimPassLib folder."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from maxrail.formats.lintim.tables import cell_text, rows_of
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_INCLUDES, MAX_MINUTES, MAX_NESTING
from maxrail.network.names import quoted
from maxrail.network.units import (
    MINUTE,
    SECOND,
    Millis,
    decimal_text,
    length_text,
    parse_number,
)


@dataclass(frozen=True)
class Setting:
    """One value of the configuration."""

    text: str
    position: Position


@dataclass
class Config:
    """A configuration with the files that it includes. The last value of a key holds."""

    path: Path
    values: dict[str, Setting] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    files_read: int = 0

    def text(self, key: str) -> str:
        """A value, or nothing."""
        return self.values[key].text if key in self.values else ""

    def positive(self, key: str) -> Fraction:
        """A value that must be a number above 0."""
        setting = self.values[key]
        number = parse_number(setting.text)
        if number is None or not 0 < number <= MAX_MINUTES:
            message = f"{key} must be a number above 0, not {quoted(setting.text)}."
            raise InputError(message, setting.position)
        return number


@dataclass(frozen=True)
class Clock:
    """How a folder counts time."""

    period: Millis
    unit: Fraction
    """Milliseconds in one of the files' time units."""
    position: Position
    assumed: tuple[str, ...]


def read_config(path: Path) -> Config:
    """Read a configuration, and each included file every time that it is named."""
    config = Config(path)
    _read_into(config, path, ())
    return config


def _read_into(config: Config, path: Path, including: tuple[Path, ...]) -> None:
    config.files_read += 1
    including = (*including, path.resolve())
    for number, cells in rows_of(path):
        key, value = cell_text(cells[0]).lower(), cell_text(cells[1]) if cells[1:] else ""
        position = Position(str(path), number, 1)
        if key not in ("include", "include_if_exists"):
            config.values[key] = Setting(value, position)
        elif (included := existing_file(path.parent, value)) is None:
            if key == "include":
                config.notes.append(f"{path.name} includes {quoted(value)}, which is missing.")
        elif included.resolve() in including:
            config.notes.append(f"{path.name} includes {quoted(value)} in a circle: read once.")
        elif len(including) > MAX_NESTING or config.files_read > MAX_INCLUDES:
            raise InputError(
                f"The includes are past the limit of {MAX_INCLUDES:,}, or of {MAX_NESTING} levels.",
                position,
            )
        else:
            _read_into(config, included, including)


def existing_file(folder: Path, name: str) -> Path | None:
    """The file that a setting names, from a folder and with either kind of slash."""
    path = folder / name.replace("\\", "/")
    try:
        return path if path.is_file() else None
    except OSError:
        return None


def read_clock(config: Config, unit: Millis | None) -> Clock:
    """The period and the unit of time. `unit` replaces what the configuration says."""
    if "period_length" not in config.values:
        message = "The period is missing. Add a row such as 'period_length; 60'."
        raise InputError(message, Position(str(config.path)))
    length, position = config.positive("period_length"), config.values["period_length"].position
    assumed = []
    if unit is not None:
        millis = Fraction(unit)
        assumed.append(
            f"The folder's unit of time is taken to be {decimal_text(millis / SECOND, 3)} s."
        )
    elif "time_units_per_minute" in config.values:
        millis = MINUTE / config.positive("time_units_per_minute")
    else:
        millis = Fraction(MINUTE)
        assumed.append(
            "The folder states no unit of time, so minutes are assumed, and a period of "
            f"{length_text(round(length * MINUTE))}. --unit 1s reads seconds."
        )
    period = round(length * millis)
    if not 0 < period <= MAX_MINUTES * MINUTE:
        raise InputError(f"The period must be from 1 ms to {MAX_MINUTES:,} minutes.", position)
    return Clock(period, millis, position, tuple(assumed))
