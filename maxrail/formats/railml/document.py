"""The text of a railML file, plain or zipped, in the encoding that it declares."""

import codecs
import re
import zipfile
import zlib
from contextlib import suppress

from maxrail.formats.source import Source, zipped_xml
from maxrail.formats.text import decode
from maxrail.network.findings import InputError
from maxrail.network.limits import MAX_XML_BYTES, MEGABYTE
from maxrail.network.names import quoted

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.:-]{1,40})["']""")


def document_text(source: Source) -> str:
    """The whole document. A declaration counts only if the bytes are not UTF-8.

    Editors save in UTF-8 and leave the declaration as it was.
    """
    if not source.head:
        return source.text
    data = _document_bytes(source)
    if not (declared := _DECLARED.match(data)):
        return decode(data, source.file)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    encoding = declared[1].decode()
    try:
        name = codecs.lookup(encoding).name
        if name.startswith("utf") or name == "ascii":
            return decode(data, source.file)
        return data.decode(name)
    except (LookupError, UnicodeError):
        raise InputError(
            f"It declares the encoding {quoted(encoding)}, which does not fit. Save it as UTF-8.",
            source.position,
        ) from None


def _document_bytes(source: Source) -> bytes:
    try:
        if (member := zipped_xml(source)) is None:
            _require_within_limit(source.path.stat().st_size, source)
            return source.path.read_bytes()
        with zipfile.ZipFile(source.path) as archive, archive.open(member) as stream:
            size = archive.getinfo(member).file_size
            _require_within_limit(size, source)
            return stream.read(size)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        reason = getattr(error, "strerror", None) or "The zip is damaged or locked"
        raise InputError(f"Cannot read it: {reason}.", source.position) from None


def _require_within_limit(size: int, source: Source) -> None:
    if size > MAX_XML_BYTES:
        raise InputError(
            f"Its XML is past the limit of {MAX_XML_BYTES // MEGABYTE:,} MB. Export fewer trains.",
            source.position,
        )
