"""What a worker needs, and what it does with its share. A job names no file, since a worker may be elsewhere."""

import copy
import dataclasses
import datetime
from functools import cached_property

from ..analysis.choice_sets import Chunk, Router
from ..analysis.pairs import Stops
from ..analysis.travel_table import Block, TravelTable
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..inputs.trips import Trip
from ..store import derived


@dataclasses.dataclass
class _Job:
    city: bytes
    conditions: Conditions
    # See `Engine.for_cars`.
    for_cars: bytes | None = dataclasses.field(default=None, kw_only=True)

    def _opened(self) -> tuple[Engine, Conditions]:
        first = Engine("worker", derived.from_bytes(self.for_cars)) if self.for_cars else None
        # Arrays that came over a network may be read-only, and a copy is not.
        return Engine("worker", derived.from_bytes(self.city), first), copy.deepcopy(self.conditions)


@dataclasses.dataclass
class BatchJob(_Job):
    request: Request
    geometry: bool
    times: bool
    started: datetime.datetime

    @cached_property
    def _router(self) -> Router:
        engine, conditions = self._opened()
        return Router(engine, self.request, conditions, self.geometry, self.times, self.started)

    def run(self, trips: list[Trip]) -> Chunk:
        return self._router.route(trips)


@dataclasses.dataclass
class MatrixJob(_Job):
    destinations: Stops

    @cached_property
    def _table(self) -> TravelTable:
        engine, conditions = self._opened()
        return TravelTable(engine.planner(Request(mode=engine.mode), conditions), self.destinations, count_ferries=True)

    def run(self, origins: Stops) -> Block:
        return self._table.rows(origins)
