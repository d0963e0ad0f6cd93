"""A map of GPS traces beside the routes matched to them."""

from typing import Any

import folium
import numpy as np

from ..base.arrays import Array
from ..inputs.traces.trips import Trips
from ..matching.matches import Matches
from ..matching.reasons import REASONS
from ..matching.shapes import drive_shapes
from ..store.built import Built
from .city_map import Layer, layer_map

_TRACE, _ROUTE, _LEFT_OUT = "#555555", "#0072b2", "#d55e00"


def match_map(built: Built, title: str, trips: Trips, matches: Matches) -> folium.Map:
    """At least one trip must have a route."""
    shapes = drive_shapes(built.network.roads, matches)
    lines = np.split(shapes.rows, shapes.first_row[1:-1])
    names = [f"Trip {name}" for name in trips.ids]
    routes = [_shape("LineString", line, names[trip]) for line, trip in zip(lines, matches.trip_of_drive, strict=True)]
    traces, matched, lost = [], [], []
    points = np.split(np.column_stack([trips.lon, trips.lat]), trips.first[1:-1])
    for name, rows, fixes in zip(names, points, np.split(matches.fixes, trips.first[1:-1]), strict=True):
        on_route = fixes["piece"] >= 0
        if len(rows) > 1:
            traces.append(_shape("LineString", rows, name))
        if on_route.any():
            matched.append(_shape("MultiPoint", rows[on_route], ""))
        for fix in np.flatnonzero(~on_route).tolist():
            lost.append(_shape("Point", rows[fix], f"{name}, fix {fix}: {REASONS[fixes['status'][fix]]}"))
    layers = [
        Layer("Traces", _TRACE, traces, dashed=True),
        Layer("Matched routes", _ROUTE, routes),
        Layer("Fixes", _TRACE, matched),
        Layer("Fixes left out", _LEFT_OUT, lost),
    ]
    return layer_map(built, shapes.rows, title, [layer for layer in layers if layer.shapes])


def _shape(kind: str, rows: Array, tooltip: str) -> tuple[dict[str, Any], str]:
    return {"type": kind, "coordinates": rows.round(5).tolist()}, tooltip
