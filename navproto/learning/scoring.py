"""How well routes and their times agree with real trips. docs/reference/learning.md defines the scores."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE, Point, distance_m
from ..inputs.traces.trips import Trips
from .fares import apart_m

# Fixes this close to a trip's end are a wait for the passenger, or for the meter.
_WAITING_M = 40.0
# What makes a trace one plain trip from here to there.
FASTEST_M_PER_S, MOST_DETOUR, _DURATIONS_S = 45.0, 2.0, (120.0, 3600.0)
# Its least fixes, and metres between its ends. A sparse trace, whose median gap is longer than this, has its own.
_LEAST, _LEAST_IF_SPARSE, _SPARSE_GAP_S = (8, 1000.0), (6, 1500.0), 30.0
# A route is the one driven if this share of the trip is this close to it.
SAME_SHARE, NEAR_M = 0.9, 30.0


class RealTrip(NamedTuple):
    """`start` is in Unix seconds. `weight` is the metres that each fix stands for."""

    lat: Array
    lon: Array
    time: Array
    weight: Array
    start: float
    seconds: float

    @property
    def ends(self) -> tuple[Point, Point]:
        return (self.lat.item(0), self.lon.item(0)), (self.lat.item(-1), self.lon.item(-1))

    @property
    def is_traced(self) -> bool:
        return len(self.lat) > 2


class Proposal(NamedTuple):
    """A router's answer: the seconds of its first route, and each route as rows of (lon, lat)."""

    seconds: float
    lines: Sequence[Array]
    range_s: tuple[float, float] | None = None


class Scores(NamedTuple):
    """In percent. The first two are None without traces, since ends do not show which route was driven."""

    first: float | None
    among: float | None
    time_error: float
    time_ratio: float


def without_waits(trips: Trips) -> Trips:
    """Of the fixes near either end of a trip, only the innermost is kept."""
    wanted = np.ones(len(trips.lat), np.bool_)
    for first, stop in zip(trips.first[:-1].tolist(), trips.first[1:].tolist(), strict=True):
        lat, lon = trips.lat[first:stop], trips.lon[first:stop]
        if stop - first > 2:
            waiting_at_start = np.argmax(distance_m(lat, lon, lat[0], lon[0]) > _WAITING_M)
            waiting_at_end = np.argmax(distance_m(lat, lon, lat[-1], lon[-1])[::-1] > _WAITING_M)
            wanted[first : first + max(waiting_at_start - 1, 0)] = False
            wanted[stop - max(waiting_at_end - 1, 0) : stop] = False
    return trips.keep(wanted)


def real_trips(trips: Trips, *, needs_times: bool = True) -> Iterator[tuple[int, RealTrip]]:
    """Those that can be scored, each with its index. They must be `without_waits`.

    Unless it `needs_times`, a trace that has none passes by its shape alone.
    """
    for index in np.flatnonzero(np.diff(trips.first) >= _LEAST_IF_SPARSE[0]).tolist():
        lat, lon, time = (column[trips.first[index] : trips.first[index + 1]] for column in trips[2:])
        hop_m, seconds = distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]), time[-1] - time[0]
        direct_m = distance_m(lat[0], lon[0], lat[-1], lon[-1])
        least_fixes, least_apart_m = _LEAST_IF_SPARSE if np.median(np.diff(time)) > _SPARSE_GAP_S else _LEAST
        is_in_time = _DURATIONS_S[0] <= seconds <= _DURATIONS_S[1] and all(hop_m <= FASTEST_M_PER_S * np.diff(time))
        if (
            len(time) >= least_fixes
            and direct_m >= least_apart_m
            and hop_m.sum() <= MOST_DETOUR * direct_m
            and (is_in_time or (not needs_times and np.isnan(time).all()))
        ):
            weight = (np.append(hop_m, 0) + np.append(0, hop_m)) / 2
            yield index, RealTrip(lat.copy(), lon.copy(), time.copy(), weight, float(time[0]), float(seconds))


def real_fares(fares: Array, fewest: int) -> list[RealTrip]:
    """Those that are as far and as long as a trace must be. If that leaves under `fewest`, it is all of them."""
    seconds = fares["seconds"]
    is_fit = (apart_m(fares) >= _LEAST[1]) & (seconds >= _DURATIONS_S[0]) & (seconds <= _DURATIONS_S[1])
    trips = []
    for origin, destination, start, taken_s in fares[is_fit] if is_fit.sum() >= fewest else fares:
        lat, lon = (np.array([origin[axis], destination[axis]]) for axis in ("lat", "lon"))
        trips.append(RealTrip(lat, lon, start + np.array([0, taken_s]), np.ones(2), float(start), float(taken_s)))
    return trips


def metres_off(lat: Any, lon: Any, line: Array) -> Any:
    """How far a fix, or each of several, lies from a line of (lon, lat)."""
    metres = METRES_PER_DEGREE * np.array([np.cos(np.radians(line[0, 1])), 1.0])
    return shapely.distance(shapely.points(lon * metres[0], lat * metres[1]), shapely.linestrings(line * metres))


def share_near(trip: RealTrip, line: Array) -> float:
    """The share of the trip that follows a line of (lon, lat)."""
    near = metres_off(trip.lat, trip.lon, line) <= NEAR_M
    return float(trip.weight[near].sum() / trip.weight.sum())


def score(trips: Sequence[RealTrip], proposals: Sequence[Proposal | None]) -> Scores:
    """A trip with no proposal is a miss, and has no time."""
    first, among, ratios = 0, 0, []
    for trip, proposal in zip(trips, proposals, strict=True):
        if proposal and trip.is_traced:
            driven = [share_near(trip, line) >= SAME_SHARE for line in proposal.lines]
            first, among = first + driven[0], among + any(driven)
        if proposal:
            ratios.append(proposal.seconds / trip.seconds)
    ratio, traced = np.array(ratios or [np.nan]), sum(trip.is_traced for trip in trips)
    times = _percent(np.abs(ratio - 1).mean()), _percent(np.median(ratio))
    return Scores(_percent(first / traced), _percent(among / traced), *times) if traced else Scores(None, None, *times)


def _percent(share: float | np.floating[Any]) -> float:
    return round(100 * float(share), 1)


def worse_scores(before: Scores, after: Scores) -> list[str]:
    """Each way in which `after` is worse, as a clause."""
    worse = []
    if after.time_error > before.time_error:
        worse.append(f"the time error rose from {before.time_error:.1f}% to {after.time_error:.1f}%")
    if _routes(after) < _routes(before):
        worse.append(
            f"the route taken is first for {after.first:.1f}% of trips and among 5 for {after.among:.1f}%, "
            f"against {before.first:.1f}% and {before.among:.1f}% (habits need more trips than times do)"
        )
    return worse


def _routes(scores: Scores) -> float:
    return (scores.first or 0) + (scores.among or 0)
