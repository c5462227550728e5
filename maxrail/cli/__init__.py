"""The command line: read flags, call one function, show its result."""

from maxrail.cli.app import main

__all__ = ["main"]
