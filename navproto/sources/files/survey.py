"""Finding which elements of a large file bear on a box, without remembering where the others are.

An element's `sides` has a bit for each side of the box that it lies wholly beyond. A way's is then the AND of its
nodes', and a relation's that of its members. It is 0 for whatever is in the box, crosses it or encloses it.
"""

from array import array
from typing import Any

import numpy as np

from ...base.arrays import Array, offsets
from ...base.geo import Box, Point
from ...osm.extract import Relation, Tags
from ..collector import is_restriction
from ..feature_collector import AREA_RELATIONS, STREET_RELATIONS
from ..sink import Sink
from .pbf_blocks import Outlines

_NOWHERE = 0b1111
_NODES_AT_ONCE = 50_000


class OutOfOrderError(Exception):
    """The file does not have nodes, then ways, then relations, each by id."""


class _SidesById:
    """Ids that follow each other were mostly mapped together, so in a sorted file only each change is noted.

    A missing element gets the sides of the one before it. That may keep too much, but never too little.
    """

    def __init__(self, *, is_sorted: bool) -> None:
        self._is_sorted, self._ids, self._sides = is_sorted, array("q", [-(2**63)]), array("B", [_NOWHERE])
        self._last_id = self._ids[0]
        self._table: tuple[Array, Array] | None = None

    def add(self, ids: Array, sides: Array) -> None:
        if not len(ids):
            return
        if self._table or (self._is_sorted and (ids <= np.append(self._last_id, ids[:-1])).any()):
            raise OutOfOrderError
        self._last_id = ids[-1]
        is_noted = (sides != np.append(self._sides[-1], sides[:-1])) | (not self._is_sorted)
        self._ids.frombytes(ids[is_noted].tobytes())
        self._sides.frombytes(sides[is_noted].tobytes())

    def of(self, ids: Array | list[int]) -> Array:
        """Nothing can be added after this."""
        if not self._table:
            order = slice(None) if self._is_sorted else np.argsort(self._ids, kind="stable")
            self._table = np.asarray(self._ids)[order], np.asarray(self._sides)[order]
        known, sides = self._table
        found: Array = sides[np.searchsorted(known, np.asarray(ids, np.int64), "right") - 1]
        return found


class Survey(Sink):
    """A sorted file is read once. Any other is read three times, with `kinds` as n, w and r. Call `flush` after each.

    `nodes`, `ways` and `relations` get the ids of those that bear on the box, and of those relations' members.
    `restriction` and `member` pair every restriction with each of its ways. `somewhere` is a point of the map.
    """

    def __init__(self, box: Box, *, is_sorted: bool) -> None:
        self._box, self.kinds = box, "nwr"
        self._node_sides, self._way_sides = _SidesById(is_sorted=is_sorted), _SidesById(is_sorted=is_sorted)
        # Single nodes and ways wait to be judged together, as the fields of `Outlines`.
        self._waiting: list[array[Any]] = [array(code) for code in "qddqqq"]
        self._line_sides = _NOWHERE
        self.nodes, self.ways, self.relations = array("q"), array("q"), array("q")
        self.restriction, self.member = array("q"), array("q")
        self.somewhere: Point | None = None

    def node(self, osm_id: int, lat: float, lon: float, tags: Tags | None = None) -> None:  # noqa: ARG002
        ids, lats, lons, *_ = self._waiting
        ids.append(osm_id)
        lats.append(lat)
        lons.append(lon)
        if len(ids) > _NODES_AT_ONCE:
            self.flush()

    def way(
        self,
        osm_id: int,
        nodes: list[int],
        tags: Tags,  # noqa: ARG002
        centre: Point | None = None,
        box: Box | None = None,
    ) -> None:
        if (centre or box) and not self._stated_sides(centre, box):
            self.ways.append(osm_id)
        *_, ids, sizes, way_nodes = self._waiting
        ids.append(osm_id)
        sizes.append(len(nodes))
        way_nodes.extend(nodes)
        if len(ids) + len(way_nodes) > _NODES_AT_ONCE:
            self.flush()

    def flush(self) -> None:
        if any(waiting := self._waiting):
            self._waiting = [array(field.typecode) for field in waiting]
            self.outlines(Outlines(*map(np.asarray, waiting)))

    def outlines(self, many: Outlines) -> None:
        self.flush()
        if "n" in self.kinds and len(many.node_id):
            self._node_sides.add(many.node_id, sides := self._sides(many.lat, many.lon))
            self.nodes.frombytes(many.node_id[sides == 0].tobytes())
            self.somewhere = self.somewhere or (many.lat[0], many.lon[0])
        if "w" in self.kinds and len(many.way_nodes):
            ids, starts = many.way_id[many.way_size > 0], offsets(many.way_size)[:-1][many.way_size > 0]
            self._way_sides.add(ids, sides := np.bitwise_and.reduceat(self._node_sides.of(many.way_nodes), starts))
            self.ways.frombytes(ids[sides == 0].tobytes())

    def member_line(self, way: int, points: list[Point | None]) -> None:  # noqa: ARG002
        self._line_sides &= self._common_sides(list(filter(None, points)))

    def relation(self, osm_id: int, relation: Relation, centre: Point | None = None, box: Box | None = None) -> None:
        line_sides, self._line_sides = self._line_sides, _NOWHERE
        if "r" not in self.kinds:
            return
        self.flush()
        ways, nodes = relation.refs("w"), relation.refs("n")
        if is_restriction(relation):
            self.restriction.extend([osm_id] * len(ways))
            self.member.extend(ways)
        elif centre or relation.tags.get("type") in (*AREA_RELATIONS, *STREET_RELATIONS):
            members = np.append(self._way_sides.of(ways), self._node_sides.of(nodes))
            if not np.bitwise_and.reduce(members, initial=line_sides & self._stated_sides(centre, box)):
                self.relations.append(osm_id)
                self.ways.extend(ways)
                self.nodes.extend(nodes)

    def _sides(self, lat: Array, lon: Array) -> Array:
        west, south, east, north = self._box
        return np.packbits([lon < west, lon > east, lat < south, lat > north], axis=0, bitorder="little")[0, :]

    def _common_sides(self, points: list[Point]) -> int:
        return int(np.bitwise_and.reduce(self._sides(*np.array(points).T))) if points else _NOWHERE

    def _stated_sides(self, centre: Point | None, box: Box | None) -> int:
        return self._common_sides([(box[1], box[0]), (box[3], box[2])] if box else [centre] if centre else [])
