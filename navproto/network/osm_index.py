"""Finding roads by their OSM ids."""

import math
from functools import cached_property

import numpy as np

from ..base.arrays import Array, runs
from ..base.geo import bearing, distance_m
from ..kernels.roads.edges import backward_edge, forward_edge, is_backward, reverse, segment_of
from ..osm.highways import CLASS_NAMES
from ..profiles.flags import PRIVATE
from .edge_ids import end_nodes, in_source_order
from .roads import Roads

_SERVICE = CLASS_NAMES.index("service")
_MOST_EDGES_A_STREET = 500
_SAME_LENGTH_M = 0.5
# A way runs towards a heading within 75 degrees of it, unless its ends are less than this share of its length apart.
_LEAST_ALIGNMENT, _LEAST_REACH = math.cos(math.radians(75)), 0.2


class OsmIndex:
    """Finds only what cars may drive.

    A piece is `side * len(roads.lat) + p`: from point p to p + 1, or on side 1 back.
    """

    def __init__(self, roads: Roads) -> None:
        self._roads = roads

    def pieces_between(self, tails: Array, heads: Array) -> tuple[Array, Array]:
        """For pairs of consecutive nodes: each match's pair, and its piece."""
        roads, (nodes, points) = self._roads, self._points_by_node
        pair, point = _matches(nodes, points, tails)
        segment = np.searchsorted(roads.first_point, point, "right") - 1
        ahead = (point + 1 < roads.first_point[segment + 1]) & roads.is_open[forward_edge(segment)]
        ahead &= roads.osm_node.take(point + 1, mode="clip") == heads[pair]
        back = (point > roads.first_point[segment]) & roads.is_open[backward_edge(segment)]
        back &= roads.osm_node[point - 1] == heads[pair]
        return np.append(pair[ahead], pair[back]), np.append(point[ahead], len(roads.lat) + point[back] - 1)

    def edges_of_ways(self, ways: Array, senses: Array) -> tuple[Array, Array]:
        """Each match's index in `ways`, and its edge. A sense is 1 along a way's nodes, -1 against them, 0 for both."""
        way, edges = _matches(*self._edges_by_way, ways)
        wanted = senses[way] != np.where(is_backward(edges), 1, -1)
        return way[wanted], edges[wanted]

    def senses_towards(self, ways: Array, headings: Array) -> Array:
        """By way: 1 if its nodes run towards the heading, -1 if away from it, and 0 if it lies across it or is a loop.

        The whole way counts, from end to end, so that a bend does not turn a part of it round.
        """
        roads = self._roads
        way, segments = _matches(*self._segments_by_way, ways)
        first, last = roads.first_point[segments], roads.first_point[segments + 1] - 1
        ends = roads.lat[first], roads.lon[first], roads.lat[last], roads.lon[last]
        span_m, angle = distance_m(*ends), np.radians(bearing(*ends) - headings[way])
        ahead_m, aside_m, length_m = (
            np.bincount(way, metres, len(ways))
            for metres in (span_m * np.cos(angle), span_m * np.sin(angle), roads.length_m[segments])
        )
        reach_m = np.hypot(ahead_m, aside_m)
        is_clear = (np.abs(ahead_m) > _LEAST_ALIGNMENT * reach_m) & (reach_m > _LEAST_REACH * length_m)
        senses: Array = np.where(is_clear, np.sign(ahead_m), 0).astype(np.int8)
        return senses

    def edges_between(self, tail: int, head: int, key: int, length_m: float) -> list[int]:
        """Those of the graph's edge between two nodes.

        Its length, unless NaN, or else its key, unless negative, picks one of several parallel edges.
        """
        starts, edges = self._edges_by_start
        leaving = edges[starts.searchsorted(tail) : starts.searchsorted(tail, "right")].tolist()
        streets = [[edge] for edge in leaving if self._end_node.item(edge) == head]
        if not any(self._is_as_long(street, length_m) for street in streets):
            followed = [street for edge in leaving if (street := self._followed(edge, head))]
            streets = [street for street in followed if self._is_as_long(street, length_m)] or streets or followed
        if 0 <= key < len(streets) and self._is_as_long(streets[key], length_m):
            return streets[key]
        fitting = [street for street in streets if self._is_as_long(street, length_m)]
        return [edge for street in fitting or streets for edge in street]

    def pieces_of(self, edges: Array) -> tuple[Array, Array]:
        """Each piece's index in `edges`, and the piece."""
        first_point, segments = self._roads.first_point, segment_of(edges)
        counts = first_point[segments + 1] - first_point[segments] - 1
        first_piece = is_backward(edges) * len(self._roads.lat) + first_point[segments]
        return np.repeat(np.arange(len(edges)), counts), runs(first_piece, counts)

    def _is_as_long(self, street: list[int], length_m: float) -> bool:
        return math.isnan(length_m) or abs(sum(map(self._roads.edge_m.item, street)) - length_m) <= _SAME_LENGTH_M

    def _followed(self, edge: int, head: int) -> list[int]:
        """An edge of a simplified graph passes every junction where only private or service roads branch off."""
        roads, street = self._roads, [edge]
        while self._end_node.item(street[-1]) != head:
            onward = [e for e in roads.edges_leaving(roads.head.item(street[-1])) if e != reverse(street[-1])]
            if len(onward) > 1:
                onward = [e for e in onward if not roads.flags.item(segment_of(e)) & PRIVATE]
            if len(onward) > 1:
                onward = [e for e in onward if roads.road_class.item(segment_of(e)) != _SERVICE]
            if len(onward) != 1 or not roads.is_open.item(onward[0]) or len(street) == _MOST_EDGES_A_STREET:
                return []
            street += onward
        return street

    @cached_property
    def _points_by_node(self) -> tuple[Array, Array]:
        return _sorted_by(self._roads.osm_node, np.arange(len(self._roads.lat)))

    @cached_property
    def _edges_by_way(self) -> tuple[Array, Array]:
        edges = np.flatnonzero(self._roads.is_open)
        return _sorted_by(self._roads.osm_way[segment_of(edges)], edges)

    @cached_property
    def _segments_by_way(self) -> tuple[Array, Array]:
        return _sorted_by(self._roads.osm_way, np.arange(len(self._roads.osm_way)))

    @cached_property
    def _end_node(self) -> Array:
        return end_nodes(self._roads, np.arange(len(self._roads.head)))

    @cached_property
    def _edges_by_start(self) -> tuple[Array, Array]:
        edges = in_source_order(self._roads, np.flatnonzero(self._roads.is_open))
        return _sorted_by(self._end_node[reverse(edges)], edges)


def _sorted_by(keys: Array, values: Array) -> tuple[Array, Array]:
    order = np.argsort(keys, kind="stable")
    return keys[order], values[order]


def _matches(keys: Array, values: Array, wanted: Array) -> tuple[Array, Array]:
    """For each of the sorted `keys` that is wanted: its index in `wanted`, and its value."""
    first = np.searchsorted(keys, wanted)
    counts = np.searchsorted(keys, wanted, "right") - first
    return np.repeat(np.arange(len(wanted)), counts), values[runs(first, counts)]
