"""The pieces of road that a traffic table names. Each road is matched once, however many rows it has."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets, runs
from ..inputs.speeds.rows import NamedRoads
from ..network.osm_index import OsmIndex
from ..network.roads import Roads


class RoadPieces(NamedTuple):
    """Road r has the pieces `piece[first[r]:first[r + 1]]`, numbered as in `OsmIndex`."""

    first: Array
    piece: Array

    def of(self, roads: Array) -> tuple[Array, Array]:
        """The pieces of these roads, end to end, and how many each has."""
        counts = self.first[roads + 1] - self.first[roads]
        return self.piece[runs(self.first[roads], counts)], counts

    def followed_by(self, others: "RoadPieces") -> "RoadPieces":
        return RoadPieces(np.append(self.first, self.first[-1] + others.first[1:]), np.append(self.piece, others.piece))

    def totals(self, roads: Roads, edge_s: Array) -> tuple[Array, Array]:
        """By road: the metres and the seconds of its pieces."""
        count = len(self.first) - 1
        road = np.repeat(np.arange(count), np.diff(self.first))
        side, point = np.divmod(self.piece, len(roads.lat))
        edge = 2 * (np.searchsorted(roads.first_point, point, "right") - 1) + side
        piece_m = roads.along_m[point + 1] - roads.along_m[point]
        piece_s = np.where(piece_m > 0, edge_s[edge], 0) * piece_m / np.maximum(roads.edge_m[edge], 1e-9)
        return np.bincount(road, piece_m, count), np.bincount(road, piece_s, count)


def match_roads(index: OsmIndex, named: NamedRoads) -> tuple[RoadPieces, Array]:
    """Also flags the ways that the city has, but that run neither towards their compass direction nor away from it."""
    pairs = np.flatnonzero(~named.is_way & (named.key < 0) & np.isnan(named.length_m))
    matched, piece = index.pieces_between(named.start[pairs], named.end[pairs])
    road = pairs[matched]

    # Two nodes that are not consecutive may be the ends of an edge of the graph.
    ways = np.flatnonzero(named.is_way)
    on_edges = [
        (at, edge)
        for at in np.delete(np.arange(len(named.is_way)), np.append(ways, road)).tolist()
        for edge in index.edges_between(
            named.start.item(at), named.end.item(at), named.key.item(at), named.length_m.item(at)
        )
    ]
    edge_road, edges = np.array(on_edges, np.int64).reshape(-1, 2).T
    is_across = np.zeros(len(named.is_way), np.bool_)
    if len(ways):
        senses, by_compass = named.sense.copy(), ~np.isnan(named.heading)
        if by_compass.any():
            senses[by_compass] = index.senses_towards(named.start[by_compass], named.heading[by_compass])
        matched, way_edges = index.edges_of_ways(named.start[ways], senses[ways])
        way_road = ways[matched]
        is_across[way_road] = by_compass[way_road] & (senses[way_road] == 0)
        is_clear = ~is_across[way_road]
        edge_road, edges = np.append(edge_road, way_road[is_clear]), np.append(edges, way_edges[is_clear])
    matched, edge_pieces = index.pieces_of(edges)
    road, piece = np.append(road, edge_road[matched]), np.append(piece, edge_pieces)
    first = offsets(np.bincount(road, minlength=len(named.is_way)))
    return RoadPieces(first, piece[np.argsort(road, kind="stable")]), is_across
