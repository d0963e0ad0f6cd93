"""Where the nodes and ways of a source lie."""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets, positions, runs


class Geometry(NamedTuple):
    """Nodes and ways are sorted by id. Way i has the node ids `way_nodes[way_start[i]:][:way_size[i]]`."""

    node_id: Array
    lon_lat: Array
    way_id: Array
    way_start: Array
    way_size: Array
    way_nodes: Array

    def nodes_of(self, ways: Sequence[int] | Array) -> tuple[Array, Array]:
        """The node ids of these ways, end to end, and how many each has: none if the way is missing."""
        at = positions(self.way_id, np.asarray(ways, np.int64))
        found = at[at >= 0]
        sizes = np.zeros(len(at), np.int64)
        sizes[at >= 0] = self.way_size[found]
        return self.way_nodes[runs(self.way_start[found], self.way_size[found])], sizes

    def nodes_of_groups(self, groups: list[list[int]]) -> tuple[Array, Array]:
        """The node ids of these groups of ways, end to end, and the index of each one's group."""
        nodes, sizes = self.nodes_of([way for group in groups for way in group])
        return nodes, np.repeat(_owners(groups), sizes)

    def points_of(self, nodes: Sequence[int] | Array) -> Array:
        """Rows of lon and lat, which are NaN for a missing node."""
        at = positions(self.node_id, np.asarray(nodes, np.int64))
        points = np.full((len(at), 2), np.nan)
        points[at >= 0] = self.lon_lat[at[at >= 0]]
        return points

    def boxes_of(self, ways: list[list[int]], nodes: list[list[int]]) -> Array:
        """West, south, east and north of each group of ways and nodes; NaN if all of the group is missing."""
        way_nodes, way_owner = self.nodes_of_groups(ways)
        owner = np.concatenate([way_owner, _owners(nodes)])
        points = np.concatenate([self.points_of(way_nodes), self.points_of([n for group in nodes for n in group])])
        boxes = np.full((len(ways), 4), np.nan)
        for axis in (0, 1):
            np.fmin.at(boxes[:, axis], owner, points[:, axis])
            np.fmax.at(boxes[:, axis + 2], owner, points[:, axis])
        return boxes


class GeometryBuilder:
    """Takes nodes and ways in any order. Of one that is repeated, the last counts."""

    def __init__(self) -> None:
        self._node_id, self._lon_lat = array("q"), array("d")
        self._way_id, self._way_size, self._way_nodes = array("q"), array("q"), array("q")

    def node(self, osm_id: int, lat: float, lon: float) -> None:
        self._node_id.append(osm_id)
        self._lon_lat.append(lon)
        self._lon_lat.append(lat)

    def many_nodes(self, ids: Array, lat: Array, lon: Array) -> None:
        self._node_id.frombytes(ids.tobytes())
        self._lon_lat.frombytes(np.column_stack([lon, lat]).tobytes())

    def way(self, osm_id: int, nodes: list[int]) -> None:
        self._way_id.append(osm_id)
        self._way_size.append(len(nodes))
        self._way_nodes.fromlist(nodes)

    def finish(self) -> Geometry:
        node_id, last_node = _last_of_each(np.asarray(self._node_id))
        way_id, last_way = _last_of_each(np.asarray(self._way_id))
        lon_lat, sizes = np.asarray(self._lon_lat).reshape(-1, 2), np.asarray(self._way_size)
        return Geometry(
            node_id, lon_lat[last_node], way_id, offsets(sizes)[last_way], sizes[last_way], np.asarray(self._way_nodes)
        )


def is_on_earth(lat: float, lon: float) -> bool:
    return -90 <= lat <= 90 and -180 <= lon <= 180


def _owners(groups: list[list[int]]) -> Array:
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])


def _last_of_each(ids: Array) -> tuple[Array, Array]:
    """The distinct ids in order, and where each was last seen."""
    distinct, from_end = np.unique(ids[::-1], return_index=True)
    return distinct, len(ids) - 1 - from_end
