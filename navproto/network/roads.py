"""Ways cut into segments: stretches with one set of tags and nothing to decide along them.

Each segment is two edges, one for each direction.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array, offsets, positions, runs
from ..base.geo import Box, bearing, distance_m
from ..errors import InputError
from ..kernels.roads.edges import is_backward, reverse, segment_of
from ..osm.extract import Extract, Tags
from ..osm.features import names_in
from ..osm.profile import LOCAL, ROAD_CLASSES, Access, read_node, read_road
from ..osm.region import Region, region_at

# A bearing is taken over this much road, so that a kink at the junction does not decide it.
_BEARING_M = 15.0
_LEVELS = np.array([road_class.level for road_class in ROAD_CLASSES.values()], np.int8)


@dataclass(frozen=True)
class Roads:
    # By point. Segment s has the points first_point[s]:first_point[s + 1].
    lat: Array
    lon: Array
    osm_node: Array
    along_m: Array
    # By segment. `streets[street[s]]` is [ref, name, other names...]; street 0 has neither.
    first_point: Array
    osm_way: Array
    road_class: Array
    flags: Array
    street: Array
    streets: list[list[str]]
    # By edge: the junction it leads to, its speed (0 where cars may not), and at its end the wait at a gate
    # and whether a signal faces it.
    head: Array
    kmh: Array
    delay_s: Array
    signal: Array
    # By edge: the direction in which it sets off; NaN if it has no length.
    bearing: Array
    # By junction. The edges that start at j are leaving[first_leaving[j]:first_leaving[j + 1]].
    first_leaving: Array
    leaving: Array
    barrier: Array
    region: Region

    @cached_property
    def length_m(self) -> Array:
        """By segment."""
        lengths: Array = self.along_m[self.first_point[1:] - 1]
        return lengths

    @cached_property
    def edge_m(self) -> Array:
        """By edge."""
        return np.repeat(self.length_m, 2)

    @cached_property
    def level(self) -> Array:
        """By segment; 0 is a motorway."""
        levels: Array = _LEVELS[self.road_class]
        return levels

    @cached_property
    def seconds(self) -> Array:
        """By edge, at the stored speeds; infinite where cars may not."""
        metres = self.edge_m
        seconds: Array = np.divide(3.6 * metres, self.kmh, out=np.full(len(metres), np.inf), where=self.kmh > 0)
        return seconds

    @cached_property
    def bounds(self) -> Box:
        return float(self.lon.min()), float(self.lat.min()), float(self.lon.max()), float(self.lat.max())

    @cached_property
    def degree(self) -> Array:
        """By junction: how many segments meet there."""
        return np.diff(self.first_leaving)

    def start_point(self, edge: int) -> int:
        segment = segment_of(edge)
        point: int = self.first_point.item(segment + 1) - 1 if is_backward(edge) else self.first_point.item(segment)
        return point

    def edges_leaving(self, junction: int) -> list[int]:
        """Drivable or not."""
        edges: list[int] = self.leaving[self.first_leaving[junction] : self.first_leaving[junction + 1]].tolist()
        return edges

    def street_name(self, street: int) -> str:
        """The name, or failing that the road number, or ""."""
        ref, *names = self.streets[street]
        return names[0] if names else ref.replace(";", " / ")

    def junctions_on(self, streets: list[int]) -> Array:
        """Rows of (lat, lon)."""
        segments = np.flatnonzero(np.isin(self.street, streets))
        points = np.concatenate([self.first_point[segments], self.first_point[segments + 1] - 1])
        return np.unique(np.column_stack([self.lat[points], self.lon[points]]), axis=0)

    def sample_points(self, spacing_m: float) -> tuple[Array, Array, Array]:
        """The lat, lon and street of every point, and of more between those over `spacing_m` apart."""
        counts = (np.maximum(np.diff(self.along_m, append=0), 0) // spacing_m).astype(np.int64) + 1
        point = np.repeat(np.arange(len(counts)), counts)
        share = runs(np.zeros_like(counts), counts) / counts[point]
        lat, lon = (axis[point] + share * np.diff(axis, append=0)[point] for axis in (self.lat, self.lon))
        return lat, lon, np.repeat(self.street, np.diff(self.first_point))[point]

    def points_of(self, edges: Array) -> tuple[Array, Array]:
        """The points of each edge in driving order, end to end, and where each edge's begin."""
        segments = segment_of(edges)
        start, stop = self.first_point[segments], self.first_point[segments + 1]
        # Counting up from a negated last point walks a segment backwards.
        signed_start = np.where(is_backward(edges), 1 - stop, start)
        return np.abs(runs(signed_start, stop - start)), offsets(stop - start)


