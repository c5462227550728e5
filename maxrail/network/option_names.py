"""How an error names an option: as an argument to a program, and as a flag on the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_on_command_line = ContextVar("on_command_line", default=False)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Messages that are made inside this name flags and commands."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def option(argument: str, value: object = None, *, flag: str | None = None) -> str:
    """An option as its caller writes it. `flag` is for one that is not named after its argument.

    >>> option("time_limit"), option("turn", 5), option("force", True)
    ('`time_limit`', '`turn=5`', '`force=True`')
    >>> with naming_flags():
    ...     option("time_limit"), option("turn", 5), option("force", True)
    ('--time-limit', '--turn 5', '--force')
    """
    if not _on_command_line.get():
        return f"`{argument}`" if value is None else f"`{argument}={value!r}`"
    flag = flag or f"--{argument.replace('_', '-')}"
    return flag if value is None or value is True else f"{flag} {value}"


def function_or_command(function: str, command: str) -> str:
    """A public function, or on the command line the command that it is behind."""
    return f"'maxrail {command}'" if _on_command_line.get() else f"`{function}`"
