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
    _started: float = field(default_factory=time.monotonic)

    @property
    def left(self) -> float:
        """Seconds to go."""
        spent = time.monotonic() - self._started
        return 0.0 if self.interrupted else max(0.0, self.seconds - spent)

    def report(self) -> None:
        """Tell `progress`."""
        if self.progress and self.seconds:
            self.progress(1 - self.left / self.seconds)

    @contextmanager
    def share(self, part: float) -> Iterator["Budget"]:
        """A budget for some of the time that is left."""
        own = Budget(self.left * part, lambda _: self.report())
        yield own
        self.interrupted |= own.interrupted
