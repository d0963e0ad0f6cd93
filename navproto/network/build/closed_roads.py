"""Roads that a driver sees and may not take. They are no part of the network, but they shape its junctions."""

import numpy as np

from ...base.arrays import Array, positions, runs
from ...base.geo import bearing, distance_m, turn_angle
from ...osm.extract import Extract, Tags
from ...osm.highways import OTHER_ROADS, ROAD_LEVELS

_BEND_DEGREES = 20
# Where pieces are shorter than this, a bend may be spread over several nodes.
_SHORT_M = 5.0


def closed_pieces(extract: Extract, drivable: Array) -> tuple[Array, Array, Array]:
    """The way, first node and second node of each piece of such a road. `drivable` goes by way."""
    is_seen = np.array([_looks_like_a_road(tags) for tags in extract.tag_sets], np.bool_)
    ways = np.flatnonzero(is_seen[extract.way_tags] & ~drivable)
    sizes = np.diff(extract.way_first)[ways]
    way, node = (
        np.repeat(ways, sizes),
        positions(extract.node_id, extract.way_nodes[runs(extract.way_first[ways], sizes)]),
    )
    tail, head = node[:-1], node[1:]
    is_piece = (way[:-1] == way[1:]) & (tail >= 0) & (head >= 0) & (tail != head)
    return way[:-1][is_piece], tail[is_piece], head[is_piece]


def closed_junctions(extract: Extract, drivable: Array, way: Array, tail: Array, head: Array) -> Array:
    """The nodes where a closed road meets a bend or a roundabout, so that a driver may need telling.

    `way`, `tail` and `head` list the pieces of the drivable ways in order.
    """
    is_met = np.zeros(len(extract.node_id), np.bool_)
    is_met[np.concatenate(closed_pieces(extract, drivable)[1:])] = True
    at = np.flatnonzero(is_met[head[:-1]] & (head[:-1] == tail[1:]))
    before, node, after = tail[at], head[at], head[at + 1]
    lat, lon = extract.node_lat, extract.node_lon
    coming = bearing(lat[before], lon[before], lat[node], lon[node])
    going = bearing(lat[node], lon[node], lat[after], lon[after])
    on_ring = np.array(["junction" in extract.tag_sets[i] for i in extract.way_tags[way[at]].tolist()], np.bool_)
    before_m, after_m = (distance_m(lat[node], lon[node], lat[end], lon[end]) for end in (before, after))
    bends = (np.abs(turn_angle(coming, going)) > _BEND_DEGREES) | (np.minimum(before_m, after_m) < _SHORT_M)
    nodes: Array = node[on_ring | bends]
    return nodes


def _looks_like_a_road(tags: Tags) -> bool:
    kind = tags.get("highway")
    return (kind in ROAD_LEVELS or kind in OTHER_ROADS) and tags.get("area") != "yes"
