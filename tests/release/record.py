"""Record what the release in this checkout offers: `python -m tests.release.record`.

The network files in the release's folder must be there already, as that release wrote them.
"""

import json
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import maxrail
from tests.release import surface
from tests.support import write_files


def record(folder):
    with TemporaryDirectory() as scratch, chdir(write_files(Path(scratch), surface.INPUTS)):
        descriptions = {
            "flags": surface.flags(),
            "signatures": surface.signatures(),
            "result-fields": surface.result_fields(),
            "json-keys": {line: surface.json_keys(line) for line in surface.JSON_COMMANDS},
            "figures": {path.name: surface.figures(path) for path in sorted(folder.glob("*.yaml"))},
        }
    for name, description in descriptions.items():
        rows = (
            f" {json.dumps(key)}: {json.dumps(description[key], ensure_ascii=False)}"
            for key in sorted(description)
        )
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(__file__).resolve().parent / maxrail.__version__)
