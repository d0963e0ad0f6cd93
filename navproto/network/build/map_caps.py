"""The rules of a map that depend on the time, as caps on its edges, gates and turns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ...base.arrays import positions
from ...kernels.roads.edges import backward_edge, forward_edge
from ...osm.extract import Extract, Tags
from ...profiles.barriers import read_node, with_opening_hours
from ...profiles.conditions import Cases, Schedule, cases_of
from ...profiles.profile import Profile
from ...profiles.sized import depends_on_size
from ...profiles.ways import read_road, tolls
from ..roads import Roads
from ..timed.caps import TimedCaps
from .alike import read_alike, read_nodes
from .bans import Bans, Edges

T = TypeVar("T")


class MapCaps(NamedTuple):
    """A rule is all that shares one schedule, and goes by its place in `schedules`.

    `users[rule]` are the ways, gates and restrictions that have it. `edge_free` is 0 while a toll is due.
    """

    schedules: list[Schedule]
    users: list[set[tuple[str, int]]]
    edge_access: TimedCaps
    edge_kmh: TimedCaps
    edge_free: TimedCaps
    gate_access: TimedCaps
    bans: list[tuple[int, Edges]]


def caps_from(rows: Iterable[tuple[int, int, float]]) -> TimedCaps:
    rule, at, most = np.array(list(rows), float).reshape(-1, 3).T
    return TimedCaps(rule.astype(np.int32), at.astype(np.int32), most.copy())


def read_caps(profile: Profile, extract: Extract, roads: Roads, bans: Bans) -> MapCaps:
    """Of all that does not depend on the vehicle's size."""

    def timed(tags: Tags) -> Cases | None:
        return cases if not depends_on_size(profile, tags) and (cases := cases_of(profile, tags)).hours else None

    ways = {i: cases for i, cases in enumerate(read_alike(timed, extract.tag_sets)) if cases}
    segments = np.flatnonzero(np.isin(roads.tag_set, list(ways))).tolist()
    gates = tagged_junctions(roads, read_nodes(lambda tags: timed(with_opening_hours(profile, tags)), extract))
    return caps_of(profile, roads, [(s, ways[roads.tag_set.item(s)]) for s in segments], gates.items(), bans.timed)


def caps_of(
    profile: Profile,
    roads: Roads,
    segments: Iterable[tuple[int, Cases]],
    gates: Iterable[tuple[int, Cases]],
    bans: list[tuple[Schedule, set[Edges]]],
) -> MapCaps:
    users: dict[Schedule, set[tuple[str, int]]] = defaultdict(set)
    numbers: dict[Schedule, int] = {}

    def rule(schedule: Schedule, kind: str, element: int) -> int:
        users[schedule].add((kind, element))
        return numbers.setdefault(schedule, len(numbers))

    edge_access, edge_kmh, edge_free = [], [], []
    for segment, cases in segments:
        way, readings = roads.osm_way.item(segment), [read_road(profile, tags) for tags in cases.tags]
        forward = forward_edge(segment), [(road.forward_access, road.forward_kmh) for road in readings]
        backward = backward_edge(segment), [(road.backward_access, road.backward_kmh) for road in readings]
        for (edge, states), due in zip((forward, backward), zip(*map(tolls, readings), strict=True), strict=True):
            is_free = [not toll for toll in due]
            edge_free += [(rule(when, "way", way), edge, most) for when, most in _below_best(cases, is_free)]
            access, kmh = zip(*states, strict=True)
            edge_access += [(rule(when, "way", way), edge, most) for when, most in _below_best(cases, access)]
            edge_kmh += [(rule(when, "way", way), edge, most) for when, most in _below_best(cases, kmh) if most]
    gate_access = [
        (rule(when, "gate", junction), junction, most)
        for junction, cases in gates
        for when, most in _below_best(cases, [read_node(profile, tags).access for tags in cases.tags])
    ]
    timed_bans = [(rule(when, "ban", i), edges) for i, (when, banned) in enumerate(bans) for edges in banned]
    return MapCaps(
        schedules=list(numbers),
        users=[users[schedule] for schedule in numbers],
        edge_access=caps_from(edge_access),
        edge_kmh=caps_from(edge_kmh),
        edge_free=caps_from(edge_free),
        gate_access=caps_from(gate_access),
        bans=timed_bans,
    )


def _below_best(cases: Cases, values: Sequence[float]) -> Iterator[tuple[Schedule, float]]:
    """Each value but the highest, with when it holds."""
    for value in sorted(set(values))[:-1]:
        yield cases.schedule([other == value for other in values]), value


def tagged_junctions(roads: Roads, by_node: dict[int, T]) -> dict[int, T]:
    """The same values by junction, for those OSM nodes that are one."""
    ends = np.column_stack([roads.first_point[:-1], roads.first_point[1:] - 1]).ravel()
    junction_node = np.empty(len(roads.gate), np.int64)
    junction_node[roads.tail] = roads.osm_node[ends]
    junctions = positions(junction_node, np.array([*by_node], np.int64)).tolist()
    return {junction: value for junction, value in zip(junctions, by_node.values(), strict=True) if junction >= 0}
