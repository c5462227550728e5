"""The one place where a network's text becomes a file, in the format that its name promises."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from maxrail.formats.text import decode, whole_file
from maxrail.network.findings import InputError, Position
from maxrail.network.option_names import function_or_command

if TYPE_CHECKING:
    import yaml

_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")
_OTHERS = (
    *(".html", ".htm", ".pdf", ".png", ".svg", ".jpg", ".jpeg", ".gif", ".doc", ".docx", ".odt"),
    *(".xml", ".railml", ".graphml", ".dot", ".gv", ".toml", ".npy", ".npz", ".zip", ".gz"),
)
_JSON_LITERAL = re.compile(r"-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false|null")


def require_network_name(path: Path) -> None:
    """Refuse a name that promises a format in which networks are not written."""
    suffix = path.suffix.lower()
    if suffix in (*_TABLES, *_OTHERS):
        message = f"A network file is YAML, and not {suffix}. Name it .yaml, or .json for JSON."
        if suffix in _TABLES:
            shows = function_or_command("save_timetable", "show -o FILE")
            message += f" {shows} writes a timetable as a spreadsheet."
        raise InputError(message, Position(str(path)))


def write_network_file(path: Path, content: str | bytes, *, force: bool = False) -> None:
    """Write a network's YAML, whole or not at all. A `.json` file gets the same as JSON."""
    require_network_name(path)
    data = content.encode() if isinstance(content, str) else content
    if path.suffix.lower() == ".json":
        data = _as_json(decode(data, str(path))).encode()
    with whole_file(path, force=force) as scratch:
        scratch.write_bytes(data)


def _as_json(text: str) -> str:
    import yaml

    with suppress(ValueError):
        json.loads(text)
        return text
    root = yaml.compose(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    return f"{_node_text(root, 0) if root else {}}\n"


def _node_text(node: "yaml.Node", depth: int) -> str:
    """Numbers keep their digits, so that nothing is rounded and the id `08` stays text."""
    if isinstance(node.value, str):
        is_plain = not getattr(node, "style", None)
        if is_plain and (not node.value or _JSON_LITERAL.fullmatch(node.value)):
            return node.value or "null"
        return json.dumps(node.value, ensure_ascii=False)
    if node.id == "mapping":  # type: ignore[attr-defined]
        ends = "{}"
        items = [
            f"{json.dumps(key.value, ensure_ascii=False)}: {_node_text(value, depth + 1)}"
            for key, value in node.value
        ]
    else:
        ends, items = "[]", [_node_text(item, depth + 1) for item in node.value]
    if getattr(node, "flow_style", False) or not items:
        return f"{ends[0]}{', '.join(items)}{ends[1]}"
    rows = ",\n".join(f"{'  ' * (depth + 1)}{item}" for item in items)
    return f"{ends[0]}\n{rows}\n{'  ' * depth}{ends[1]}"
