"""Pausing the garbage collector while a large file is read."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def gc_paused() -> Iterator[None]:
    """Readers make no cycles, and searching for some would take most of their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def kept_until_exit() -> Iterator[None]:
    """For what a command makes once and holds to its end, which the collector need never search."""
    with gc_paused():
        yield
        gc.freeze()
