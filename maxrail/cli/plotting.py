"""Writing the file that --plot names."""

import warnings
from importlib import import_module
from pathlib import Path

from maxrail.cli.output import report, require_file
from maxrail.formats.text import whole_file

# Without these, each format would record the time of writing and differ from run to run.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}


def require_plot_file(path: Path | None, *, force: bool) -> None:
    """Refuse a bad --plot before the work that it would show."""
    require_file("--plot", path, list(_METADATA), force=force)


def write_plot(path: Path, plot: str, *subject: object, force: bool) -> None:
    """Save what the module `plot` of `views.plots` draws of `subject`, whole or not at all."""
    from maxrail.views.plots.style import house_style

    draw = import_module(f"maxrail.views.plots.{plot}").draw
    suffix = path.suffix.lower()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with house_style(), whole_file(path, force=force) as scratch:
            draw(*subject).savefig(scratch, format=suffix[1:], metadata=_METADATA[suffix])
    if any("missing from" in str(warning.message) for warning in caught):
        report("note: The plot's font lacks some characters of the names.")
    report(f"Wrote {path}.")
