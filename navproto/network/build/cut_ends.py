"""Where the edge of the map cuts its roads, as against where they really end.

A way that lacks a node is cut there, and so is a node of an OSMnx graph that lacks some of its streets. Other sources
keep ways whole or drop the rest without a trace, and leave a loose end like that of any dead end. That is a cut if it
lies outside the area that the source covers. A file need not say what that is, or may name too much, so its loose
ends may have to be judged by their kind and place.
"""

import functools
import math
import re

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from ...base.arrays import Array, positions
from ...base.geo import METRES_PER_DEGREE
from ...base.membership import is_among
from ...kernels.roads.edges import reverse, segment_of
from ...osm.extract import Extract
from ...osm.highways import ROAD_LEVELS
from ...osm.scenery import shapes_of
from ..edge_ids import end_points
from ..roads import Roads
from .segments import pieces_of

_MAIN_LEVEL, _STREET_LEVEL = ROAD_LEVELS["tertiary"], ROAD_LEVELS["residential"]
_COUNT = re.compile("[0-9]{1,3}")
_DEAD_ENDS = ("turning_circle", "turning_loop")
_DEAD_END_KEYS = ("noexit", "barrier", "amenity", "entrance")
# A main road may really end, at a harbour or a peak. It takes this many to show that a map is cut.
_LEAST_MAIN_ENDS = 3
# If this share of such ends are known to be cuts, the source tells of all its cuts, and the rest are real ends.
_TELLING_SHARE = 0.7
# A lesser road's end counts only within this of another cut.
_BESIDE_CUT_M = 1000.0
# A road may end within about 100 m of the sea, or of a lake of about 20 ha.
_SHORE_DEGREES, _LAKE_SQUARE_DEGREES = 0.001, 2.5e-5
# The land beyond the roads is what a disc of this radius can sweep from outside, and the rim is as deep again.
_RIM_M = 300.0
_SMALLEST_CELL_M, _MOST_CELLS = 50.0, 1_000_000


def cut_ends(extract: Extract, roads: Roads, *, is_download: bool) -> Array:
    """Rows of (lon, lat), each a point of the roads."""
    lon_lat = np.column_stack([roads.lon, roads.lat])
    on_the_rim = functools.cache(lambda: _on_the_rim(roads))
    gaps = np.flatnonzero(np.isin(roads.osm_node, _beside_missing_nodes(extract, roads)))
    if len(thinned := np.flatnonzero(np.isin(roads.osm_node, _short_of_streets(extract)))):
        gaps = np.append(gaps, thinned[on_the_rim()[thinned]])
    edges = _to_loose_ends(extract, roads)
    ends = end_points(roads, edges)
    is_cut = np.zeros(len(ends), np.bool_)
    if len(extract.area):
        is_cut = ~shapely.intersects_xy(shapely.from_wkb(extract.area.tobytes()), *lon_lat[ends].T)
    if len(ends) and not (is_download and len(extract.area)):
        is_cut |= _seem_cut(extract, roads, edges, np.append(gaps, ends[is_cut]), on_the_rim())
    return np.unique(lon_lat[np.append(gaps, ends[is_cut])], axis=0)


def _beside_missing_nodes(extract: Extract, roads: Roads) -> Array:
    """Node ids, on roads and on streets of which too little is left to make a road."""
    is_street = np.array([ROAD_LEVELS.get(tags.get("highway", ""), 9) <= _STREET_LEVEL for tags in extract.tag_sets])
    counts = is_street[extract.way_tags] | is_among(extract.way_id, roads.osm_way[~roads.is_ferry[::2]])
    way = np.repeat(np.arange(len(extract.way_id)), np.diff(extract.way_first))
    is_missing = positions(extract.node_id, extract.way_nodes) < 0
    first = np.flatnonzero((way[:-1] == way[1:]) & (is_missing[:-1] != is_missing[1:]) & counts[way[:-1]])
    nodes: Array = extract.way_nodes[first + is_missing[first]]
    return nodes


def _short_of_streets(extract: Extract) -> Array:
    """Node ids. OSMnx counts the streets at each node before it cuts a graph to size."""
    stated = [
        (node, int(count))
        for node, tags in extract.node_tags
        if _COUNT.fullmatch(count := tags.get("street_count", ""))
    ]
    nodes, counts = np.array(stated, np.int64).reshape(-1, 2).T
    if not stated:
        return nodes
    _, tail, head = pieces_of(extract, np.ones(len(extract.way_id), np.bool_))
    present = np.bincount(np.append(tail, head), minlength=len(extract.node_id))
    short: Array = nodes[counts > present[positions(extract.node_id, nodes)]]
    return short


