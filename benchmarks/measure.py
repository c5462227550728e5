"""Taking the ratio of two timings."""

import os
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from time import perf_counter

Timed = Callable[[], float]
"""Does some work, and says how many seconds that took."""


@dataclass(frozen=True)
class Row:
    """One line of the results."""

    work: str
    against: str
    aim: float | None
    ratio: float
    seconds: float
    remark: str = ""


def timed(work: Callable[[], object]) -> Timed:
    """Work in this process."""

    def run() -> float:
        start = perf_counter()
        work()
        return perf_counter() - start

    return run


class Process:
    """A whole Python process. It keeps its compiled modules, as an installed program does."""

    def __init__(self, *arguments: object) -> None:
        self._command = [sys.executable, *map(str, arguments)]
        self.peak_bytes = 0

    def __call__(self) -> float:
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
        start = perf_counter()
        quiet = subprocess.DEVNULL
        child = subprocess.Popen(self._command, stdout=quiet, stderr=quiet, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise RuntimeError(f"{self._command} failed")
        self.peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return perf_counter() - start


def compare(ours: Timed, theirs: Timed, rounds: int) -> tuple[float, float]:
    """The median ratio and our median seconds. The two take turns, to meet the same noise."""
    pairs = [(ours(), theirs()) for _ in range(rounds)]
    return median(a / b for a, b in pairs), median(a for a, _ in pairs)
