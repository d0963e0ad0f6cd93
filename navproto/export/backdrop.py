"""The map that a page draws for itself, so that it needs no tiles."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Array
from ..base.geo import Box
from ..kernels.roads.edges import forward_edge
from ..network.roads import Roads
from ..profiles.flags import ACROSS, PATH
from ..store.built import Built
from .packed_lines import packed
from .page_assets import script_json
from .scenery import scenery_in

# The streets' share of a saved map's 2 MB. More points than these would seldom fit, and are not tried.
_MOST_BYTES, _MOST_POINTS = 1_050_000, 200_000
_TOLERANCE_DEGREES = 1.5e-5
_NEAR_DEGREES = 0.004
# Paths are drawn as one more level, below the lowest of the streets.
_LOWEST_LEVEL, _PATH_LEVEL = 6, 7


def backdrop(built: Built, box: Box, near: Array | None = None) -> dict[str, Any]:
    """All to draw in the box (west, south, east, north). Minor streets may be kept only `near` these (lon, lat) rows.

    It is `complete` unless something was left out to keep it small. Its own `box` is the part that the city covers.
    """
    roads = built.network.roads
    streets, all_streets = _streets(roads, box, near)
    drawing = scenery_in(built.scenery, box)
    return {
        "complete": all_streets and drawing.complete,
        "box": np.clip(roads.bounds, box[:2] * 2, box[2:] * 2).tolist(),
        "streets": streets,
        "scenery": drawing.lines,
        "spots": drawing.spots,
    }


def _streets(roads: Roads, box: Box, near: Array | None) -> tuple[dict[str, Any], bool]:
    """Lines whose kinds are the streets' levels, and whether they are all there."""
    west, south, east, north = box
    inside = (roads.lon >= west) & (roads.lon <= east) & (roads.lat >= south) & (roads.lat <= north)
    in_box = np.logical_or.reduceat(inside, roads.first_point[:-1]) & (roads.flags & ACROSS == 0)
    sizes = np.diff(roads.first_point)
    for wanted in _detail_levels(roads, near):
        chosen = in_box & wanted
        if sizes[chosen].sum() <= _MOST_POINTS:
            streets = _packed_streets(roads, np.flatnonzero(chosen))
            if len(script_json(streets).encode()) <= _MOST_BYTES:
                return streets, bool((chosen == in_box).all())
    return _packed_streets(roads, np.flatnonzero(in_box & (roads.level == 0))), False


def _packed_streets(roads: Roads, segments: Array) -> dict[str, Any]:
    # Long lines carry labels and pack well, so segments are joined by name and level.
    streets, street_at = np.unique(roads.street[segments], return_inverse=True)
    names, name_at = np.unique(
        np.array([roads.street_name(street) for street in streets.tolist()], object), return_inverse=True
    )
    kinds, kind_at = np.unique(name_at[street_at] * 8 + _levels(roads)[segments], return_inverse=True)
    order = np.argsort(kind_at, kind="stable")
    points, _ = roads.points_of(forward_edge(segments[order]))
    lines, kind = np.empty(0, object), np.empty(0, np.int64)
    if len(points):
        pieces = shapely.linestrings(
            roads.lon[points],
            roads.lat[points],
            indices=np.repeat(np.arange(len(order)), np.diff(roads.first_point)[segments[order]]),
        )
        lines, kind = shapely.get_parts(
            shapely.line_merge(shapely.multilinestrings(pieces, indices=kind_at[order])), return_index=True
        )
        lines = shapely.simplify(lines, _TOLERANCE_DEGREES, preserve_topology=False)
    return packed(lines, (kinds[kind] % 8).tolist(), names[kinds[kind] // 8].tolist())


def _levels(roads: Roads) -> Array:
    return np.where(roads.flags & PATH, _PATH_LEVEL, roads.level)


def _detail_levels(roads: Roads, near: Array | None) -> Iterator[Array]:
    """Ever fewer segments."""
    levels = _levels(roads)
    yield levels <= _PATH_LEVEL
    close = np.zeros(len(roads.level), np.bool_)
    if near is not None:
        start = roads.first_point[:-1]
        around = [_cells(*near.T) + across * 2**20 + up for across in (-1, 0, 1) for up in (-1, 0, 1)]
        close = np.isin(_cells(roads.lon[start], roads.lat[start]), around)
    for also in (close, np.zeros_like(close)):
        for level in range(max(levels.max(), _LOWEST_LEVEL) - 1, 1, -1):
            yield (levels <= level) | also


def _cells(lon: Array, lat: Array) -> Array:
    return np.floor(lon / _NEAR_DEGREES).astype(np.int64) * 2**20 + np.floor(lat / _NEAR_DEGREES).astype(np.int64)
