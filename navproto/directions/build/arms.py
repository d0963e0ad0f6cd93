"""The arms of every junction: all the roads that a driver sees there, and where each points."""

import numpy as np

from ...base.arrays import Array, offsets, positions, runs
from ...base.geo import bearing, distance_m, turn_angle
from ...base.membership import is_among
from ...base.sparse import parts
from ...kernels.directions.layout import NAME
from ...kernels.roads.edges import is_backward, reverse, segment_of
from ...network.build.closed_roads import closed_pieces
from ...network.roads import Roads
from ...osm.extract import Extract, Tags
from ...osm.highways import ROAD_LEVELS
from ...profiles.flags import FERRY, LINK_ROAD, LOCAL, ROUNDABOUT

MOTORWAY_LEVEL, TRUNK_LEVEL, SERVICE_LEVEL = ROAD_LEVELS["motorway"], ROAD_LEVELS["trunk"], ROAD_LEVELS["service"]

# Cars may drive `outward` or `inward` along it. An `exit` counts at a roundabout. Its `partner` is the other
# carriageway of its road, or -1; the two have one `bearing`, since the driver sees one road.
# The `sights` are its own bearings, near and at the middle distance; for a closed road, near and at its mouth.
_FLAGS = ("link", "ring", "ferry", "local", "outward", "inward", "exit", "numbered")
ARM = np.dtype(
    [
        *NAME.descr,
        ("partner", "i4"),
        ("bearing", "i2"),
        ("sights", "i2", 2),
        ("level", "i1"),
        *((flag, "?") for flag in _FLAGS),
    ]
)

# A bearing is taken over this much road, so that a wiggle at the junction does not decide it.
_NEAR_M, _MIDDLE_M, _FAR_M = 15.0, 30.0, 50.0
# A street that sets off this far from where it is going has a kink in its data. Links and driveways do loop so.
_KINK_DEGREES = 140
_TINY_M = 2.0
# Two carriageways run this near to parallel, or part by up to the wider angle on either side of their road.
_PARALLEL_DEGREES, _SPLIT_DEGREES, _SKEW_DEGREES = 45, 100, 30
_MOST_EXITS = 99
_CIRCLING = {"clockwise": -1, "anticlockwise": 1, "counterclockwise": 1}
_NO_EXITS = ("driveway", "parking_aisle", "emergency_access")


