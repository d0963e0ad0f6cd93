"""What a worker needs, and what it does with a chunk of trips."""

import dataclasses
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import store
from ..city import City
from ..errors import NavprotoError
from ..geo import Array
from ..network.speeds import Speeds
from ..places.place import Place
from ..routing.planner import Search
from ..routing.preferences import Metric, Preferences
from ..thresholds import Thresholds
from .trips import Trip

COLUMNS = ("id", "rank", "duration_s", "distance_m", "overlap", "summary", "error", "warning")


class Chunk(NamedTuple):
    """Rows of COLUMNS, and each one's line as WKB, which is empty where there is none."""

    trips: int
    rows: list[list[Any]]
    lines: list[bytes]


@dataclasses.dataclass
class Job:
    """Names no file, since a worker may be on another machine. `speeds` are a `Speeds` but for its roads."""

    city: bytes
    speeds: tuple[Array, Array | None, Array]
    preferences: Preferences
    via: list[Place]
    k: int
    method: str
    thresholds: Thresholds
    online: bool
    geometry: bool

    @cached_property
    def _opened(self) -> tuple[City, Search]:
        built = store.from_bytes(self.city)
        # Arrays that came over a network may be read-only.
        speeds = Speeds(built.network.roads, self.speeds[0], self.speeds[1], self.speeds[2].copy())
        return City("batch", built), Search(
            Metric(built.network, speeds, self.preferences), self.k, self.method, self.thresholds
        )

    def run(self, trips: list[Trip]) -> Chunk:
        chunk = Chunk(len(trips), [], [])
        for trip in trips:
            error = trip.error
            try:
                if not error:
                    self._route(trip, chunk)
            except NavprotoError as failure:
                error = " ".join(str(failure).replace("\n  ", " | ").split())
            if error:
                chunk.rows.append([trip.id, None, None, None, None, None, error, None])
                chunk.lines.append(b"")
        return chunk

    def _route(self, trip: Trip, chunk: Chunk) -> None:
        city, search = self._opened
        routes = city._plan(search, [trip.origin, *self.via, trip.destination], [], online=self.online, steps=False)
        warning = " ".join(routes._doubts) or None
        for route in routes:
            figures = round(route.duration_s, 2), round(route.distance_m, 2), round(route.overlap, 4)
            chunk.rows.append([trip.id, route.rank, *figures, route.summary, None, warning])
            chunk.lines.append(_wkb(route._line) if self.geometry else b"")


def _wkb(line: Array) -> bytes:
    """A little-endian LineString."""
    return b"\x01" + np.array([2, len(line)], "<u4").tobytes() + line.astype("<f8").tobytes()
