"""A single-track line with passing loops, and trains from both ends."""

import random

from maxrail.formats.yaml.reader import read_network
from maxrail.network.schema import Network


def corridor(
    trains: int, *, loops: int = 10, every: int = 30, mixed: bool = False, seed: int = 1
) -> Network:
    """Trains leave each end about `every` minutes apart. If `mixed`, every third is 40% slower."""
    draw = random.Random(seed)
    runs = [draw.randint(5, 12) for _ in range(loops + 1)]
    stations = [f"S{number}" for number in range(loops + 2)]
    rows = ["defaults: {clear: 1}", "sections:"]
    rows += [f"  - {{between: [S{n}, S{n + 1}], tracks: 1}}" for n in range(loops + 1)]
    rows.append("trips:")
    for train in range(trains):
        place, way = train // 2, (1, -1)[train % 2]
        times = [round(run * (1.4 if mixed and place % 3 == 1 else 1)) for run in runs[::way]]
        start = place * every + draw.randint(0, every // 3)
        rows.append(
            f"  {train}: {{start: {start}, stops: [{', '.join(stations[::way])}], run: {times}}}"
        )
    return read_network("\n".join(rows))
