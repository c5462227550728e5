"""Putting rows together into trips, and setting aside what cannot be so."""

from collections import Counter

import numpy as np

from maxrail.algebra.integers import Indices, Integers, Mask
from maxrail.formats.observed.values import Numbers
from maxrail.network.observations import ARRIVAL, DEPARTURE
from maxrail.network.units import DAY, HOUR, MINUTE

# After a longer gap, a train's number has passed to another trip.
_LONGEST_LEG = 4 * HOUR
_MOST_EARLY = 15 * MINUTE


def in_trips(
    train_day: Integers, station: Indices, planned: Numbers, delay: Numbers, left_out: Counter[str]
) -> tuple[Indices, Indices, Numbers]:
    """The rows to keep, in order; their trips; and their planned times, run on past midnight."""
    rows = np.flatnonzero(~np.isnan(planned).all(axis=0))
    left_out["rows with no planned time"] += planned.shape[1] - len(rows)
    planned = _past_midnight(train_day[rows], planned[:, rows])
    first, last = np.fmin(*planned), np.fmax(*planned)
    ends = np.isnan(planned)

    # Of two rows for one call, the one with more actual times stays.
    missing = np.isnan(delay[:, rows]).sum(axis=0)
    call = np.stack([train_day[rows], station[rows], first, last, *ends])
    order = np.lexsort((missing, *call))
    again = np.append(False, (call[:, order[1:]] == call[:, order[:-1]]).all(axis=0))
    left_out["repeated rows"] += int(again.sum())
    kept = np.sort(order[~again])
    kept = kept[np.lexsort((last[kept], first[kept], train_day[rows[kept]]))]

    rows, planned, first, last = rows[kept], planned[:, kept], first[kept], last[kept]
    begins = (np.diff(train_day[rows]) != 0) | (first[1:] - last[:-1] > _LONGEST_LEG)
    begins |= np.diff(station[rows]) == 0
    if not ends.all(axis=1).any():
        begins |= np.isnan(planned[DEPARTURE, :-1]) & np.isnan(planned[ARRIVAL, 1:])
    return rows, np.append(0, begins.cumsum()), planned


def _past_midnight(train_day: Integers, planned: Numbers) -> Numbers:
    """A train that is under way at midnight has its early times on the next day."""
    _, train = np.unique(train_day, return_inverse=True)
    earliest, latest = np.full(len(train), np.inf), np.full(len(train), -np.inf)
    np.minimum.at(earliest, train, np.fmin(*planned))
    np.maximum.at(latest, train, np.fmax(*planned))
    crosses = (earliest + DAY - latest < _LONGEST_LEG)[train] & (latest < DAY)[train]
    return np.asarray(planned + DAY * (crosses & (planned < DAY // 2)))


def impossible(trip: Indices, planned: Numbers, delay: Numbers, left_out: Counter[str]) -> Mask:
    """Actual times that are far too early, or that run backwards. Either of two may be wrong."""
    early = delay < -_MOST_EARLY
    left_out[f"times over {_MOST_EARLY // MINUTE} min early"] += int(early.sum())
    times = np.where(early, np.nan, planned + delay).T.ravel()
    known = np.flatnonzero(~np.isnan(times))
    back = (np.diff(times[known]) < 0) & (np.diff(trip[known // 2]) == 0)
    backwards = np.zeros(len(times), dtype=np.bool_)
    backwards[known[:-1][back]] = backwards[known[1:][back]] = True
    left_out["times that run backwards"] += int(backwards.sum())
    return np.asarray(early | backwards.reshape(-1, 2).T)


def following_portions(
    trip: Indices, day: Integers, station: Indices, planned: Numbers, delay: Numbers
) -> Mask:
    """The events of each leg that another train makes at the same planned and actual times."""
    start = np.flatnonzero(trip[1:] == trip[:-1])
    leaves, arrives = np.fmax(*planned)[start], np.fmin(*planned)[start + 1]
    leg = np.stack([day[start], station[start], station[start + 1], leaves, arrives])
    late = np.stack([delay[DEPARTURE, start], delay[ARRIVAL, start + 1]])
    order = np.lexsort((np.isnan(late).sum(axis=0), *leg))
    same = (leg[:, order[1:]] == leg[:, order[:-1]]).all(axis=0)
    same &= ~(np.abs(np.diff(late[:, order])) > 0).any(axis=0)
    follows = np.zeros(planned.shape, dtype=np.bool_)
    follows[DEPARTURE, start[order[1:][same]]] = follows[ARRIVAL, start[order[1:][same]] + 1] = True
    return follows
