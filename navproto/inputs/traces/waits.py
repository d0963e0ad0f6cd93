"""Where a car stood still: its receiver's drift adds no distance, and a long wait ends a trip."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Array, offsets
from ...base.geo import METRES_PER_DEGREE, distance_m
from .trips import LONG_WAIT_S, Trips

# A parked car's fixes stay this close to their middle. One or two in a row may stray that far.
_DRIFT_M, _STRAY_M = 50.0, 150.0
_SHORTEST_STAY_S = 120.0
# Fixes drift if they cover this much more than twice the distance that they gain. In a queue they do not.
_WANDERING_M = 60.0
# A silence is no wait in a trace whose fixes are always nearly so far apart.
_LEAST_MISSED_FIXES = 3


def without_drift(trips: Trips) -> Trips:
    """The fixes of a parked car are all put at their middle."""
    return trips if trips.size == 1 and _never_lingers(trips) else _settled(trips, _beginnings(trips))[0]


def _never_lingers(trip: Trips) -> bool:
    """A quick test that most trips pass, since the search for stays takes as long as a short match."""
    clock = np.arange(len(trip.time)) if np.isnan(trip.time).any() else trip.time
    later = clock.searchsorted(clock + _SHORTEST_STAY_S)
    later = later[later < len(clock)]
    lat, lon = trip.lat[: len(later)], trip.lon[: len(later)]
    east = (trip.lon[later] - lon) * np.cos(np.radians(lat))
    return not np.count_nonzero(np.hypot(trip.lat[later] - lat, east) < _DRIFT_M / METRES_PER_DEGREE)


def cut_at_waits(trips: Trips) -> Trips:
    """The drives between long waits, `without_drift`. Each keeps the id of the trip that it came from.

    Parts that go nowhere are dropped, as are the fixes of a long wait, unless the trip has nothing else.
    """
    begins = _beginnings(trips)
    trips, long_stays = _settled(trips, begins)
    for first, last in long_stays:
        begins[first + 1 : last + 1] = True
    trip = trips.trip_of_fix
    part = np.cumsum(begins) - 1
    start = np.flatnonzero(begins)[part]
    is_away = distance_m(trips.lat, trips.lon, trips.lat[start], trips.lon[start]) > 2 * _DRIFT_M
    is_drive = (np.bincount(part, is_away) > 0)[part]
    has_drive = np.bincount(trip, is_drive, trips.size) > 0
    kept = is_drive | ~has_drive[trip]
    begins = np.where(has_drive[trip], begins, np.diff(trip, prepend=-1) != 0)
    source = trip[begins & kept]
    first = offsets(kept)[np.append(np.flatnonzero(begins & kept), len(kept))]
    ids = [trips.ids[number] for number in source.tolist()]
    return Trips(ids, first, trips.lat[kept], trips.lon[kept], trips.time[kept])


def _beginnings(trips: Trips) -> Array:
    """By fix: whether it is a trip's first, follows a long silence, or goes back in time."""
    begins = np.zeros(len(trips.time) + 1, np.bool_)
    begins[trips.first] = True
    timed = np.flatnonzero(~np.isnan(trips.time))
    steps = np.diff(trips.time[timed])
    begins[timed[1:][steps < 0]] = True
    silences = np.flatnonzero((steps >= LONG_WAIT_S) & (np.diff(timed) == 1) & ~begins[timed[1:]])
    trip = np.searchsorted(trips.first, timed[silences], "right") - 1
    for number in set(trip.tolist()):
        first, stop = np.searchsorted(timed, trips.first[number : number + 2])
        own, usual_s = silences[trip == number], np.quantile(steps[first : stop - 1], 0.25, method="lower")
        begins[timed[own[steps[own] > _LEAST_MISSED_FIXES * usual_s] + 1]] = True
    return begins[:-1]


def _settled(trips: Trips, begins: Array) -> tuple[Trips, list[tuple[int, int]]]:
    """The trips without drift, and the first and last fix of each long stay."""
    lat, lon, long_stays = trips.lat.copy(), trips.lon.copy(), []
    for first, last, middle in _stays(trips, begins):
        lat[first : last + 1], lon[first : last + 1] = middle
        if trips.time[last] - trips.time[first] >= LONG_WAIT_S:
            long_stays.append((first, last))
    return trips._replace(lat=lat, lon=lon), long_stays


def _stays(trips: Trips, begins: Array) -> Iterator[tuple[int, int, Array]]:
    """The first fix, the last and the middle of each stay that drifts or is long. An untimed fix counts a second."""
    lat, lon = trips.lat, trips.lon
    steps = np.diff(trips.time, prepend=np.nan)
    clock = np.cumsum(np.where(steps >= 0, steps, 1.0))
    stop = np.append(np.flatnonzero(begins), len(lat))[np.cumsum(begins)]

    def back_after(seconds: float) -> tuple[Array, Array, Array]:
        """The fixes whose car is at the same place so much later, those later fixes, and the metres between."""
        later = np.searchsorted(clock, clock + seconds)
        fix = np.flatnonzero(later < stop)
        apart_m = distance_m(lat[fix], lon[fix], lat[later[fix]], lon[later[fix]])
        fix, apart_m = fix[apart_m < _DRIFT_M], apart_m[apart_m < _DRIFT_M]
        return fix, later[fix], apart_m

    fixes, later, apart_m = back_after(_SHORTEST_STAY_S)
    if not len(fixes):
        return
    along_m = np.append(0, np.cumsum(np.nan_to_num(distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]))))
    drifts = along_m[later] - along_m[fixes] > 2 * apart_m + _WANDERING_M
    likely = drifts | np.isin(fixes, back_after(LONG_WAIT_S)[0])
    halfway = (fixes + later) // 2
    likely &= distance_m(lat[fixes], lon[fixes], lat[halfway], lon[halfway]) < _DRIFT_M
    points, done = np.column_stack([lat, lon]), 0
    for fix, end in zip(fixes[likely].tolist(), later[likely].tolist(), strict=True):
        if fix >= done and (stay := _stay_from(points[fix : stop[fix]], end - fix + 1)):
            first, last, middle = stay
            yield fix + first, fix + last, middle
            done = fix + last + 1


def _stay_from(points: Array, least: int) -> tuple[int, int, Array] | None:
    """The stay with which these (lat, lon) begin, if it has `least` of them. Driving in and out is no part of it."""
    count = least
    while True:
        middle = np.nanmedian(points[:count], axis=0)
        off_m = np.nan_to_num(distance_m(*points[: 2 * count].T, *middle))
        is_out = np.append(off_m > _DRIFT_M, [True] * 3)
        has_left = (is_out[:-2] & is_out[1:-1] & is_out[2:]) | np.append(off_m > _STRAY_M, True)
        if (stayed := int(has_left.argmax())) < least:
            return None
        if stayed < 2 * count - 2 or len(points) <= 2 * count:
            break
        count = stayed
    nearer = np.diff(off_m[:stayed])
    first, last = int((nearer >= 0).argmax()), stayed - 1 - int((nearer[::-1] <= 0).argmax())
    return (first, last, middle) if first < last else None
