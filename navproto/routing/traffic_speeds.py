"""The speeds of a traffic table by hour. Rows stay rows, and only those of the hour in hand are spread over pieces."""

import hashlib
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..inputs.speeds.rows import WHOLE_HOUR
from .traffic_roads import RoadPieces

_ROWS_AT_ONCE = 1 << 13


class HourlySpeeds(NamedTuple):
    """Row i gives `kmh[i]` to road `road[i]`, for `minutes[timing[i], hour]` of each hour of the week.

    A later row wins. But a road's rows for parts of one hour are averaged, and hold for all of it.
    """

    pieces: RoadPieces
    road: Array
    kmh: Array
    timing: Array
    minutes: Array

    def minutes_at(self, hour: int | None) -> Array:
        """By timing. With no hour, only those hold that always do."""
        if hour is None:
            always: Array = np.where((self.minutes == WHOLE_HOUR).all(axis=1), WHOLE_HOUR, 0).astype(np.uint8)
            return always
        return self.minutes[:, hour]

    def by_piece(self, minutes: Array) -> tuple[Array, Array]:
        """The pieces and their km/h, given the `minutes_at` an hour. Of a piece that comes twice, the later counts."""
        rows = np.flatnonzero((minutes > 0)[self.timing])
        road, kmh, weight = self.road[rows], self.kmh[rows], minutes[self.timing[rows]]
        if (is_part := weight < WHOLE_HOUR).any():
            kmh[is_part] = _mean_kmh(road[is_part], kmh[is_part], weight[is_part])
        last = np.full(len(self.pieces.first), -1)
        np.maximum.at(last, road, np.arange(len(road)))
        winners = np.sort(last[last >= 0])
        piece, counts = self.pieces.of(road[winners])
        return piece, np.repeat(kmh[winners], counts)

    def on_top_of(self, earlier: "HourlySpeeds") -> "HourlySpeeds":
        if not len(self.road):
            return earlier
        return HourlySpeeds(
            earlier.pieces.followed_by(self.pieces),
            np.append(earlier.road, len(earlier.pieces.first) - 1 + self.road),
            np.append(earlier.kmh, self.kmh),
            np.append(earlier.timing, len(earlier.minutes) + self.timing),
            np.vstack([earlier.minutes, self.minutes]),
        )

    def digest(self) -> str:
        """Of every row's pieces, speed and hours. Saved graphs carry it, so its recipe must not change."""
        digest, counts = hashlib.sha256(), np.diff(self.pieces.first)
        blocks = [slice(start, start + _ROWS_AT_ONCE) for start in range(0, len(self.road), _ROWS_AT_ONCE)]
        for block in blocks:
            digest.update(self.pieces.of(self.road[block])[0].tobytes())
        for column, kind in ((self.kmh, np.float64), (self.timing, np.int64)):
            for block in blocks:
                digest.update(np.repeat(column[block].astype(kind), counts[self.road[block]]).tobytes())
        digest.update((self.minutes > 0).tobytes())
        if (parts := self.minutes % WHOLE_HOUR).any():
            digest.update(parts.tobytes())
        return digest.hexdigest()


def _mean_kmh(road: Array, kmh: Array, minutes: Array) -> Array:
    """By row: the speed that gives the mean travel time of its road's rows. One closure closes the road."""
    with np.errstate(divide="ignore"):
        mean: Array = np.bincount(road, minutes)[road] / np.bincount(road, minutes / kmh)[road]
    return mean
