"""A sheet's kilometres, as one `km` for each station."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from maxrail.formats.sheets.words import Heading, heading_of, tokens
from maxrail.formats.sheets.written import WrittenTrain
from maxrail.network.limits import MAX_KILOMETRES
from maxrail.network.names import quoted

_Posts = dict[str, Fraction]
"""The kilometres of some stations, on one scale."""

_MILE = Fraction("1.609344")
_ROUNDING = Fraction("0.15")
"""Two directions that are each rounded to 0.1 km may differ by this much."""
_KILOMETRE = re.compile(r"kms?|kilomet.*|pk|км|キロ|営業キロ")
_NUMBER = re.compile(r"(-?\d{1,5})(?:[.,](\d{1,9})|\+(\d{3})| ?([¼½¾]))?")
_QUARTERS = {"¼": "25", "½": "5", "¾": "75"}


def distance_unit(label: str) -> Fraction | None:
    """The kilometres in one unit of a column of distances, if its label names the unit."""
    if heading_of(label) is not Heading.DISTANCE:
        return None
    words = tokens(label)
    if any(map(_KILOMETRE.fullmatch, words)):
        return Fraction(1)
    is_miles = not {"mile", "miles", "mileage"}.isdisjoint(words)
    return _MILE if is_miles and {"ch", "chains"}.isdisjoint(words) else None


def read_km(text: str, unit: Fraction | None) -> Fraction | None:
    """A distance, to the metre.

    >>> [float(read_km(text, Fraction(1))) for text in ("12,45", "12+450", "5½")]
    [12.45, 12.45, 5.5]
    """
    if unit is None or not (match := _NUMBER.fullmatch(text)):
        return None
    decimals = match[2] or match[3] or _QUARTERS.get(match[4], "0")
    return round(Fraction(f"{match[1]}.{decimals}") * unit, 3)


def station_km(trains: Sequence[WrittenTrain]) -> tuple[_Posts, list[str]]:
    """Each station's place along the line, or none and a note of why.

    Each direction and each branch may count from an origin of its own.
    """
    ways = dict.fromkeys(
        tuple((call.station, call.km) for call in train.written if call.km is not None)
        for train in trains
    )
    waiting = sorted(filter(None, ways), key=len, reverse=True)
    posts: _Posts = {}
    scale: dict[str, int] = {}
    while waiting:
        way = max(waiting, key=lambda way: sum(station in posts for station, _ in way))
        waiting.remove(way)
        placed = _placed(way, posts)
        if placed is None:
            return {}, [_left_out(way[0][0], way[-1][0])]
        own = next((scale[station] for station in placed if station in scale), len(scale))
        scale = dict.fromkeys(placed, own) | scale
        posts = placed | posts
    for train in trains:
        # Lines that were measured apart say nothing of a leg between them.
        for a, b in pairwise(call.station for call in train.written):
            if a in scale and b in scale and scale[a] != scale[b]:
                return {}, [_left_out(a, b)]
    return posts, []


def _placed(way: Sequence[tuple[str, Fraction]], posts: _Posts) -> _Posts | None:
    """Stations on the scale of those already placed, if they fit it."""
    if not _is_steady(km for _, km in way) and not _is_written_alike(way):
        return None
    anchor = next(((posts[station], km) for station, km in way if station in posts), (0, 0))
    for sign in (1, -1):
        moved = [(station, anchor[0] + sign * (km - anchor[1])) for station, km in way]
        known = dict(moved) | posts
        if all(abs(known[s] - km) <= _ROUNDING and abs(km) <= MAX_KILOMETRES for s, km in moved):
            return dict(moved)
    return None


def _is_steady(values: Iterable[Fraction]) -> bool:
    kms = list(values)
    return kms in (sorted(kms), sorted(kms, reverse=True))


def _is_written_alike(way: Sequence[tuple[str, Fraction]]) -> bool:
    """Whether a train comes back to a station, and finds it at the same kilometre."""
    return len(way) > len(set(way)) == len(dict(way))


def _left_out(first: str, last: str) -> str:
    return (
        f"Left out the distances, since those from {quoted(first)} to {quoted(last)} do not give "
        "each station one place along a line."
    )
