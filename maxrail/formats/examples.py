"""The example networks and the JSON Schema that ship with maxrail."""

from pathlib import Path

from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex

DEFAULT_EXAMPLE = "intercity"
SCHEMA_PATH = Path(__file__).with_name("network.schema.json")


def example_paths() -> dict[str, Path]:
    """Each example by name, the default first."""
    package = Path(__file__).parent.parent
    # A wheel has them inside the package; a checkout has them beside it.
    folder = (
        package / "networks" if (package / "networks").is_dir() else package.parent / "networks"
    )
    paths = sorted(
        folder.glob("*.yaml"), key=lambda path: (path.stem != DEFAULT_EXAMPLE, path.stem)
    )
    return {path.stem: path for path in paths}


def example_path(name: str) -> Path:
    """One example. Raises `InputError` with the nearest name."""
    paths = example_paths()
    index = IdIndex("example", paths)
    number = index.find(name.removesuffix(".yaml"))
    if number is None:
        raise InputError(index.complaint(name))
    return paths[index.ids[number]]