def build_roads(extract: Extract) -> Roads:
    profiles = np.array([read_road(tags) for tags in extract.tag_sets], float).reshape(-1, 5)[extract.way_tags]
    node_rules = _node_rules(extract)
    way, node, first_point = _cut(extract, profiles[:, 2] + profiles[:, 3] > 0, node_rules)
    lat, lon, counts = extract.node_lat[node], extract.node_lon[node], np.diff(first_point)
    start, last = first_point[:-1], first_point[1:] - 1
    piece_m = np.concatenate([[0], distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])])
    piece_m[start] = 0
    travelled = np.cumsum(piece_m)
    along_m = travelled - np.repeat(travelled[start], counts)

    kmh, crossing_s = profiles[way, 2:4], profiles[way, 4]
    timed = np.flatnonzero(crossing_s)
    way_m = np.bincount(way, along_m[last])
    kmh[timed] = (kmh[timed] > 0) * np.maximum(3.6 * way_m[way[timed]] / crossing_s[timed], 1)[:, None]
    if len(extract.way_kmh):
        own_kmh = extract.way_kmh[way]
        kmh = np.where((kmh > 0) & (own_kmh > 0), own_kmh, kmh)

    junction_node, head = np.unique(np.column_stack([node[last], node[start]]).ravel(), return_inverse=True)
    access, degree = node_rules[junction_node, 0], np.bincount(head)
    flags = profiles[way, 1].astype(np.int32)
    behind_gate = ((access == Access.LOCAL) & (degree == 2))[head].reshape(-1, 2).any(axis=1)
    flags[behind_gate] |= LOCAL
    edges = np.arange(len(head))
    street_of_tags, streets = _streets(extract.tag_sets)
    return Roads(
        lat=lat,
        lon=lon,
        osm_node=extract.node_id[node],
        along_m=along_m,
        first_point=first_point,
        osm_way=extract.way_id[way],
        road_class=profiles[way, 0].astype(np.int8),
        flags=flags,
        street=street_of_tags[extract.way_tags[way]],
        streets=streets,
        head=head.astype(np.int32),
        kmh=kmh.ravel(),
        delay_s=node_rules[junction_node[head], 1],
        signal=node_rules[junction_node[head], 2 + is_backward(edges)] > 0,
        bearing=_bearings(lat, lon, travelled, start, last),
        first_leaving=offsets(degree),
        leaving=np.argsort(head[reverse(edges)], kind="stable").astype(np.int32),
        barrier=access == Access.CLOSED,
        region=region_at(float(np.median(lat)), float(np.median(lon))),
    )


def _node_rules(extract: Extract) -> Array:
    """A NodeRule a row, for every node."""
    rules = np.zeros((len(extract.node_id), 4), np.float32)
    rules[:, 0] = Access.OPEN
    tagged = positions(extract.node_id, np.array([node for node, _ in extract.node_tags], np.int64))
    for at, (_, tags) in zip(tagged.tolist(), extract.node_tags, strict=True):
        if at >= 0:
            rules[at] = read_node(tags)
    return rules


def _cut(extract: Extract, drivable: Array, node_rules: Array) -> tuple[Array, Array, Array]:
    """Each segment's way, its nodes end to end, and where each segment's begin.

    Ways are cut where they end, meet, or lack a node, and at signals and barriers.
    """
    way = np.repeat(np.arange(len(extract.way_id)), np.diff(extract.way_first))
    node = positions(extract.node_id, extract.way_nodes)
    tail, head = node[:-1], node[1:]
    is_piece = (way[:-1] == way[1:]) & (tail >= 0) & (head >= 0) & (tail != head) & drivable[way[:-1]]
    way, tail, head = way[:-1][is_piece], tail[is_piece], head[is_piece]
    if not len(way):
        raise InputError("The map has no roads that a car may drive. Choose another area or file.")
    is_cut = np.bincount(np.concatenate([tail, head]), minlength=len(node_rules)) != 2
    is_cut |= (node_rules[:, 0] != Access.OPEN) | node_rules[:, 1:].any(axis=1)
    continues = (way[1:] == way[:-1]) & (tail[1:] == head[:-1]) & ~is_cut[tail[1:]]
    starts = np.flatnonzero(np.concatenate([[True], ~continues]))
    pieces = np.diff(np.append(starts, len(way)))
    return way[starts], np.insert(head, starts, tail[starts]), offsets(pieces + 1)


def _bearings(lat: Array, lon: Array, travelled: Array, start: Array, last: Array) -> Array:
    ahead = np.minimum(np.searchsorted(travelled, travelled[start] + _BEARING_M), last)
    behind = np.maximum(np.searchsorted(travelled, travelled[last] - _BEARING_M) - 1, start)
    origin, towards = np.column_stack([start, last]).ravel(), np.column_stack([ahead, behind]).ravel()
    degrees: Array = bearing(lat[origin], lon[origin], lat[towards], lon[towards]).astype(np.float32)
    degrees[travelled[origin] == travelled[towards]] = np.nan
    return degrees


def _streets(tag_sets: list[Tags]) -> tuple[Array, list[list[str]]]:
    numbers: dict[tuple[str, ...], int] = {("",): 0}
    street = [numbers.setdefault((tags.get("ref", "").strip(), *names_in(tags)), len(numbers)) for tags in tag_sets]
    return np.array(street, np.int32), [list(names) for names in numbers]
