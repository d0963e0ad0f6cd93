"""Ways cut into segments: stretches with one set of tags and nothing to decide along them.

Each segment is two edges, one for each direction.
"""

import zlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Array, offsets, runs
from ..base.geo import Box
from ..kernels.roads.edges import is_backward, reverse, segment_of
from ..kernels.roads.points import start_point
from ..osm.highways import CLASS_NAMES, ROAD_LEVELS
from ..osm.region import Region
from ..profiles.access import Access
from ..profiles.flags import FERRY, FREE_BACKWARD, FREE_FORWARD, KEEP_LEFT, KEEP_RIGHT, TOLL
from ..profiles.manner import Manner

# By `road_class`.
LEVELS = np.array(list(ROAD_LEVELS.values()), np.int8)


@dataclass(frozen=True)
class Roads:
    # By point. Segment s has the points first_point[s]:first_point[s + 1].
    lat: Array
    lon: Array
    osm_node: Array
    along_m: Array
    # By segment. `streets[street[s]]` is [ref, name, other names...]; street 0 has neither.
    # `in_source` is its place in the order of the Extract's ways.
    # `tag_set` is the number of its way's tags in the part of the Extract that the profile reads.
    first_point: Array
    osm_way: Array
    in_source: Array
    tag_set: Array
    road_class: Array
    # By set of tags, what a way that is no road is, such as "footway". It is empty for a mode that uses no paths.
    path_kinds: list[str]
    flags: Array
    street: Array
    streets: list[list[str]]
    # `cautions[caution[s]]` are its warnings, as profiles/cautions.py words them; number 0 has none.
    caution: Array
    cautions: list[list[str]]
    # By edge: the junction it leads to, its Access, its speed (0 unless it `is_open`), its limit (0 if unknown),
    # and at its end the wait at a gate and whether a signal faces it.
    # Where rules depend on the time, access and speed are the best of any hour.
    head: Array
    access: Array
    kmh: Array
    limit_kmh: Array
    delay_s: Array
    signal: Array
    # By edge: the direction in which it sets off; NaN if it has no length.
    bearing: Array
    # By junction. The edges that start at j are leaving[first_leaving[j]:first_leaving[j + 1]].
    # `gate` is the Access through it.
    first_leaving: Array
    leaving: Array
    gate: Array
    region: Region
    manner: Manner
    # By edge: how many times its seconds it counts when routes are chosen. It is empty if each counts once.
    cost_factor: Array
    # By edge: its Riding. It is empty unless the mode is the bicycle.
    riding: Array

    @cached_property
    def length_m(self) -> Array:
        """By segment."""
        lengths: Array = self.along_m[self.first_point[1:] - 1]
        return lengths

    @cached_property
    def edge_m(self) -> Array:
        """By edge."""
        return np.repeat(self.length_m, 2)

    @property
    def tail(self) -> Array:
        """By edge: the junction that it leaves. It is not kept, since only builders need it whole."""
        tail: Array = self.head[reverse(np.arange(len(self.head)))]
        return tail

    @cached_property
    def is_open(self) -> Array:
        """By edge: whether the profile may use it at some hour."""
        is_open: Array = self.access > Access.CLOSED
        return is_open

    @cached_property
    def is_there(self) -> Array:
        """By segment: whether it is open either way. One that is not is kept for vehicles of other sizes."""
        is_there: Array = self.is_open[::2] | self.is_open[1::2]
        return is_there

    @cached_property
    def numbering(self) -> int:
        """A checksum that changes when the same segments lie in another order."""
        return zlib.crc32(self.head.tobytes())

    @cached_property
    def level(self) -> Array:
        """By segment; 0 is a motorway."""
        levels: Array = LEVELS[self.road_class]
        return levels

    @cached_property
    def seconds(self) -> Array:
        """By edge, at the stored speeds; infinite where closed."""
        return self.seconds_at(self.kmh)

    def seconds_at(self, kmh: Array) -> Array:
        seconds: Array = np.divide(3.6 * self.edge_m, kmh, out=np.full(len(kmh), np.inf), where=kmh > 0)
        return seconds

    @property
    def is_weighted(self) -> bool:
        """Whether comfort counts as well as time, so that the best route may not be the fastest."""
        return len(self.cost_factor) > 0

    def weighted(self, by_edge: Array) -> Array:
        """Seconds, or a rate on them, as they count when routes are chosen."""
        return by_edge * self.cost_factor if self.is_weighted else by_edge

    @cached_property
    def barrier(self) -> Array:
        """By junction: whether it is closed at every hour."""
        closed: Array = self.gate == Access.CLOSED
        return closed

    @cached_property
    def edge_flags(self) -> Array:
        """By edge: its segment's flags, less a toll that only the other direction pays. A timed toll counts."""
        is_free = self.flags[:, None] & np.array([FREE_FORWARD, FREE_BACKWARD]) != 0
        flags: Array = np.where(is_free, self.flags[:, None] & ~TOLL, self.flags[:, None]).ravel()
        return flags

    @cached_property
    def is_ferry(self) -> Array:
        """By edge."""
        return np.repeat(self.flags & FERRY != 0, 2)

    @cached_property
    def has_ferry(self) -> bool:
        return bool(self.is_ferry.any())

    @cached_property
    def keeps_left(self) -> Array:
        """By segment."""
        left: Array = self.flags & KEEP_RIGHT == 0 if self.region.drives_left else self.flags & KEEP_LEFT != 0
        return left

    @cached_property
    def bounds(self) -> Box:
        return float(self.lon.min()), float(self.lat.min()), float(self.lon.max()), float(self.lat.max())

    @cached_property
    def degree(self) -> Array:
        """By junction: how many segments meet there."""
        return np.diff(self.first_leaving)

    def start_point(self, edge: int) -> int:
        return start_point(self.first_point, edge)

    def edges_leaving(self, junction: int) -> list[int]:
        """Drivable or not."""
        edges: list[int] = self.leaving[
            self.first_leaving.item(junction) : self.first_leaving.item(junction + 1)
        ].tolist()
        return edges

    def highway(self, segment: int) -> str:
        """Its class of road, or its kind of path."""
        kind = self.path_kinds[self.tag_set.item(segment)] if self.path_kinds else ""
        return kind or CLASS_NAMES[self.road_class.item(segment)]

    def street_name(self, street: int) -> str:
        """The name, or failing that the road number, or ""."""
        ref, *names = self.streets[street]
        return names[0] if names else ref.replace(";", " / ")

    def segments_on(self, streets: Collection[int]) -> Array:
        # Comparing with each of a few streets is several times quicker than the table that NumPy would choose.
        return np.flatnonzero(np.isin(self.street, np.fromiter(streets, self.street.dtype), kind="sort"))

    def junctions_on(self, streets: list[int]) -> Array:
        """Rows of (lat, lon)."""
        segments = self.segments_on(streets)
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
