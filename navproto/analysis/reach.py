"""The areas within so many minutes of a place, or from which it can be reached."""

import contextlib
import datetime
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.geo import ATTRIBUTION
from ..base.minutes import checked_minutes
from ..directions.notices import place_doubts
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import NoRouteError
from ..kernels.roads.edges import forward_edge
from ..network.snap import Spot
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..places.place import Place, PlaceLike, point_place
from ..routing.metric import Metric
from ..routing.stops import first_spot, second_spot
from .areas import TimedPoints, canvas_around, nested_areas
from .later_rules import later_rules
from .messages import check_no_stops
from .road_points import ISLAND_M, lend_to_scraps, road_points
from .road_times import RoadTimes
from .travel_table import one_trip
from .water import water_in


class Reach(NamedTuple):
    """`areas` has a MultiPolygon for each of the rising `minutes`."""

    place: Place
    spot: Spot
    arriving: bool
    depart: datetime.datetime | None
    minutes: list[float]
    areas: list[Any]
    warnings: list[str]

    def to_geojson(self) -> dict[str, Any]:
        features = [
            {"type": "Feature", "properties": {"minutes": minutes}, "geometry": shapely.geometry.mapping(area)}
            for minutes, area in zip(self.minutes, self.areas, strict=True)
        ]
        return {
            "type": "FeatureCollection",
            "place": self.place.to_dict() | {"snap_m": round(self.spot.snap_m, 1)},
            "arriving": self.arriving,
            "depart": self.depart and self.depart.isoformat(timespec="seconds"),
            "warnings": self.warnings,
            "attribution": ATTRIBUTION,
            "bbox": list(self.areas[-1].bounds),
            "features": features,
        }


def find_reach(engine: Engine, request: Request, given: PlaceLike, minutes: Any, *, arriving: bool) -> Reach:
    check_no_stops(request, "An area")
    limits = checked_minutes(minutes)
    conditions, place = engine.conditions(request), engine.place(given, online=request.online)
    limit_s = 60.0 * limits[-1]
    metric, spot, remarks = _setting_out(engine, conditions, place, arriving=arriving)
    roads, times = engine.roads, RoadTimes(metric, spot, limit_s, arriving=arriving)
    reached, _ = roads.points_of(forward_edge(np.append(times.segments_reached(), spot.segment)))
    canvas = canvas_around(roads.lat[reached], roads.lon[reached])
    points = road_points(roads, canvas)

    seconds = times.seconds_at(points.segment, points.along_m)
    if conditions.depart:
        for rules, late in later_rules(engine.network.timed.timetable, conditions.depart, seconds):
            times = RoadTimes(engine.metric(conditions, rules), spot, limit_s, arriving=arriving)
            seconds[late] = times.seconds_at(points.segment[late], points.along_m[late])
    is_cut_off = metric.state.snap_flags & (CAN_LEAVE if arriving else CAN_ARRIVE) == 0
    lend_to_scraps(roads, is_cut_off, canvas, points, seconds)

    own = TimedPoints(np.array(spot.lat), np.array(spot.lon), np.array(0.0), np.array(True))
    timed = TimedPoints(*map(np.append, (points.lat, points.lon, seconds, points.is_junction), own))
    areas = nested_areas(canvas, timed, [60.0 * limit for limit in limits], water_in(engine, canvas.box))
    warnings = [*place_doubts(place, spot), *remarks, *conditions.notes]
    return Reach(place, spot, arriving, conditions.depart, limits, areas, warnings)


def _setting_out(
    engine: Engine, conditions: Conditions, place: Place, *, arriving: bool
) -> tuple[Metric, Spot, list[str]]:
    """The metric and the spot that trips between the place and the main network have, unless it is on an island."""
    metric = engine.metric(conditions)
    first = first_spot(metric, place)
    second = second_spot(metric, place, first, CAN_ARRIVE if arriving else CAN_LEAVE)
    if second == first:
        return metric, first, []
    with contextlib.suppress(NoRouteError):
        ends = [place, point_place(second.lat, second.lon)]
        trip = one_trip(engine, conditions, ends[::-1] if arriving else ends)
        if first in trip.spots:  # it connects, if only at some hours
            return trip.search.metric, first, trip.notes
    own_roads = RoadTimes(metric, first, np.inf, arriving=arriving).segments_reached()
    if engine.roads.length_m[own_roads].sum() >= ISLAND_M:
        return metric, first, [f"The roads around {place.label} do not connect with the rest of the map."]
    return metric, second, []
