"""What a worker needs, and what it does with a chunk of trips."""

import copy
import dataclasses
from functools import cached_property

from ..analysis.choice_sets import Chunk, Router
from ..analysis.trips import Trip
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..store import city_file


@dataclasses.dataclass
class Job:
    """Names no file, since a worker may be on another machine."""

    city: bytes
    request: Request
    conditions: Conditions
    geometry: bool

    @cached_property
    def _router(self) -> Router:
        engine = Engine("batch", city_file.from_bytes(self.city))
        # Arrays that came over a network may be read-only, and a copy is not.
        return Router(engine, self.request, copy.deepcopy(self.conditions), self.geometry)

    def run(self, trips: list[Trip]) -> Chunk:
        return self._router.route(trips)
