"""The areas within so many minutes of a place, or from which it can be reached."""

import contextlib
import datetime
import functools
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array
from ..base.clock import as_text
from ..base.geo import ATTRIBUTION
from ..base.minutes import checked_minutes
from ..directions.notices import FERRY_WAIT, place_doubts
from ..engine.engine import Engine
from ..engine.request import Request
from ..engine.size_classes import kept_away
from ..errors import NoRouteError
from ..kernels.analysis.road_cells import RoadPoints
from ..kernels.roads.edges import forward_edge
from ..network.snap import Spot
from ..network.snap_flags import CAN_ARRIVE, CAN_LEAVE
from ..network.timed.timetable import NO_RULES, RuleSet
from ..places.place import Place, PlaceLike, point_place
from ..routing.plan import Attempt, follow_plan
from ..routing.planner import Planner
from ..routing.stops import on_road, stand_in
from .areas import Canvas, canvas_around, nested_areas
from .cut_off import cut_off_warning, outline_near, seconds_to_cuts
from .hour_by_hour import MOST_SLOWING, blended, hours_of
from .messages import check_no_stops
from .road_points import ISLAND_M, lend_to_scraps, road_points
from .road_times import RoadTimes
from .water import wet_spans


class Reach(NamedTuple):
    """`areas` has a MultiPolygon for each of the rising `minutes`.

    `cut_off` says of each whether the map's edge cuts it off, and `map_edge` is the MultiLineString where it does.
    """

    place: Place
    spot: Spot
    arriving: bool
    depart: datetime.datetime | None
    minutes: list[float]
    areas: list[Any]
    cut_off: list[bool]
    map_edge: Any
    warnings: list[str]

    def to_geojson(self) -> dict[str, Any]:
        features = [
            {
                "type": "Feature",
                "properties": {"minutes": minutes, "cut_off": cut_off},
                "geometry": shapely.geometry.mapping(area),
            }
            for minutes, area, cut_off in zip(self.minutes, self.areas, self.cut_off, strict=True)
        ]
        return {
            "type": "FeatureCollection",
            "place": self.place.to_dict() | {"snap_m": round(self.spot.snap_m, 1)},
            "arriving": self.arriving,
            "depart": as_text(self.depart),
            "warnings": self.warnings,
            "map_edge": self.edge_geojson(),
            "attribution": ATTRIBUTION,
            "bbox": list(self.areas[-1].bounds),
            "features": features,
        }

    def edge_geojson(self) -> dict[str, Any] | None:
        return None if self.map_edge.is_empty else shapely.geometry.mapping(self.map_edge)


def find_reach(engine: Engine, request: Request, given: PlaceLike, minutes: Any, *, arriving: bool) -> Reach:
    check_no_stops(request, "An area")
    limits = checked_minutes(minutes)
    conditions, place = engine.conditions(request), engine.place(given, online=request.online)
    planner = engine.planner(request, conditions).for_the_best()
    spot, attempt, remarks = _setting_out(planner, place, arriving=arriving)
    limit_s = 60.0 * limits[-1]
    hours = dict(hours_of(planner, limit_s))
    # A trip that is too long at one hour's speeds may still be in time.
    searched_s = limit_s * (MOST_SLOWING if len(hours) > 1 else 1)
    by_hour = {
        at_s: _TripsToPoints(hour, spot, attempt, (limit_s, searched_s), arriving=arriving)
        for at_s, hour in hours.items()
    }
    reached = np.concatenate([trips.segments_reached() for trips in by_hour.values()])
    corners, _ = engine.roads.points_of(forward_edge(reached))
    canvas = canvas_around(engine.roads.lat[corners], engine.roads.lon[corners])
    points, trips = road_points(engine.roads, canvas), by_hour[0]
    seconds = blended((at_s, trips.seconds_to(canvas, points)) for at_s, trips in by_hour.items())

    areas = nested_areas(canvas, spot, points, seconds, [60.0 * limit for limit in limits], wet_spans(engine, canvas))
    cut_ends = engine.built.map_edge.cut_ends
    cut_s = seconds_to_cuts(canvas, points, seconds, cut_ends)
    cut_off = [bool((cut_s <= 60.0 * limit).any()) for limit in limits]
    map_edge = outline_near(canvas, areas[-1], cut_ends[cut_s <= limit_s])

    warnings = [cut_off_warning(limits[cut_off.index(True) :])] if any(cut_off) else []
    if trips.takes_a_ferry:
        warnings.append(f"Part of the area is reached by ferry. {FERRY_WAIT}")
    warnings += kept_away(engine.for_cars, [place], [spot])
    warnings += [*place_doubts(place, spot, engine.roads.manner.words), *remarks, *trips.remarks, *conditions.notes]
    return Reach(place, spot, arriving, conditions.depart, limits, areas, cut_off, map_edge, warnings)


