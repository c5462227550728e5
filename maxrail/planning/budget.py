"""The time that a search may take. Importing this does not import the solver."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Budget:
    """The time that some searches share. Ctrl-C during one spends all of it."""

    seconds: float
    progress: Callable[[float], None] | None = None
    """Called with the share of the time that has gone."""
    interrupted: bool = False
    whole: "Budget | None" = None
    """The budget that it is a part of."""
    _started: float = field(default_factory=time.monotonic)

    @property
    def left(self) -> float:
        """Seconds to go."""
        spent = time.monotonic() - self._started
        own = 0.0 if self.interrupted else max(0.0, self.seconds - spent)
        return min(own, self.whole.left) if self.whole else own

    def interrupt(self) -> None:
        """Spend it, and all that it is a part of."""
        self.interrupted = True
        if self.whole:
            self.whole.interrupt()

    def report(self) -> None:
        """Tell `progress`."""
        if self.whole:
            self.whole.report()
        elif self.progress and self.seconds:
            self.progress(1 - self.left / self.seconds)

    def part(self, seconds: float) -> "Budget":
        """A budget for some of the time that is left."""
        return Budget(seconds, whole=self)

    @contextmanager
    def share(self, part: float) -> Iterator["Budget"]:
        """A budget for a share of the time that is left."""
        yield self.part(self.left * part)
