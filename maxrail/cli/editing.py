"""Writing a plan as an edit of the file that it was made from."""

import difflib
import io
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from maxrail.cli.output import emit_network, emit_network_text, report, report_notes
from maxrail.cli.reading import Reading, chosen_file
from maxrail.network.findings import InputError, Position
from maxrail.network.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    from maxrail.network.schema import Network


@dataclass(frozen=True)
class EditedFile:
    """A network, with the bytes of its file if that is a network file and says all of it."""

    name: str
    network: "Network"
    data: bytes | None

    @classmethod
    def read(cls, reading: Reading, file: str | None) -> "EditedFile":
        """Read FILE."""
        from maxrail.formats.yaml.splicing import reads_as

        name, data = chosen_file(file), None
        if name == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
            sys.stdin = io.TextIOWrapper(io.BytesIO(data))
        network = reading.network(name)
        if data is None and Path(name).is_file() and Path(name).stat().st_size <= MAX_FILE_BYTES:
            data = Path(name).read_bytes()
        return cls(name, network, data if data and reads_as(data, network) else None)

    def require_editable(self, flag: str) -> None:
        """Refuse to edit what is not a network file as it stands."""
        if self.data is None:
            raise InputError(
                f"{flag} is for a network file, read with no flag that adds to it. "
                "Use -o to write one.",
                Position(self.name),
            )

    def emit_copy(self, plan: "Network", heading: str, path: Path | None, *, force: bool) -> bool:
        """Write the plan if `path` asks for it, and say if standard output is still free.

        It is the file's own text with the changed values, or else a new file under `heading`.
        """
        edited = None if path is None else self._edited(plan)
        if path is None or edited is None:
            return emit_network(plan, heading, path, force=force)
        report_notes(note for note in plan.notes if note not in self.network.notes)
        emit_network_text(edited, path, force=force)
        return str(path) != "-"

    def overwrite(self, plan: "Network") -> None:
        """Change the file itself, whole or not at all."""
        from maxrail.formats.text import whole_file

        path, edited = Path(self.name), self._spliced(plan, "--write")
        if not path.is_file() or path.read_bytes() != self.data:
            raise InputError("It changed meanwhile, so it is left alone.", Position(self.name))
        if edited != self.data:
            with whole_file(path, force=True) as scratch:
                scratch.write_bytes(edited)
                shutil.copymode(path, scratch)
            report(f"Wrote {path}.")

    def diff(self, plan: "Network") -> str:
        """The change as a unified diff."""
        from maxrail.formats.text import decode

        before, after = (
            io.StringIO(decode(data, self.name)).readlines()
            for data in (self.data or b"", self._spliced(plan, "--diff"))
        )
        rows = difflib.unified_diff(before, after, self.name, self.name)
        ending = "\n\\ No newline at end of file\n"
        return "".join(row if row.endswith("\n") else row + ending for row in rows)

    def _edited(self, plan: "Network") -> bytes | None:
        from maxrail.formats.yaml.splicing import spliced
        from maxrail.network.edits import edits_between

        return self.data and spliced(self.data, edits_between(self.network, plan), plan)

    def _spliced(self, plan: "Network", flag: str) -> bytes:
        edited = self._edited(plan)
        if edited is None:
            raise InputError(
                f"{flag}: The plan is more than a change of this file's values. "
                "Use -o to write a new file.",
                Position(self.name),
            )
        return edited
