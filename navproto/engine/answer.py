"""`Answer`: the routes of one trip, with all that a front end may want to know of them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ..base.clock import as_text
from ..base.garbage import without_collecting
from ..base.geo import ATTRIBUTION
from ..base.units import rounded
from ..directions.comparison import Comparison, Terms
from ..directions.guide import Guide
from ..directions.notices import deadline_doubts, doubts, shortfall
from ..directions.route import Route, route_dict
from ..places.place import Place
from ..routing.deadline import SettingOff
from ..routing.metric import Metric
from ..routing.planner import Connection
from ..store.built import Built
from .conditions import Conditions
from .request import Request
from .size_classes import kept_away


class Answer:
    """`places` are the trip's stops in order, and `spots` where they meet the road. It holds no costs.

    `doubts` are those of the `warnings` that are about this trip's places and first route. For a trip that is to
    arrive by a time, `departures` has each route's own. The city `for_cars` shows where a vehicle's size keeps it
    from a place.
    """

    def __init__(
        self,
        request: Request,
        conditions: Conditions,
        places: list[Place],
        connection: Connection,
        guide: Guide,
        departures: Sequence[SettingOff] = (),
        for_cars: Built | None = None,
    ) -> None:
        search, spots, found, obstacles = connection
        self.arrive_by = conditions.depart if departures else None
        if departures:
            conditions = conditions._replace(depart=departures[0].latest)
        self.request, self.places, self.spots, self.depart = request, places, spots, conditions.depart
        metric = search.metric
        self.roads = metric.network.roads
        terms = terms_of(request, conditions, metric, _best_at(metric), departures)
        self.comparison = Comparison(found, places[1:], self.roads, guide, terms)
        self.routes = [Route(self.comparison, i) for i in range(len(found))]
        self.doubts = [*obstacles, *doubts(search, places, spots, self.comparison)]
        self.doubts += kept_away(for_cars, places, spots, self.comparison.units)
        if self.arrive_by:
            self.doubts += deadline_doubts(self.routes[0], self.arrive_by)
        self.warnings = [*self.doubts, *shortfall(search, self.comparison), *conditions.notes]

    @cached_property
    def trip(self) -> dict[str, Any]:
        """One `to_dict()`, for all the readers that do not change it."""
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        return without_collecting(self._as_dict)

    def _as_dict(self) -> dict[str, Any]:
        stops = [
            place.to_dict() | {"snap_m": rounded(spot.snap_m, 10)}
            for place, spot in zip(self.places, self.spots, strict=True)
        ]
        return {
            "method": self.request.method,
            "mode": self.request.mode,
            "origin": stops[0],
            "destination": stops[-1],
            "via": stops[1:-1],
            "depart": as_text(self.depart),
            "arrive_by": as_text(self.arrive_by),
            "units": self.comparison.units,
            "lang": self.request.lang,
            "routes": [route_dict(route, steps=self.request.steps) for route in self.routes],
            "warnings": list(self.warnings),
            "attribution": ATTRIBUTION,
        }


def terms_of(
    request: Request,
    conditions: Conditions,
    metric: Metric,
    best_at: str | None = None,
    departures: Sequence[SettingOff] = (),
) -> Terms:
    of_costs = metric.familiar, metric.speeds.spread, metric.edge_flags
    return Terms(conditions.depart, request.lang, request.units, best_at, *of_costs, request, departures)


def _best_at(metric: Metric) -> str | None:
    if metric.preferences.optimize == "usual":
        return "usual"
    if metric.has_wishes:
        return None
    if not metric.by_time:
        return "shortest"
    return "recommended" if metric.network.roads.is_weighted else "fastest"
