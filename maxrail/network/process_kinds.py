"""Kinds of process, as people name them."""

from maxrail.network.findings import InputError
from maxrail.network.names import IdIndex
from maxrail.network.tables import ProcessKind


def process_kind(word: str) -> ProcessKind:
    """The kind with this name. Raises `InputError` with the nearest one."""
    kinds = IdIndex("kind of process", (kind.word for kind in ProcessKind))
    number = kinds.find(word)
    if number is None:
        raise InputError(kinds.complaint(word))
    return ProcessKind(number)
