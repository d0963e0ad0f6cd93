"""Trips of two fixes each under an id that recurs, such as the fares of one taxi."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.geo import distance_m
from .trips import FIRST_DATED_S, Trips

# Most fixes of such an id are farther apart than this.
_SPARSE_S = 120.0
# Between its fares, a taxi typically gains ground at less than this share of their speed.
_IDLE_SHARE = 0.5
# A tracker keeps its beat: the quartiles of its intervals are within the first factor. No fares are within the second.
_STEADY_FACTOR, _CLOCKWORK_FACTOR = 1.25, 1.05


class Paired(NamedTuple):
    """`unclear` counts the ids whose fixes may be the ends of trips, but do not fall into pairs."""

    trips: Trips
    unclear: int = 0


def in_pairs(trips: Trips) -> Paired:
    """Where drives and waits alternate from fix to fix, each drive becomes a trip, which keeps the id.

    Between two lost rows the pairs are out of step, and are the waits. Those are dropped.
    """
    trip, counts = trips.trip_of_fix, np.diff(trips.first)
    is_long = (np.abs(np.diff(trips.time)) > _SPARSE_S) & (np.diff(trip) == 0)
    sparse = np.flatnonzero((counts >= 4) & (2 * np.bincount(trip[1:][is_long], minlength=trips.size) >= counts))
    if not len(sparse):
        return Paired(trips)
    index, kept, unclear = np.arange(len(trip)), np.ones(len(trip), np.bool_), 0
    begins = np.diff(trip, prepend=-1) != 0
    for first, stop in zip(trips.first[sparse].tolist(), trips.first[sparse + 1].tolist(), strict=True):
        time = trips.time[first:stop]
        fixes = first + (np.argsort(time, kind="stable") if time.min() >= FIRST_DATED_S else np.arange(len(time)))
        lat, lon, hop_s = trips.lat[fixes], trips.lon[fixes], np.abs(np.diff(trips.time[fixes]))
        speed = distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]) / np.maximum(hop_s, 1.0)
        driving, idle, (short_s, long_s) = speed[::2], speed[1::2], np.quantile(hop_s, [0.25, 0.75])
        if long_s <= _CLOCKWORK_FACTOR * short_s:
            continue  # Its hops may alternate by chance, and to keep only the quick ones would teach too high speeds.
        if len(fixes) % 2 == 0 and np.median(idle) < _IDLE_SHARE * np.median(driving):
            index[first:stop], begins[first:stop:2] = fixes, True
            kept[first:stop] = np.repeat(~_is_wait(driving, idle), 2)
        else:
            unclear += bool(long_s > _STEADY_FACTOR * short_s)
    index, begins = index[kept], begins[kept]
    ids = [trips.ids[number] for number in trip[index][begins].tolist()]
    starts = np.append(np.flatnonzero(begins), len(index))
    return Paired(Trips(ids, starts, trips.lat[index], trips.lon[index], trips.time[index]), unclear)


def _is_wait(driving: Array, idle: Array) -> Array:
    """By pair, given the speeds within the pairs and between them. One slow pair on its own is a slow trip."""
    is_slower = driving < np.minimum(np.append(0, idle), np.append(idle, 0))
    is_in_a_run = np.convolve(is_slower, np.ones(3))[1:-1] >= 2
    # The pair at either end of a run spans a lost row, and may be of any speed.
    return np.convolve(is_in_a_run, np.ones(3))[1:-1] > 0
