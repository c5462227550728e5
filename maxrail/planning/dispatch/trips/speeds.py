"""The times within a corridor that use least energy: the integral of speed squared.

A leg of length s that takes t costs s² / t. Between two fixed times the best is one speed
throughout, but for legs whose top speed is lower. Where that leaves the corridor, the event that
leaves it furthest lies on its edge in the optimum, which splits the problem in two.
"""

from collections.abc import Sequence
from itertools import accumulate

from maxrail.network.units import MINUTE, Millis


def energy(length: float, duration: float) -> float:
    """Of covering kilometres in milliseconds, in km² a minute."""
    return length * length * MINUTE / duration if length else 0.0


def thrifty_times(
    earliest: Sequence[Millis],
    latest: Sequence[Millis],
    minimum: Sequence[Millis],
    length: Sequence[float],
) -> list[Millis]:
    """A time for each point. Step k leads into point k, and a stop is a step of no length."""
    times = [float(time) for time in earliest]
    spans = [(0, len(times) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        steps = slice(first + 1, last + 1)
        durations = _at_one_speed(minimum[steps], length[steps], times[last] - times[first])
        times[first:last] = accumulate(durations[:-1], initial=times[first])
        outside, point = max(
            (max(earliest[k] - times[k], times[k] - latest[k]), k) for k in range(first + 1, last)
        )
        if outside > 1e-6:
            times[point] = min(max(times[point], earliest[point]), latest[point])
            spans += [(first, point), (point, last)]
    whole = [earliest[0]]
    for k in range(1, len(times)):
        whole.append(min(max(round(times[k]), earliest[k], whole[-1] + minimum[k]), latest[k]))
    return whole


def _at_one_speed(minimum: Sequence[Millis], length: Sequence[float], total: float) -> list[float]:
    """Durations that add up to `total`. Stops take their minimum, unless there is nothing else."""
    running = sorted(
        (least / km, least, km) for least, km in zip(minimum, length, strict=True) if km
    )
    if not running:
        return [*minimum[:-1], total - sum(minimum[:-1])]
    fixed, distance = float(sum(minimum)), 0.0
    for place, (_, least, km) in enumerate(running, start=1):
        fixed, distance = fixed - least, distance + km
        pace = (total - fixed) / distance
        if place == len(running) or pace <= running[place][0]:
            break
    return [max(least, pace * km) for least, km in zip(minimum, length, strict=True)]
