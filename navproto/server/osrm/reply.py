"""Routes in the shape of OSRM's reply, for orjson to write."""

import itertools
import uuid
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Array
from ...base.units import rounded
from ...directions.comparison import Comparison
from ...directions.trip_directions import LegPart, TripDirections
from ...engine.answer import Answer
from ...routing.leg import Leg, total_metres, total_seconds
from .annotations import annotation
from .detail import Detail
from .guidance import Json
from .steps import geometries, osrm_steps
from .waypoint import waypoint

# A simplified overview may stray this share of the route's extent.
_OVERVIEW_TOLERANCE = 0.002


def reply(answer: Answer, detail: Detail) -> Json:
    roads = answer.roads
    body: Json = {"code": "Ok", "routes": osrm_routes(answer.comparison, detail)}
    if detail.waypoints:
        body["waypoints"] = [waypoint(roads, spot) for spot in answer.spots]
    if detail.guidance.voice or detail.guidance.banners:
        body["uuid"] = str(uuid.uuid4())  # apps keep it with the options that they ask again with
    return body


def osrm_routes(comparison: Comparison, detail: Detail) -> list[Json]:
    # Each of OSRM's legs is a run of ours.
    runs = [slice(*pair) for pair in itertools.pairwise(detail.stops or range(len(comparison.routes[0]) + 1))]
    routes: list[Json] = [
        _totals(legs) | {"weight_name": "duration", "legs": [_leg(comparison, legs, run, detail) for run in runs]}
        for legs in comparison.routes
    ]
    if detail.steps:
        directions = comparison.directions
        by_leg = [parts[run] for parts in directions.parts for run in runs]
        steps = osrm_steps(comparison, by_leg, detail)
        for i in range(len(runs)):
            rivals = slice(i, None, len(runs))
            for route, roads, text in zip(routes, directions.main_roads(by_leg[rivals]), steps[rivals], strict=True):
                route["legs"][i] |= {"summary": ", ".join(roads), "steps": text}
    if detail.guidance.voice:
        routes = [route | {"voiceLocale": detail.guidance.locale} for route in routes]
    if detail.overview != "false":
        for route, geometry in zip(routes, _overviews(comparison.directions, detail), strict=True):
            route["geometry"] = geometry
    return routes


def _totals(legs: Sequence[Leg]) -> Json:
    seconds = rounded(total_seconds(legs))
    return {"duration": seconds, "weight": seconds, "distance": rounded(total_metres(legs))}


def _leg(comparison: Comparison, legs: Sequence[Leg], run: slice, detail: Detail) -> Json:
    body = _totals(legs[run]) | {"summary": "", "steps": []}
    if detail.annotations:
        start_s = total_seconds(legs[: run.start])
        body["annotation"] = annotation(comparison, legs[run], start_s, detail.annotations, detail.flow)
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
