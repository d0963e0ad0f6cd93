"""`Trips`: GPS traces as flat arrays."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, offsets, runs

# A time before the first has no date: it is a time of day, or elapsed seconds. One past the latest is a mistake.
FIRST_DATED_S, LATEST_S = 1e8, 7.3e9
# A car that waits this long has ended one trip.
LONG_WAIT_S = 1200.0


class Trips(NamedTuple):
    """Trip t has the fixes first[t]:first[t + 1], in the order driven. `time` is in Unix seconds, or NaN."""

    ids: list[str]
    first: Array
    lat: Array
    lon: Array
    time: Array

    @property
    def size(self) -> int:
        """How many trips there are."""
        return len(self.ids)

    @property
    def trip_of_fix(self) -> Array:
        return np.repeat(np.arange(self.size), np.diff(self.first))

    def take(self, chosen: Array) -> "Trips":
        """The trips with these indices."""
        counts = np.diff(self.first)[chosen]
        fixes = runs(self.first[chosen], counts)
        ids = [self.ids[trip] for trip in chosen.tolist()]
        return Trips(ids, offsets(counts), self.lat[fixes], self.lon[fixes], self.time[fixes])

    def keep(self, wanted: Array) -> "Trips":
        """The same trips, with only the fixes that are marked."""
        return Trips(self.ids, offsets(wanted)[self.first], self.lat[wanted], self.lon[wanted], self.time[wanted])


def one_trip(lat: Array, lon: Array, time: Array | None = None) -> Trips:
    return Trips([""], np.array([0, len(lat)]), lat, lon, np.full(len(lat), np.nan) if time is None else time)
