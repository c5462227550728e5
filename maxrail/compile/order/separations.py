"""What it takes for one train to go before another on a resource."""

from dataclasses import dataclass, fields

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.compile.order.sequence import Pairs
from maxrail.graph.resources import ALONE, NO_TRACK, Occupations, ResourceKind
from maxrail.network.tables import ProcessKind
from maxrail.network.units import Millis

_KINDS = {
    ResourceKind.SECTION: ProcessKind.MEET,
    ResourceKind.STATION: ProcessKind.PLATFORM,
    ResourceKind.JUNCTION: ProcessKind.JUNCTION,
}
_NO_HEADWAY = -1


@dataclass(frozen=True, eq=False)
class Separations:
    """Processes, as in an `EventGraph`. `pair` says which of the given pairs each one serves."""

    pair: Indices
    source: Indices
    target: Indices
    minimum: Integers
    tokens: Integers
    kind: Integers
    swap: Mask
    """Whether the two would change places if it lasted no time, so that it must last some."""

    def __len__(self) -> int:
        return len(self.pair)

    def __getitem__(self, keep: Indices | Mask) -> "Separations":
        return Separations(*(getattr(self, field.name)[keep] for field in fields(self)))

    def slack(self, times: Integers, period: Millis) -> Integers:
        """How much longer than its minimum each lasts, if the events keep these times."""
        lasts = times[self.target] - times[self.source] + self.tokens * period
        return np.asarray(lasts - self.minimum)


def separations(occupations: Occupations, pairs: Pairs) -> Separations:
    """The processes that keep each follower behind its leader: none, one, two or three a pair.

    At a station, they are those of two trains on the same platform. On stations and junctions, two
    trains must also not begin at the same moment, though neither holds it for any time.
    """
    leader, follower = pairs.leader, pairs.follower
    way, train = occupations.way, occupations.train
    resource = occupations.resource[leader]
    rules = [
        (r.clear, _NO_HEADWAY if r.headway is None else r.headway, r.shared, _KINDS[r.kind])
        for r in occupations.resources
    ]
    clear, headway, shared, kind = np.array(rules, dtype=np.int64).reshape(-1, 4)[resource].T
    two_trains = (train[leader] != train[follower]) | (pairs.periods != 0)
    following = (way[leader] == way[follower]) & (way[leader] != ALONE)
    timed = two_trains & following & (headway != _NO_HEADWAY)
    entry = occupations.entry, occupations.entry_period
    leaving = occupations.exit, occupations.exit_period
    track = occupations.goes_to[leader]
    gap = occupations.lag[leader] + clear + occupations.lead[follower]
    swap = (track == occupations.comes_from[follower]) & (track != NO_TRACK) & (gap == 0)
    lasting = occupations.entry[leader] != occupations.exit[leader]
    as_headway, never = np.full_like(kind, ProcessKind.HEADWAY), np.zeros_like(swap)
    parts = []
    for needed, start, end, minimum, of_kind, strict in (
        (timed, entry, entry, headway, as_headway, never),
        (timed & lasting, leaving, leaving, headway, as_headway, never),
        (two_trains & ~(following & (shared == 1)), leaving, entry, gap, kind, swap),
    ):
        pair = np.flatnonzero(needed)
        first, second = leader[pair], follower[pair]
        tokens = end[1][second] + pairs.periods[pair] - start[1][first]
        parts.append(
            (
                pair,
                start[0][first],
                end[0][second],
                minimum[pair],
                tokens,
                of_kind[pair],
                strict[pair],
            )
        )
    made = Separations(*map(np.concatenate, zip(*parts, strict=True)))
    made = made[np.argsort(made.pair, kind="stable")]
    # A vehicle that takes its own place need not wait for itself.
    return made[(made.source != made.target) | (made.tokens != 0) | (made.minimum > 0)]
