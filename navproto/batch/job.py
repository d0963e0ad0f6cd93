"""What a worker needs, and what it does with a chunk of trips."""

import copy
import dataclasses
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..engine.engine import Conditions, Engine
from ..engine.request import Request
from ..errors import NavprotoError
from ..routing.leg import joined_line
from ..store import city_file
from .trips import Trip

COLUMNS = ("id", "rank", "duration_s", "distance_m", "overlap", "summary", "error", "warning")


class Chunk(NamedTuple):
    """Rows of COLUMNS, and each one's line as WKB, which is empty where there is none."""

    trips: int
    rows: list[list[Any]]
    lines: list[bytes]


@dataclasses.dataclass
class Job:
    """Names no file, since a worker may be on another machine."""

    city: bytes
    request: Request
    conditions: Conditions
    geometry: bool

    @cached_property
    def _opened(self) -> tuple[Engine, Conditions]:
        # Arrays that came over a network may be read-only, and a copy is not.
        return Engine("batch", city_file.from_bytes(self.city)), copy.deepcopy(self.conditions)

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
        engine, conditions = self._opened
        answer = engine.answer(self.request, trip.origin, trip.destination, conditions)
        warning = " ".join(answer.doubts) or None
        for route, legs in zip(answer.routes, answer.comparison.routes, strict=True):
            figures = round(route.duration_s, 2), round(route.distance_m, 2), round(route.overlap, 4)
            chunk.rows.append([trip.id, route.rank, *figures, route.summary, None, warning])
            chunk.lines.append(_wkb(joined_line(legs)) if self.geometry else b"")


def _wkb(line: Array) -> bytes:
    """A little-endian LineString."""
    return b"\x01" + np.array([2, len(line)], "<u4").tobytes() + line.astype("<f8").tobytes()
