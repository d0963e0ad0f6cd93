"""Putting fixes in the order driven, where rows are out of order or the clock is wrong."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.geo import distance_m
from .trips import LONG_WAIT_S, Trips

_HOUR_S, _DAY_S, _YEAR_S = 3600.0, 86400.0, 3.2e7
# Lengths that differ by less than this differ by the receiver's error.
_ERROR_M = 50.0
_MOVING_M_PER_S = 2.0
# Rows of which a larger share go back in time are shuffled.
_MOST_STEPS_BACK = 0.1
# A clock that has shown fewer times than this in a row is not believed over the others.
_FEWEST_BELIEVED = 3


class Ordered(NamedTuple):
    """`place` says where each fix stood before. `jumps` counts the jumps of a clock that were taken out."""

    trips: Trips
    place: Array
    jumps: int


def in_order(trips: Trips) -> Ordered:
    """A fix with no time keeps its place if its trip's rows keep theirs, and else is dropped.

    Time still goes back where one id holds separate recordings of the same hours.
    """
    index = np.arange(len(trips.time))
    timed = index[~np.isnan(trips.time)]
    steps = trips.time[timed[1:]] - trips.time[timed[:-1]]
    is_odd = (steps < 0) | (steps > _HOUR_S)
    if not np.count_nonzero(is_odd):
        return Ordered(trips, index, 0)
    trip = trips.trip_of_fix[timed]
    time, kept, jumps = trips.time.copy(), np.ones(len(index), np.bool_), 0
    for number in np.unique(trip[1:][is_odd & (np.diff(trip) == 0)]).tolist():
        first, stop = trips.first[number : number + 2]
        fixes = timed[slice(*np.searchsorted(timed, [first, stop]))]
        order, time[fixes], count = _driven_order(trips.lat[fixes], trips.lon[fixes], time[fixes])
        jumps += count
        if (np.diff(order) < 0).any():
            index[fixes], kept[first:stop] = fixes[order], ~np.isnan(time[first:stop])
    ordered = trips._replace(lat=trips.lat[index], lon=trips.lon[index], time=time).keep(kept)
    return Ordered(ordered, index[kept], jumps)


def _driven_order(lat: Array, lon: Array, time: Array) -> tuple[Array, Array, int]:
    """The order of one trip's fixes, their times in that order, and how often the clock jumped.

    Where the rows and the clock disagree, the one that makes the shorter drive is right.
    """

    def hops_m(order: Array) -> Array:
        hops: Array = distance_m(lat[order[:-1]], lon[order[:-1]], lat[order[1:]], lon[order[1:]])
        return np.nan_to_num(hops)

    is_time_of_day = time.max() <= _DAY_S
    steps = np.diff(time)
    if is_time_of_day:
        steps = (steps + _DAY_S / 2) % _DAY_S - _DAY_S / 2
    rows = np.arange(len(time))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    by_clock = _round_the_clock(time) if is_time_of_day else time
    by_time = rows[np.argsort(by_clock[rows], kind="stable")]
    saving_m = hops_m(by_time).sum() - hops_m(rows).sum()
    if is_time_of_day and saving_m > -_ERROR_M:
        days = np.append(0, np.cumsum(np.diff(time[rows]) < -2 * _HOUR_S))
        by_rows = time[rows] + _DAY_S * days
        if (np.diff(by_rows) >= 0).all():
            return rows, by_rows, 0
    if np.count_nonzero(np.diff(by_clock[rows]) < 0) > max(2, _MOST_STEPS_BACK * len(rows)):
        return by_time, by_clock[by_time], 0
    mended, jumps = _without_jumps(by_clock[rows], hops_m(rows))
    if saving_m > _ERROR_M or (saving_m > -_ERROR_M and jumps and (np.diff(mended) >= 0).all()):
        return rows, mended, jumps
    return by_time, by_clock[by_time], 0


def _round_the_clock(time: Array) -> Array:
    """Times of day, counted on past midnight. The trip begins after the longest pause."""
    shown = np.sort(time)
    start = shown[np.diff(shown, prepend=shown[-1] - _DAY_S).argmax()]
    return np.where(time < start, time + _DAY_S, time)


def _without_jumps(time: Array, hop_m: Array) -> tuple[Array, int]:
    """A clock has jumped, and the car not waited, where the drive goes straight on and the time does not."""
    steps = np.diff(time)
    is_plain = (steps >= 0) & (steps < LONG_WAIT_S)
    if not is_plain.any():
        return time, 0
    usual_s = np.median(steps[is_plain])
    beside_m = np.pad(hop_m, 1, "reflect")
    least_m, most_m = np.minimum(beside_m[:-2], beside_m[2:]), np.maximum(beside_m[:-2], beside_m[2:])
    goes_on = ~is_plain & (hop_m <= 3 * most_m + _ERROR_M)
    is_moving = (least_m > _MOVING_M_PER_S * usual_s) & (3 * hop_m > least_m)
    error_s = steps - usual_s
    by_whole_hours = np.abs(error_s - _HOUR_S * np.round(error_s / _HOUR_S)) <= 1
    undoes_another = np.isin(np.round(error_s), -np.round(error_s[goes_on]))
    is_no_wait = (np.abs(steps) < LONG_WAIT_S) | (np.abs(steps) > _YEAR_S) | undoes_another
    jumps = np.flatnonzero(goes_on & (is_no_wait | (is_moving & ((steps < 0) | by_whole_hours))))
    if not len(jumps):
        return time, 0
    ahead_s = np.append(0, np.cumsum(error_s[jumps]))
    counts = np.diff([0, *(jumps + 1), len(time)])
    # A receiver that has lost the date shows one long past, so the latest year is believed, and then the most fixes.
    latest_s = ahead_s[counts >= min(_FEWEST_BELIEVED, counts.max())].max()
    believed = np.where(np.abs(ahead_s - latest_s) < _YEAR_S, counts, 0).argmax()
    return time - np.repeat(ahead_s - ahead_s[believed], counts), len(jumps)
