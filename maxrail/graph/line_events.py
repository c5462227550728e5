"""Finding an event of a line by its exact id, without an index of every event."""

from collections.abc import Sequence

from maxrail.graph.route import Route


class LineEvents:
    """An id starts with that of its line, so only the lines that are asked for are indexed."""

    def __init__(self, routes: Sequence[Route]) -> None:
        self._routes = {route.line.id: route for route in routes}
        self._numbers: dict[str, dict[str, int]] = {}

    def find(self, event_id: str) -> int | None:
        """The event's number, or None if it cannot be found this way."""
        line = event_id.partition("/")[0]
        if (route := self._routes.get(line)) is None:
            return None
        if line not in self._numbers:
            numbered = enumerate(route.event_ids(), route.first_event)
            self._numbers[line] = {name: number for number, name in numbered}
        return self._numbers[line].get(event_id)
