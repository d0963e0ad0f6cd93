"""Routes in the shape of OSRM's reply, for orjson to write."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...base.arrays import Array
from ...directions.comparison import Comparison
from ...directions.lines import annotations, joined
from ...directions.trip_directions import LegPart, TripDirections
from ...engine.answer import Answer
from ...network.roads import Roads
from ...osm.extract import FIRST_SHAPE_ID
from ...routing.leg import Leg, total_metres, total_seconds
from .steps import Json, geometries, osrm_steps
from .waypoint import waypoint

# A simplified overview may stray this share of the route's extent.
_OVERVIEW_TOLERANCE = 0.002


class Detail(NamedTuple):
    """`stops` are the indices of the coordinates at which legs end, the first and last too. None means all."""

    steps: bool
    geometries: str
    overview: str
    annotations: list[str]
    waypoints: bool
    stops: Sequence[int] | None = None


def reply(answer: Answer, detail: Detail) -> Json:
    roads = answer.roads
    body: Json = {"code": "Ok", "routes": osrm_routes(answer.comparison, detail)}
    if detail.waypoints:
        body["waypoints"] = [waypoint(roads, spot) for spot in answer.spots]
    return body


def osrm_routes(comparison: Comparison, detail: Detail) -> list[Json]:
    # Each of OSRM's legs is a run of ours.
    runs = [slice(*pair) for pair in itertools.pairwise(detail.stops or range(len(comparison.routes[0]) + 1))]
    routes: list[Json] = [
        _totals(legs) | {"weight_name": "duration", "legs": [_leg(comparison.roads, legs[run], detail) for run in runs]}
        for legs in comparison.routes
    ]
    if detail.steps:
        directions, drives_left = comparison.directions, comparison.roads.region.drives_left
        by_leg = [parts[run] for parts in directions.parts for run in runs]
        steps = osrm_steps(directions, by_leg, detail.geometries, drives_left=drives_left)
        for i in range(len(runs)):
            rivals = slice(i, None, len(runs))
            for route, roads, text in zip(routes, directions.main_roads(by_leg[rivals]), steps[rivals], strict=True):
                route["legs"][i] |= {"summary": ", ".join(roads), "steps": text}
    if detail.overview != "false":
        for route, geometry in zip(routes, _overviews(comparison.directions, detail), strict=True):
            route["geometry"] = geometry
    return routes


def _totals(legs: Sequence[Leg]) -> Json:
    seconds = round(total_seconds(legs), 2)
    return {"duration": seconds, "weight": seconds, "distance": round(total_metres(legs), 2)}


def _leg(roads: Roads, legs: Sequence[Leg], detail: Detail) -> Json:
    body = _totals(legs) | {"summary": "", "steps": []}
    if detail.annotations:
        body["annotation"] = _annotation(roads, legs, detail)
    return body


def _overviews(directions: TripDirections, detail: Detail) -> list[Any]:
    if detail.overview == "full" and len(directions.parts[0]) == 1:
        spans = [(part.rows.start, part.rows.stop - 1) for [part] in directions.parts]
        return geometries(directions.line, np.array(spans), detail.geometries)
    lines = [_overview(directions, parts, detail) for parts in directions.parts]
    stops = np.cumsum([0, *map(len, lines)])
    return geometries(np.concatenate(lines), np.column_stack([stops[:-1], stops[1:] - 1]), detail.geometries)


def _overview(directions: TripDirections, parts: Sequence[LegPart], detail: Detail) -> Array:
    line = directions.line_of(parts)
    if detail.overview == "simplified":
        tolerance = _OVERVIEW_TOLERANCE * np.ptp(line, axis=0).max()
        line = shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), tolerance, preserve_topology=False))
    return line


def _annotation(roads: Roads, legs: Sequence[Leg], detail: Detail) -> Json:
    by_leg_m, by_leg_s, by_leg_nodes = zip(*(annotations(roads, leg) for leg in legs), strict=True)
    metres, seconds, nodes = np.concatenate(by_leg_m), np.concatenate(by_leg_s), joined(by_leg_nodes)
    values = {
        "distance": metres.round(2),
        "duration": seconds.round(2),
        "weight": seconds.round(2),
        "speed": np.divide(metres, seconds, out=np.zeros(len(metres)), where=seconds > 0).round(1),
        "datasources": np.zeros(len(metres), int),
        "nodes": np.where(nodes > FIRST_SHAPE_ID, nodes, 0),
    }
    return {name: values[name] for name in detail.annotations}
