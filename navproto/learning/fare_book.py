"""Gathering the trips of which only the ends are known, and counting those that make no sense."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from ..base.arrays import Array
from ..base.geo import METRES_PER_DEGREE, distance_m
from ..base.progress import progress_bar
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..errors import InputError, NavprotoError
from ..inputs.locations import checked_crs
from ..inputs.roles import NamedColumns
from ..inputs.traces.trips import Trips
from ..inputs.trip_logs import LoggedTrip, open_logs, read_log
from ..inputs.trips import Trip
from ..network.snap import Spot
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..places.place import PlaceLike
from ..routing.preferences import NO_PREFERENCES
from ..routing.stops import on_road, stand_in
from .drives import FIRST_DATE, LONGEST_HOP_S
from .fares import FARE, SPOT, apart_m
from .scoring import FASTEST_M_PER_S, MOST_DETOUR

if TYPE_CHECKING:
    import pandas as pd

_SAME_PLACE_M, _OFF_THE_MAP_M = 100.0, 300.0
# A meter was left running if a trip is both this long and this slow, as the crow flies.
_LEFT_RUNNING_S, _LEFT_RUNNING_M_PER_S = 3 * 3600.0, 0.5
# Among traces, two fixes this close in time are a scrap of one.
_SCRAP_S = 120.0
# A row of a log is the same trip as a trace if both its ends are this close to the trace's, in place and time.
_SAME_TRIP_M, _SAME_TRIP_S = 150.0, 300.0
_PLACES_KEPT, _BLOCK_ROWS, _FEWEST_TO_REFUSE = 20_000, 10_000, 3

# Why a trip is dropped, as the report says it.
UNREADABLE, VIA, NOT_FOUND, OFF_THE_MAP = "unreadable", "via points", "place not found", "off the map"
UNTIMED, NO_TIME, SAME_PLACE = "no duration", "zero or negative time", "same place"
TOO_FAST, TOO_SLOW, TRACED = "impossibly fast", "impossibly slow", "also a trace"
WHAT_TO_CHECK = "Check the city, which column is which, and the times' zone and unit (duration_s or duration_min)."


def has_only_ends(trips: Trips) -> Array:
    """By trip: whether it has two fixes, or goes from here to there with most of its fixes too far apart to time."""
    trip, counts = trips.trip_of_fix, np.diff(trips.first)
    hop_s, hop_m = np.diff(trips.time), distance_m(trips.lat[:-1], trips.lon[:-1], trips.lat[1:], trips.lon[1:])
    # A row that was saved twice makes no hop.
    is_hop = (np.diff(trip) == 0) & ((hop_m > 0) | (hop_s > 0))

    def by_trip(values: Array) -> Array:
        return np.bincount(trip[1:][is_hop], values[is_hop], trips.size)

    first, last = trips.first[:-1], trips.first[1:] - 1
    hops, gaps = by_trip(np.ones(len(hop_s))), by_trip(hop_s > LONGEST_HOP_S)
    direct_m = distance_m(trips.lat[first], trips.lon[first], trips.lat[last], trips.lon[last])
    is_sparse = (gaps > 0) & (2 * gaps >= hops) & (by_trip(hop_m) <= MOST_DETOUR * direct_m)
    is_scrap = ~(trips.time[last] - trips.time[first] > _SCRAP_S) & (np.mean(hops > 1) > 0.5)
    only_ends: Array = is_sparse | (((hops == 1) | (counts == 2)) & ~is_scrap)
    return only_ends


def _in_tolerances(spans: Array, lat: float) -> Array:
    """Scaled so that the same trip differs by under 1 in every column. One with no date keeps only its duration."""
    per_degree = METRES_PER_DEGREE / _SAME_TRIP_M
    scaled: Array = spans * np.repeat([per_degree, per_degree * np.cos(np.radians(lat)), 1 / _SAME_TRIP_S], 2)
    is_undated = spans[:, 4] < FIRST_DATE
    scaled[is_undated, 4:] -= scaled[is_undated, 4:5]
    return scaled


class FareBook:
    """`given` counts all trips added, and `dropped` those that were not kept, by the cause."""

    def __init__(self, engine: Engine, crs: object = None) -> None:
        self._engine, self._crs = engine, checked_crs(crs)
        self._metric = engine.metric(Conditions(None, NO_PREFERENCES, None, []))
        self._blocks, self._examples = [np.empty(0, FARE)], dict[str, str]()
        self._spot_of_text = functools.lru_cache(_PLACES_KEPT)(self._spot)
        self.given, self.dropped = 0, Counter[str]()

    def read(self, source: "Path | pd.DataFrame", columns: NamedColumns) -> bool:
        """Adds a log of trips. Returns False if the source is none."""
        logs = open_logs(source, lambda: self._engine.finder.words, columns)
        for table in logs:
            with progress_bar("Reading", "trips") as bar:
                self._add(read_log(table, self._crs, self._engine.roads.region.time_zone), bar.update)
        return bool(logs)

    def add_ends(self, trips: Trips) -> None:
        """Of each trip, its first fix and its last."""
        first, last = trips.first[:-1], trips.first[1:] - 1
        origins, destinations = (
            zip(trips.lat[at].tolist(), trips.lon[at].tolist(), strict=True) for at in (first, last)
        )
        times = trips.time[first].tolist(), (trips.time[last] - trips.time[first]).tolist()
        ends = zip(origins, destinations, *times, strict=True)
        self._add(LoggedTrip(Trip(a, b), start, seconds) for a, b, start, seconds in ends)

    def _add(self, trips: Iterable[LoggedTrip], on_each: Callable[[], object] = lambda: None) -> None:
        rows = []
        for trip, start, seconds in trips:
            self.given += 1
            on_each()
            if ends := self._ends(trip):
                rows.append((*(spot[: len(SPOT.descr)] for spot in ends), start, seconds))
            if len(rows) == _BLOCK_ROWS:
                self._keep(np.array(rows, FARE))
                rows = []
        self._keep(np.array(rows, FARE))

    def _ends(self, trip: Trip) -> list[Spot]:
        """Both, or none if the trip is dropped."""
        if trip.error or trip.via:
            return self._drop(UNREADABLE if trip.error else VIA, trip.error)
        ends = [self._spot_of_text(end) if isinstance(end, str) else self._spot(end) for end in trip[:2]]
        spots = [end for end in ends if isinstance(end, Spot)]
        return spots if len(spots) == 2 else self._drop(*next(end for end in ends if not isinstance(end, Spot)))

    def _spot(self, given: PlaceLike) -> Spot | tuple[str, str]:
        """One on the main network, so that it has routes. Or else the cause, and what went wrong in words."""
        try:
            place = self._engine.place(given, online=False)
        except NavprotoError as error:
            return NOT_FOUND, str(error)
        try:
            spot = stand_in(self._metric, on_road(self._metric, place), CAN_LEAVE | CAN_ARRIVE)
        except NavprotoError as error:
            return OFF_THE_MAP, str(error)
        is_far = place.kind == "coordinates" and spot.snap_m > _OFF_THE_MAP_M
        return (OFF_THE_MAP, f"{place.label} is {spot.snap_m:,.0f} m from a road.") if is_far else spot

    def _drop(self, cause: str, example: str) -> list[Spot]:
        self.dropped[cause] += 1
        self._examples.setdefault(cause, " ".join(example.split()))
        return []

    def _keep(self, fares: Array) -> None:
        seconds, metres, kept = fares["seconds"], apart_m(fares), np.ones(len(fares), np.bool_)
        for cause, is_so in {
            UNTIMED: ~np.isfinite(seconds),
            NO_TIME: seconds <= 0,
            SAME_PLACE: metres < _SAME_PLACE_M,
            TOO_FAST: metres > FASTEST_M_PER_S * seconds,
            TOO_SLOW: (seconds > _LEFT_RUNNING_S) & (metres < _LEFT_RUNNING_M_PER_S * seconds),
        }.items():
            self.dropped += Counter({cause: int(np.count_nonzero(kept & is_so))})
            kept &= ~is_so
        self._blocks.append(fares[kept])

    def drop_traced(self, spans: list[Array]) -> None:
        """Drops the trip, if any, that is the same as each trace, so that none is both fitted on and held out.

        `spans` have a row for each trace: the first and last of its latitudes, of its longitudes, and of its times.
        """
        if not spans or not len(fares := self.kept):
            return
        places = [fares[end][axis] for axis in ("lat", "lon") for end in ("origin", "destination")]
        start, lat = np.nan_to_num(fares["start"]), places[0].item(0)
        own = _in_tolerances(np.column_stack([*places, start, start + fares["seconds"]]), lat)
        traced = _in_tolerances(np.concatenate(spans), lat)
        _, nearest = KDTree(own).query(traced[np.isfinite(traced).all(axis=1)], p=np.inf, distance_upper_bound=1.0)
        same = np.unique(nearest[nearest < len(fares)])
        self._blocks = [np.delete(fares, same)]
        self.dropped += Counter({TRACED: len(same)})

    @property
    def kept(self) -> Array:
        return np.concatenate(self._blocks)

    def check_times(self, traces: int = 0) -> None:
        """Refuses times that are mostly impossible, as in the wrong unit or zone, since the rest would be no truer.

        `traces` came from the same files, and count as possible.
        """
        impossible = self.dropped[NO_TIME] + self.dropped[TOO_FAST] + self.dropped[TOO_SLOW]
        if impossible >= _FEWEST_TO_REFUSE and impossible > self.given - self.dropped.total() + traces:
            raise InputError(f"Most of the trips' times are impossible, so nothing was learned. {self.advice}")

    @property
    def advice(self) -> str:
        return " ".join([*self.notes, WHAT_TO_CHECK])

    @property
    def notes(self) -> list[str]:
        if not self.dropped:
            return []
        causes = ", ".join(f"{cause} {count:,}" for cause, count in self.dropped.most_common())
        examples = [f"The first of those ({cause}): {text:.300}" for cause, text in self._examples.items() if text]
        return [f"Dropped {self.dropped.total():,} of {self.given:,} trips that have only ends: {causes}.", *examples]
