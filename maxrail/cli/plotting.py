"""Writing the file that --plot names."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from maxrail.cli.output import report
from maxrail.formats.text import require_writable, whole_file
from maxrail.network.findings import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without these, each format would record the time of writing and differ from run to run.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}


def require_plot_file(path: Path | None, *, force: bool) -> None:
    """Refuse a bad --plot before the work that it would show."""
    if path is not None:
        if path.suffix.lower() not in _METADATA:
            raise InputError("--plot: Name a file that ends in .png, .svg or .pdf.")
        require_writable(path, force=force)


def write_plot(path: Path, draw: Callable[[], "Figure"], *, force: bool) -> None:
    """Draw a figure in the house style and save it, whole or not at all."""
    from maxrail.views.plots.style import house_style

    suffix = path.suffix.lower()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with house_style(), whole_file(path, force=force) as scratch:
            draw().savefig(scratch, format=suffix[1:], metadata=_METADATA[suffix])
    if any("missing from" in str(warning.message) for warning in caught):
        report("note: The plot's font lacks some characters of the names.")
    report(f"Wrote {path}.")