def _to_loose_ends(extract: Extract, roads: Roads) -> Array:
    """The edges that end where no road goes on, or none comes in, and nothing on the map says why."""
    count, edges = len(roads.degree), np.arange(len(roads.head))
    ways_in, ways_out = (np.bincount(at[roads.is_open], minlength=count) for at in (roads.head, roads.tail))
    is_loose = (roads.degree == 1) | (ways_in == 0) | (ways_out == 0)
    is_loose[roads.head[roads.is_ferry]] = False
    edges = edges[is_loose[roads.head]]
    marked = [
        node
        for node, tags in extract.node_tags
        if tags.get("highway") in _DEAD_ENDS or any(key in tags for key in _DEAD_END_KEYS)
    ]
    loose: Array = edges[~np.isin(roads.osm_node[end_points(roads, edges)], marked)]
    return loose


def _seem_cut(extract: Extract, roads: Roads, edges: Array, sure: Array, on_the_rim: Array) -> Array:
    """By edge. Main roads and one-way streets do not just stop on dry land at the rim of the network.

    `sure` are the points that are known to be cuts, and `on_the_rim` goes by point.
    """
    metres = _metres_per_degree(roads)
    lon_lat, ends = np.column_stack([roads.lon, roads.lat]), end_points(roads, edges)
    level, xy = roads.level[segment_of(edges)], lon_lat[ends] * metres
    may_be = (level <= _STREET_LEVEL) & on_the_rim[ends]
    on_other_ways = extract.way_nodes[np.repeat(~is_among(extract.way_id, roads.osm_way), np.diff(extract.way_first))]
    may_be &= ~is_among(roads.osm_node[ends], on_other_ways)
    may_be[may_be] = ~_on_the_shore(extract, lon_lat[ends[may_be]])
    is_main = may_be & ((level <= _MAIN_LEVEL) | (roads.is_open[edges] != roads.is_open[reverse(edges)]))
    suspects = np.unique(roads.osm_node[ends[is_main]])
    if len(suspects) < _LEAST_MAIN_ENDS or np.isin(suspects, roads.osm_node[sure]).mean() >= _TELLING_SHARE:
        return np.zeros(len(edges), np.bool_)
    cuts = KDTree(np.concatenate([xy[is_main], lon_lat[sure] * metres]))
    seem_cut: Array = may_be & (cuts.query(xy)[0] <= _BESIDE_CUT_M)
    return seem_cut


def _metres_per_degree(roads: Roads) -> Array:
    """Of lon and of lat."""
    metres: Array = np.array([math.cos(math.radians(np.median(roads.lat))), 1]) * METRES_PER_DEGREE
    return metres


def _on_the_rim(roads: Roads) -> Array:
    """By point."""
    lat, lon, _ = roads.sample_points(_RIM_M / 2)
    network = np.column_stack([lon, lat]) * _metres_per_degree(roads)
    wanted = np.column_stack([roads.lon, roads.lat]) * _metres_per_degree(roads)
    cell_m = max(_SMALLEST_CELL_M, math.sqrt(np.ptp(network, axis=0).prod() / _MOST_CELLS))
    radius = max(_RIM_M / cell_m, 2)
    corner = network.min(axis=0) - (radius + 2) * cell_m
    cells = ((network - corner) // cell_m).astype(np.int64)
    is_empty = np.ones(cells.max(axis=0) + int(radius) + 4, np.bool_)
    is_empty[tuple(cells.T)] = False
    among_roads = ndimage.binary_fill_holes(ndimage.distance_transform_edt(is_empty) <= radius)
    depth: Array = ndimage.distance_transform_edt(among_roads)[tuple(((wanted - corner) // cell_m).astype(np.int64).T)]
    return depth <= 2 * radius


def _on_the_shore(extract: Extract, lon_lat: Array) -> Array:
    shores = [
        shape.geometry
        for shape in shapes_of(extract.scenery)
        if shape.tags.get("natural") == "coastline"
        or (shape.kind == "water" and shape.geometry.area > _LAKE_SQUARE_DEGREES)
    ]
    near, _ = shapely.STRtree(shores).query(shapely.points(lon_lat), "dwithin", _SHORE_DEGREES)
    return np.isin(np.arange(len(lon_lat)), near)
