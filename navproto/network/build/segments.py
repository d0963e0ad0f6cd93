"""Cutting ways into segments, and the geometry of those."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, offsets, positions
from ...base.geo import bearing, distance_m
from ...osm.extract import Extract


class Pieces(NamedTuple):
    """The straight pieces of some ways, in order. Ways and nodes go by their place in the Extract."""

    way: Array
    tail: Array
    head: Array


class Segments(NamedTuple):
    """Segment s lies on `way[s]` and has the points first_point[s]:first_point[s + 1]."""

    way: Array
    first_point: Array
    # By point.
    node: Array
    lat: Array
    lon: Array
    along_m: Array
    # By junction, its node; and by edge, the junction that it leads to.
    junction_node: Array
    head: Array

    @property
    def length_m(self) -> Array:
        lengths: Array = self.along_m[self.first_point[1:] - 1]
        return lengths


def pieces_of(extract: Extract, chosen: Array) -> Pieces:
    """`chosen` goes by way. A missing node leaves a gap."""
    way = np.repeat(np.arange(len(extract.way_id)), np.diff(extract.way_first))
    way, node = way[chosen[way]], positions(extract.node_id, extract.way_nodes[chosen[way]])
    tail, head = node[:-1], node[1:]
    is_piece = (way[:-1] == way[1:]) & (tail >= 0) & (head >= 0) & (tail != head)
    return Pieces(way[:-1][is_piece], tail[is_piece], head[is_piece])


def cut(extract: Extract, pieces: Pieces, is_stop: Array) -> Segments:
    """Ways are cut where they end, meet or lack a node, and at the nodes that `is_stop` marks."""
    way, tail, head = pieces
    is_cut = is_stop | (np.bincount(np.concatenate([tail, head]), minlength=len(is_stop)) != 2)
    is_start = np.ones(len(way), np.bool_)
    is_start[1:] = (way[1:] != way[:-1]) | (tail[1:] != head[:-1]) | is_cut[tail[1:]]
    starts = np.flatnonzero(is_start)
    counts = np.diff(np.append(starts, len(way))) + 1
    node, first_point = np.insert(head, starts, tail[starts]), offsets(counts)

    lat, lon = extract.node_lat[node], extract.node_lon[node]
    start, last = first_point[:-1], first_point[1:] - 1
    piece_m = distance_m(np.roll(lat, 1), np.roll(lon, 1), lat, lon)
    piece_m[start] = 0
    travelled = np.cumsum(piece_m)
    along_m = travelled - np.repeat(travelled[start], counts)
    junction_node, junction = np.unique(np.column_stack([node[last], node[start]]).ravel(), return_inverse=True)
    return Segments(way[starts], first_point, node, lat, lon, along_m, junction_node, junction.astype(np.int32))


def bearings(lat: Array, lon: Array, along_m: Array, first_point: Array, over_m: float) -> Array:
    """By edge: the direction in which it sets off, taken over this much of it; NaN if it has no length."""
    start, last = first_point[:-1], first_point[1:] - 1
    travelled = along_m + np.repeat(np.cumsum(along_m[last]) - along_m[last], np.diff(first_point))
    ahead = np.minimum(np.searchsorted(travelled, travelled[start] + over_m), last)
    behind = np.maximum(np.searchsorted(travelled, travelled[last] - over_m) - 1, start)
    origin, towards = np.column_stack([start, last]).ravel(), np.column_stack([ahead, behind]).ravel()
    degrees: Array = bearing(lat[origin], lon[origin], lat[towards], lon[towards]).astype(np.float32)
    degrees[along_m[origin] == along_m[towards]] = np.nan
    return degrees
