"""`Answer`: the routes of one trip, with all that a front end may want to know of them."""

import datetime
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ..base.garbage import without_collecting
from ..base.geo import ATTRIBUTION
from ..directions.comparison import Comparison
from ..directions.guide import Guide
from ..directions.notices import doubts, shortfall
from ..directions.route import Route, route_dict
from ..network.snap import Spot
from ..places.place import Place
from ..routing.planner import Legs, Search
from .request import Request


class Answer:
    """`places` are the trip's stops in order, and `spots` where they meet the road.

    `obstacles` say where timed rules stood in the way.
    """

    def __init__(
        self,
        request: Request,
        search: Search,
        places: list[Place],
        spots: list[Spot],
        found: list[Legs],
        notes: list[str],
        depart: datetime.datetime | None,
        guide: Guide,
        obstacles: Sequence[str] = (),
    ) -> None:
        self.request, self.places, self.spots, self.depart = request, places, spots, depart
        self.roads = search.metric.network.roads
        self.comparison = Comparison(found, places[1:], guide, depart, request.lang, request.units)
        self.routes = [Route(self.comparison, i) for i in range(len(found))]
        self._search, self._notes, self._obstacles = search, notes, obstacles

    @cached_property
    def doubts(self) -> list[str]:
        """The warnings that are about this trip's places and first route."""
        return [*self._obstacles, *doubts(self._search, self.places, self.spots, self.comparison)]

    @cached_property
    def warnings(self) -> list[str]:
        return [*self.doubts, *shortfall(self._search, self.comparison), *self._notes]

    @cached_property
    def trip(self) -> dict[str, Any]:
        """One `to_dict()`, for all the readers that do not change it."""
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        return without_collecting(self._as_dict)

    def _as_dict(self) -> dict[str, Any]:
        story = self.comparison.story
        steps = [story.step_dicts(i) if self.request.steps else [] for i in range(len(self.routes))]
        stops = [
            place.to_dict() | {"snap_m": round(spot.snap_m, 1)}
            for place, spot in zip(self.places, self.spots, strict=True)
        ]
        return {
            "method": self.request.method,
            "origin": stops[0],
            "destination": stops[-1],
            "via": stops[1:-1],
            "depart": self.depart and self.depart.isoformat(timespec="seconds"),
            "units": self.comparison.units,
            "lang": self.request.lang,
            "routes": list(map(route_dict, self.routes, steps)),
            "warnings": list(self.warnings),
            "attribution": ATTRIBUTION,
        }