class Arms:
    """Arm e sets off along edge e, and the arms of closed roads follow those.

    `table` has an ARM for each. Those of junction j are members[first[j]:first[j + 1]].
    By junction, `ring_exits` counts the exits of its roundabout, and `circling` is the side of a mini-roundabout's
    first exit: 1 for right, -1 for left, and 0 where there is none.
    """

    def __init__(self, extract: Extract, roads: Roads, names: Array) -> None:
        end_points = np.column_stack([roads.first_point[1:] - 1, roads.first_point[:-1]]).ravel()
        self._node_id = np.empty(len(roads.degree), np.int64)
        self._node_id[roads.head] = roads.osm_node[end_points]

        is_exit = np.array([_is_exit(tags) for tags in extract.tag_sets], np.bool_)
        closed, closed_junction = _closed_arms(extract, roads, self._node_id, is_exit)
        self.table: Array = np.concatenate([_open_arms(roads, names, is_exit[roads.tag_set]), closed])
        self.junction: Array = np.concatenate([roads.tail, closed_junction])
        self.degree: Array = np.bincount(self.junction)
        self.first, self.members = offsets(self.degree), np.argsort(self.junction, kind="stable")
        self.table["partner"] = -1
        self._join_carriageways(self._take_bearings(roads))
        self.ring_exits = self._count_ring_exits(roads)
        self.circling = np.zeros(len(self.degree), np.int8)
        for junction, tags in self.tagged(extract, "mini_roundabout"):
            usual = -1 if roads.region.drives_left else 1
            self.circling[junction] = _CIRCLING.get(tags.get("direction", ""), usual)

    def tagged(self, extract: Extract, kind: str) -> list[tuple[int, Tags]]:
        """The junctions whose node has this `highway` tag."""
        nodes = [(node, tags) for node, tags in extract.node_tags if tags.get("highway") == kind]
        found = _find(self._node_id, np.array([node for node, _ in nodes], np.int64))
        return [(junction, tags) for junction, (_, tags) in zip(found.tolist(), nodes, strict=True) if junction >= 0]

    def of(self, junction: int) -> list[int]:
        arms: list[int] = self.members[self.first[junction] : self.first[junction + 1]].tolist()
        return arms

    def _beside(self, arms: Array) -> tuple[Array, Array]:
        """Each of these arms, paired with every other arm of its junction."""
        junction = self.junction[arms]
        one = np.repeat(arms, self.degree[junction])
        other = self.members[runs(self.first[junction], self.degree[junction])]
        return one[one != other], other[one != other]

    def _count_ring_exits(self, roads: Roads) -> Array:
        ring = np.flatnonzero(self.table["ring"])
        part = parts(len(self.degree), self.junction[ring], roads.head[ring])
        exits: Array = np.bincount(part[self.junction], self.table["exit"])[part]
        return np.minimum(exits, _MOST_EXITS).astype(np.int8)

    def _take_bearings(self, roads: Roads) -> Array:
        """Returns where each open arm heads in the longer run."""
        edges = np.arange(len(roads.head))
        onward = np.full(len(edges), -1)
        is_passage = self.degree[roads.head] == 2
        back, ahead = self._beside(reverse(edges[is_passage | (roads.edge_m < _TINY_M)]))
        runs_on = is_passage[reverse(back)] | (self.table["title"][back] == self.table["title"][ahead])
        runs_on &= ahead < len(edges)
        onward[reverse(back[runs_on])] = ahead[runs_on]

        start = _points_along(roads, edges, np.zeros(len(edges)))
        near, _ = _look_along(roads, start, onward, _NEAR_M)
        far, far_m = _look_along(roads, start, onward, _FAR_M)
        far = np.where(far_m > _NEAR_M / 2, far, near)  # a short loop is back where it began
        is_street = (self.table["level"][edges] < SERVICE_LEVEL) & ~self.table["link"][edges]
        kinked = is_street & (np.abs(turn_angle(near, far)) > _KINK_DEGREES)
        lowest = np.maximum.reduceat(self.table["level"][self.members], self.first[:-1])
        on_motorway = lowest[self.junction[edges]] == MOTORWAY_LEVEL  # where roads part slowly, and are seen from afar
        self.table["bearing"][edges] = np.round(np.where(kinked | on_motorway, far, near)) % 360
        middle, middle_m = _look_along(roads, start, onward, _MIDDLE_M)
        self.table["sights"][edges] = self.table["bearing"][edges, None]
        is_plain = np.flatnonzero(~kinked & ~on_motorway & (middle_m > _NEAR_M))
        self.table["sights"][is_plain, 1] = np.round(middle[is_plain]) % 360
        return far

    def _join_carriageways(self, far: Array) -> None:
        table, heading = self.table, self.table["bearing"]
        is_carriageway = ~table["ring"] & ((table["level"] > MOTORWAY_LEVEL) | table["link"])
        is_carriageway &= self.degree[self.junction] > 2
        out, back = self._beside(np.flatnonzero(is_carriageway & table["outward"] & ~table["inward"]))
        alike = is_carriageway[back] & table["inward"][back] & ~table["outward"][back]
        alike &= table["family"][out] == table["family"][back]
        alike &= (table["family"][out] != 0) | (table["level"][out] == table["level"][back])
        out, back = out[alike], back[alike]

        gap = turn_angle(heading[out], heading[back])
        middle = (heading[out] + gap // 2) % 360
        junction = self.junction[out]
        stem = self.members[self.first[junction, None] + np.arange(3)].sum(axis=1) - out - back
        stem = np.where(self.degree[junction] == 3, stem, out)
        splits = table["inward"][stem] & table["outward"][stem] & (np.abs(gap) < _SPLIT_DEGREES)
        splits &= np.abs(turn_angle(heading[stem] + 180, middle)) < _SKEW_DEGREES
        parallel = (np.abs(turn_angle(far[out], far[back])) < _PARALLEL_DEGREES) & (np.abs(gap) < _SPLIT_DEGREES)

        pairs = np.flatnonzero(splits | parallel)
        pairs = pairs[np.argsort(np.abs(gap[pairs]))]
        for side in (out, back):  # an arm keeps only its nearest partner
            pairs = pairs[np.sort(np.unique(side[pairs], return_index=True)[1])]
        table["partner"][out[pairs]], table["partner"][back[pairs]] = back[pairs], out[pairs]
        heading[out[pairs]] = heading[back[pairs]] = middle[pairs]


def _find(ids: Array, wanted: Array) -> Array:
    """The index of each wanted id, or -1."""
    by_id = np.argsort(ids)
    found = positions(ids[by_id], wanted)
    return np.where(found >= 0, by_id[found], -1)


def _is_exit(tags: Tags) -> bool:
    return tags.get("highway") in ROAD_LEVELS and tags.get("service") not in _NO_EXITS


def _open_arms(roads: Roads, names: Array, is_exit: Array) -> Array:
    edges = np.arange(len(roads.head))
    segment, arms = segment_of(edges), np.zeros(len(edges), ARM)
    arms[list(NAME.names or ())] = names.take(roads.street[segment])
    arms["level"] = roads.level[segment]
    for field, flag in (("link", LINK_ROAD), ("ring", ROUNDABOUT), ("ferry", FERRY), ("local", LOCAL)):
        arms[field] = np.repeat(roads.flags & flag != 0, 2)
    arms["outward"], arms["inward"] = roads.is_open, roads.is_open[reverse(edges)]
    arms["exit"] = arms["outward"] & ~arms["ring"] & is_exit[segment]
    return arms


def _closed_arms(extract: Extract, roads: Roads, node_id: Array, is_exit: Array) -> tuple[Array, Array]:
    """An ARM for each closed road at a junction, and that junction."""
    way, tail, head = closed_pieces(extract, is_among(extract.way_id, roads.osm_way))
    tag_set, node, towards = np.tile(extract.way_tags[way], 2), np.append(tail, head), np.append(head, tail)
    found = _find(node_id, extract.node_id[node])
    at = np.flatnonzero(found >= 0)
    tags = [extract.tag_sets[i] for i in tag_set[at].tolist()]
    arms = np.zeros(len(at), ARM)
    lat, lon, start = extract.node_lat, extract.node_lon, node[at]
    # An arm runs on through the later pieces of its way, or the earlier ones if it runs backwards.
    piece, onward = at.copy(), np.where(at < len(way), 1, -1)
    arms["sights"][:, 1] = bearing(lat[start], lon[start], lat[towards[at]], lon[towards[at]])
    for _ in range(3):
        end, following = towards[piece], np.clip(piece + onward, 0, len(node) - 1)
        goes_on = (node[following] == end) & (towards[following] != node[piece])
        piece = np.where(goes_on & (distance_m(lat[start], lon[start], lat[end], lon[end]) < _NEAR_M), following, piece)
    arms["bearing"] = arms["sights"][:, 0] = bearing(lat[start], lon[start], lat[towards[piece]], lon[towards[piece]])
    arms["level"] = [ROAD_LEVELS.get(road["highway"], SERVICE_LEVEL) for road in tags]
    is_entry = (at >= len(way)) & np.array([road.get("oneway") == "yes" for road in tags], np.bool_)
    arms["exit"] = is_exit[tag_set[at]] & ~is_entry
    return arms, found[at]


def _look_along(roads: Roads, start: tuple[Array, Array], onward: Array, reach_m: float) -> tuple[Array, Array]:
    """For each edge, the bearing and distance from its `start` to the point `reach_m` along it and those `onward`."""
    edges = np.arange(len(roads.head))
    edge, left_m, going = edges.copy(), np.full(len(edges), reach_m), edges
    for _ in range(4):
        going = going[(left_m[going] > roads.edge_m[edge[going]]) & (onward[edge[going]] >= 0)]
        left_m[going] -= roads.edge_m[edge[going]]
        edge[going] = onward[edge[going]]
    stop = _points_along(roads, edge, left_m)
    return bearing(*start, *stop), distance_m(*start, *stop)


def _points_along(roads: Roads, edges: Array, metres: Array) -> tuple[Array, Array]:
    """The lat and lon, by laying all the segments out on one line with gaps between."""
    begins_m = np.cumsum(roads.length_m + 1) - roads.length_m
    laid_m = roads.along_m + np.repeat(begins_m, np.diff(roads.first_point))
    length_m = roads.edge_m[edges]
    metres = np.minimum(metres, length_m)
    at_m = begins_m[segment_of(edges)] + np.where(is_backward(edges), length_m - metres, metres)
    return np.interp(at_m, laid_m, roads.lat), np.interp(at_m, laid_m, roads.lon)