def _setting_out(planner: Planner, place: Place, *, arriving: bool) -> tuple[Spot, Attempt, list[str]]:
    """The spot that trips between the place and the main network have, unless it is on an island; and how they go."""
    metric = planner.search.metric
    stop = on_road(metric, place)
    other = stand_in(metric, stop, CAN_ARRIVE if arriving else CAN_LEAVE)
    if other == stop.spot:
        return stop.spot, Attempt.OBEYING, []
    notes: list[str] = []
    with contextlib.suppress(NoRouteError):
        ends = [place, point_place(other.lat, other.lon)]
        search, spots, _, notes = planner.connect(ends[::-1] if arriving else ends)
        if stop.spot in spots:
            return stop.spot, Attempt.BREAKING_RULES if search.metric.is_relaxed else Attempt.OBEYING, notes
    own_roads = RoadTimes(metric, stop.spot, np.inf, arriving=arriving).segments_reached(np.inf)
    if metric.network.roads.length_m[own_roads].sum() >= ISLAND_M:
        remark = f"The roads around {place.label} do not connect with the rest of the map."
        return stop.spot, Attempt.OBEYING, [remark]
    return other, Attempt.OBEYING, notes


class _TripsToPoints:
    """Between one spot and the points of the roads around it. A trip that is merely too long takes infinite seconds.

    `leaving` is the attempt by which trips get to or from the spot at all. `limits_s` are the area's, and the
    longest time that is of interest.
    """

    def __init__(
        self, planner: Planner, spot: Spot, leaving: Attempt, limits_s: tuple[float, float], *, arriving: bool
    ) -> None:
        network, rules = planner.search.metric.network, planner.search.metric.in_force
        self._network, self._leaving, self._need = network, leaving, CAN_LEAVE if arriving else CAN_ARRIVE

        @functools.cache
        def times_under(attempt: Attempt, rules: RuleSet) -> RoadTimes:
            return RoadTimes(planner.search_for(attempt, rules).metric, spot, limits_s[1], arriving=arriving)

        self._times_under, self._is_part_time = times_under, self._cut_off(rules) & ~self._cut_off(NO_RULES)
        self._planner, self._spot, self._limit_s = planner, spot, limits_s[0]
        self.remarks: list[str] = []
        self.takes_a_ferry = False

    def segments_reached(self) -> Array:
        rules, limit_s = self._planner.search.metric.in_force, self._limit_s
        reached = np.append(self._times_under(self._leaving, rules).segments_reached(limit_s), self._spot.segment)
        if self._planner.depart is None and self._is_part_time.any():
            more = self._times_under(Attempt.BREAKING_RULES, rules).segments_reached(limit_s)
            reached = np.append(reached, more[self._is_part_time[more]])
        return reached

    def seconds_to(self, canvas: Canvas, points: RoadPoints) -> Array:
        self.canvas, self.points, self.seconds = canvas, points, np.empty(len(points.x))
        follow_plan(self, np.ones(len(points.x), np.bool_), self._network, self._planner.depart)
        return np.fmin(self.seconds, np.inf, out=self.seconds)

    def attempt(self, attempt: Attempt, rules: RuleSet, wanted: Array) -> None:
        if attempt is Attempt.WITH_STAND_INS:
            lent = np.fmin(self.seconds, np.inf)
            lend_to_scraps(self._network.roads, self._cut_off(rules), self.canvas, self.points, lent)
            np.copyto(self.seconds, lent, where=wanted)
        elif attempt is Attempt.OBEYING:
            self._time(self._times_under(self._leaving, rules), wanted, np.where(self._cut_off(rules), np.nan, np.inf))
        elif self._is_part_time.any():
            wanted = wanted & self._is_part_time.take(self.points.segment)
            otherwise = np.full(len(self._is_part_time), np.inf)
            if wanted.any() and self._time(self._times_under(attempt, rules), wanted, otherwise):
                self.remarks.append("Some of these roads are open only at some hours. Give a departure time.")

    def _time(self, times: RoadTimes, wanted: Array, otherwise: Array) -> bool:
        reaches_any = times.time_points(self.points, wanted, otherwise, self.seconds)
        self.takes_a_ferry |= reaches_any and times.takes_a_ferry(self._limit_s)
        return reaches_any

    def _cut_off(self, rules: RuleSet) -> Array:
        """By segment."""
        is_cut_off: Array = self._network.state_under(rules).snap_flags & self._need == 0
        return is_cut_off
