"""Finding the network files in a folder and its subfolders."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from maxrail.formats.text import read_text
from maxrail.network.findings import InputError

# What the pre-commit hook takes for a network by its path alone.
_NETWORK_PATH = re.compile(r"(^|/)(net\.ya?ml|(networks|timetables)/.*\.ya?ml)$", re.IGNORECASE)
_NETWORK_KEY = re.compile(
    r"""^(\{.*?)?["']?(maxrail|period|stations|lines|events|processes|matrices|trips)["']? *:""",
    re.IGNORECASE | re.MULTILINE,
)


@dataclass(frozen=True)
class FolderContents:
    """The YAML files under a folder, by whether they are networks."""

    networks: list[str] = field(default_factory=list)
    """A subfolder that cannot be listed is here too, so that reading it reports the fault."""
    other_yaml: list[str] = field(default_factory=list)


def is_yaml_name(name: str) -> bool:
    """Whether a file of this name is YAML, and not hidden."""
    return name.lower().endswith((".yaml", ".yml")) and not name.startswith(".")


def find_networks(folder: Path) -> FolderContents:
    """Every YAML file in the folder, and those in subfolders that are not plainly something else.

    Hidden subfolders are not searched.
    """
    found = FolderContents()
    for place, subfolders, names in os.walk(
        folder, onerror=lambda error: found.networks.append(error.filename)
    ):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for path in (Path(place, name) for name in sorted(filter(is_yaml_name, names))):
            is_network = path.parent == folder or _may_be_network(path, folder)
            (found.networks if is_network else found.other_yaml).append(str(path))
    return found


def _may_be_network(path: Path, folder: Path) -> bool:
    if _NETWORK_PATH.search(Path(folder.resolve().name, path.relative_to(folder)).as_posix()):
        return True
    try:
        return _NETWORK_KEY.search(read_text(path)) is not None
    except InputError:
        return True
