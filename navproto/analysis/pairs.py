"""For all pairs of two lists of places, what `routing/stops.py` does for one trip under one metric."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..network.approach import Approach
from ..network.snap import Spot
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..places.place import Place
from ..routing.metric import Metric
from ..routing.stops import Approaches, second_spot
from .doors import finish_doors, start_doors
from .many_to_many import Figures, targets


class Stops(NamedTuple):
    """Places and their first spots. Both are None for a place that was not found. `approaches` may be empty."""

    places: list[Place | None]
    spots: list[Spot | None]
    approaches: Approaches = ()

    def approach(self, index: int) -> Approach | None:
        return self.approaches[index] if self.approaches else None

    def take(self, chosen: Iterable[int]) -> "Stops":
        indices = list(chosen)
        approaches = [self.approaches[i] for i in indices] if self.approaches else ()
        return Stops([self.places[i] for i in indices], [self.spots[i] for i in indices], approaches)

    @property
    def found(self) -> Array:
        return np.array([spot is not None for spot in self.spots], np.bool_)

    def stranded(self, snap_flags: Array, need: int) -> Array:
        """Which lie on a road that lacks the `need`."""
        segments = np.array([spot.segment if spot else -1 for spot in self.spots], np.int64)
        lacking: Array = (snap_flags[segments] & need != need) & (segments >= 0)
        return lacking


class _Choices(NamedTuple):
    """The first spots, followed by the second spots of the places that are stranded.

    `second` gives each place's second spot, which for most is its first. Spots are the same if their `keys` are.
    """

    spots: list[Spot | None]
    second: Array
    keys: Array


def _choices(metric: Metric, stops: Stops, need: int) -> _Choices:
    moved, spots = np.flatnonzero(stops.stranded(metric.state.snap_flags, need)), list(stops.spots)
    for i in moved.tolist():
        place, spot = stops.places[i], stops.spots[i]
        spots.append(second_spot(metric, place, spot, need, stops.approach(i)) if place and spot else None)
    second = np.arange(len(stops.spots))
    second[moved] = len(second) + np.arange(len(moved))
    return _Choices(spots, second, np.array([_key(spot) for spot in spots], np.complex128))


def _key(spot: Spot | None) -> complex:
    if spot is None:
        return complex("nan")
    return complex(spot.junction, -1) if spot.junction >= 0 else complex(spot.segment, spot.along_m)


class Joined(NamedTuple):
    """`apart` marks the pairs whose first spots no route joins."""

    figures: Figures
    apart: Array


class Joiner:
    """Serves any number of origins and threads."""

    def __init__(self, metric: Metric, destinations: Stops) -> None:
        self._metric, self._ends = metric, _choices(metric, destinations, CAN_ARRIVE)
        self._targets = targets(metric, finish_doors(metric, self._ends.spots), len(self._ends.spots))

    def join(self, origins: Stops) -> Joined:
        starts, ends = _choices(self._metric, origins, CAN_LEAVE), self._ends
        all_spots = self._targets.from_origins(start_doors(self._metric, starts.spots), len(starts.spots))
        for row in np.flatnonzero(np.isin(starts.keys, ends.keys)).tolist():
            is_same = ends.keys == starts.keys[row]
            all_spots.seconds[row, is_same] = all_spots.metres[row, is_same] = 0
        first = Figures(*(table[: len(starts.second), : len(ends.second)] for table in all_spots))
        apart = np.isnan(first.seconds)

        rows, columns = np.nonzero(apart)
        second_rows, second_columns = starts.second[rows], ends.second[columns]
        # Two places that land on one spot of a far-off network have not been joined.
        differ = starts.keys[second_rows] != ends.keys[second_columns]
        for table in all_spots:
            table[rows[differ], columns[differ]] = table[second_rows[differ], second_columns[differ]]
        return Joined(first, apart)
