"""Areas from their outlines, which a map's edge may have cut open.

Loose ends are joined to each other, or led out to a frame around the map. Every line then has the area on one side
only, and what remains is to say which.
"""

import functools
from typing import NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array

_MARGIN_DEGREES = 0.01
_MOST_ROAD_POINTS = 20_000
# Pairing takes the square of this. An outline with more loose ends is too broken to draw.
_MOST_LOOSE_ENDS = 2000
_BESIDE_DEGREES = 1e-7


class Frame(NamedTuple):
    """`inner` bounds the roads, and `outer` adds a margin. `land` is a sample of the roads' points."""

    inner: shapely.Polygon
    outer: shapely.Polygon
    land: Array


def frame_around(road_points: Array) -> Frame:
    low, high = road_points.min(axis=0), road_points.max(axis=0)
    outer = shapely.box(*(low - _MARGIN_DEGREES), *(high + _MARGIN_DEGREES))
    return Frame(shapely.box(*low, *high), outer, road_points[:: 1 + len(road_points) // _MOST_ROAD_POINTS])


def enclosed_area(outline: shapely.Geometry, frame: Frame) -> shapely.Geometry:
    """Outlines of lakes and woods run either way round, so one that is cut open holds the side with fewer roads."""
    rings, exits = _closed_rings(outline, frame)
    area = _inside_odd_number(rings)
    if not len(exits):
        return area
    known = _known_part(frame, exits)
    return known.difference(area) if _holds_most_roads(area, frame) else known.intersection(area)


def sea_beside(coast: shapely.Geometry, frame: Frame) -> shapely.Geometry:
    """The sea lies to the right of a coastline. Most of its length decides, since a piece may be mapped backwards."""
    rings, exits = _closed_rings(coast, frame)
    area, known = _inside_odd_number(rings), _known_part(frame, exits)
    points, line = shapely.get_coordinates(shapely.get_parts(coast), return_index=True)
    middles, steps = (points[1:] + points[:-1]) / 2, np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    counts = (line[1:] == line[:-1]) & (lengths > 0) & shapely.contains_xy(frame.outer, middles)
    if not counts.any():
        return shapely.Polygon()
    to_right = steps[counts, ::-1] * (1, -1) / lengths[counts, None]
    on_right = shapely.contains_xy(area, middles[counts] + _BESIDE_DEGREES * to_right)
    sea = known.intersection(area) if np.average(on_right, weights=lengths[counts]) > 0.5 else known.difference(area)
    # A scrap of coastline may be closed the wrong way, and no sea is better than a flooded town.
    return shapely.Polygon() if _holds_most_roads(sea, frame) else sea


def _holds_most_roads(area: shapely.Geometry, frame: Frame) -> bool:
    return bool(shapely.contains_xy(area, frame.land).mean() > 0.5)


def _known_part(frame: Frame, exits: Array) -> shapely.Polygon:
    """The frame, less its margin beyond the points where an outline leaves the map."""
    sides, gaps = np.array(frame.outer.bounds), _gaps_to_sides(exits, frame)
    for side in np.unique(gaps.argmin(axis=1)).tolist():
        past_edge = np.clip(-gaps[:, side].min(), 0, _MARGIN_DEGREES)
        sides[side] = frame.inner.bounds[side] + (past_edge if side >= 2 else -past_edge)
    return shapely.box(*sides)


def _closed_rings(outline: shapely.Geometry, frame: Frame) -> tuple[list[Array], Array]:
    """Rings, and the loose ends that had to be led out of the map to close them."""
    lines = [shapely.get_coordinates(line) for line in shapely.get_parts(outline)]
    rings = [line for line in lines if (line[0] == line[-1]).all()]
    loose = [line for line in lines if (line[0] != line[-1]).any()]
    if not 0 < 2 * len(loose) <= _MOST_LOOSE_ENDS:
        return rings, np.empty((0, 2))
    # End 2i is the start of line i, and 2i + 1 its finish.
    ends = np.array([line[at] for line in loose for at in (0, -1)])
    partner = _pair_ends(ends, frame)
    beyond = shapely.box(*shapely.total_bounds([outline, frame.outer]) + np.array([-1, -1, 1, 1]) * _MARGIN_DEGREES)
    unused = set(range(len(loose)))
    # Chains that leave the map come first, so that each is followed from one of its ends.
    for first in sorted(range(len(ends)), key=partner.__contains__):
        chain, end = [], first
        while end // 2 in unused:
            unused.remove(end // 2)
            chain.append(loose[end // 2][:: -1 if end % 2 else 1])
            end = partner.get(end ^ 1, first)
        if chain:
            if first not in partner:
                chain.append(_way_round(chain[-1][-1], chain[0][0], frame, beyond))
            rings.append(np.concatenate([*chain, chain[0][:1]]))
    return rings, np.delete(ends, list(partner), axis=0)


def _pair_ends(ends: Array, frame: Frame) -> dict[int, int]:
    """Nearest first. Two ends are joined if that is shorter than leading both to the map's edge."""
    to_edge = _gaps_to_sides(ends, frame).min(axis=1).clip(min=0)
    a, b = np.triu_indices(len(ends), 1)
    apart = np.hypot(*(ends[a] - ends[b]).T)
    joinable = np.flatnonzero(apart < to_edge[a] + to_edge[b])
    partner: dict[int, int] = {}
    for pair in joinable[np.argsort(apart[joinable], kind="stable")].tolist():
        one, other = int(a[pair]), int(b[pair])
        if one not in partner and other not in partner:
            partner[one], partner[other] = other, one
    return partner


def _gaps_to_sides(points: Array, frame: Frame) -> Array:
    """How far within the west, south, east and north edge of the map each point lies."""
    gaps: Array = (np.hstack([points, points]) - frame.inner.bounds) * (1, 1, -1, -1)
    return gaps


def _way_round(start: Array, stop: Array, frame: Frame, beyond: shapely.Polygon) -> Array:
    """Out by the nearest edge of the map, anticlockwise round `beyond`, and in again."""
    sides = west, south, east, north = beyond.bounds
    corner_after = [(west, south), (east, south), (east, north), (west, north)]
    exits = np.array([start, stop])
    leaving, entering = _gaps_to_sides(exits, frame).argmin(axis=1).tolist()
    exits[0, leaving % 2], exits[1, entering % 2] = sides[leaving], sides[entering]
    corners = [corner_after[(leaving + i) % 4] for i in range((entering - leaving) % 4)]
    return np.array([exits[0], *corners, exits[1]])


def _inside_odd_number(rings: list[Array]) -> shapely.Geometry:
    """So holes, and islands within holes, need no roles, which mappers often get wrong."""
    polygons = [_polygonal(shapely.polygons(ring)) for ring in rings if len(ring) > 3]
    while len(polygons) > 2:  # in pairs, so that a lake with a thousand islands is not rebuilt for each
        polygons = [_either(polygons[i : i + 2]) for i in range(0, len(polygons), 2)]
    return _either(polygons) if polygons else shapely.Polygon()


def _either(polygons: list[shapely.Geometry]) -> shapely.Geometry:
    return functools.reduce(shapely.symmetric_difference, polygons)


def _polygonal(polygon: shapely.Polygon) -> shapely.Geometry:
    """Valid, and without the stray lines that mending leaves."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(polygon)))
    return shapely.MultiPolygon([part for part in parts if isinstance(part, shapely.Polygon)])
