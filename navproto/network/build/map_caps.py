"""The rules of a map that depend on the time, as caps on its edges, gates and turns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import positions
from ...kernels.roads.edges import backward_edge, forward_edge
from ...osm.extract import Extract
from ...profiles.barriers import read_node, with_opening_hours
from ...profiles.conditions import Cases, Schedule, cases_of
from ...profiles.profile import Profile
from ...profiles.ways import read_road, tolls
from ..roads import Roads
from ..timed.caps import TimedCaps
from .bans import Bans, Edges
from .subdivisions import subdivisions_of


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
    # Where the map lies, as in `Timetable`. It is looked up only if a rule names public holidays.
    subdivisions: list[str]


def caps_from(rows: Iterable[tuple[int, int, float]]) -> TimedCaps:
    rule, at, most = np.array(list(rows), float).reshape(-1, 3).T
    return TimedCaps(rule.astype(np.int32), at.astype(np.int32), most.copy())


def read_caps(profile: Profile, extract: Extract, roads: Roads, bans: Bans) -> MapCaps:
    users: dict[Schedule, set[tuple[str, int]]] = defaultdict(set)
    numbers: dict[Schedule, int] = {}

    def rule(schedule: Schedule, kind: str, element: int) -> int:
        users[schedule].add((kind, element))
        return numbers.setdefault(schedule, len(numbers))

    edge_access, edge_kmh, edge_free = [], [], []
    for segment, cases in _timed_segments(profile, extract, roads):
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
        for junction, cases in _timed_junctions(profile, extract, roads)
        for when, most in _below_best(cases, [read_node(profile, tags).access for tags in cases.tags])
    ]
    timed_bans = [(rule(when, "ban", i), edges) for i, (when, banned) in enumerate(bans.timed) for edges in banned]
    has_holidays = any("PH" in hours for schedule in numbers for hours in schedule.hours)
    return MapCaps(
        schedules=list(numbers),
        users=[users[schedule] for schedule in numbers],
        edge_access=caps_from(edge_access),
        edge_kmh=caps_from(edge_kmh),
        edge_free=caps_from(edge_free),
        gate_access=caps_from(gate_access),
        bans=timed_bans,
        subdivisions=subdivisions_of(roads, extract.features) if has_holidays else [],
    )


def _below_best(cases: Cases, values: Sequence[float]) -> Iterator[tuple[Schedule, float]]:
    """Each value but the highest, with when it holds."""
    for value in sorted(set(values))[:-1]:
        yield cases.schedule([other == value for other in values]), value


def _timed_segments(profile: Profile, extract: Extract, roads: Roads) -> Iterator[tuple[int, Cases]]:
    timed = {i: cases for i, tags in enumerate(extract.tag_sets) if (cases := cases_of(profile, tags)).hours}
    for segment in np.flatnonzero(np.isin(roads.tag_set, list(timed))).tolist():
        yield segment, timed[roads.tag_set.item(segment)]


def _timed_junctions(profile: Profile, extract: Extract, roads: Roads) -> Iterator[tuple[int, Cases]]:
    tagged = ((node, cases_of(profile, with_opening_hours(profile, tags))) for node, tags in extract.node_tags)
    timed = {node: cases for node, cases in tagged if cases.hours}
    ends = np.column_stack([roads.first_point[:-1], roads.first_point[1:] - 1]).ravel()
    junction_node = np.empty(len(roads.gate), np.int64)
    junction_node[roads.tail] = roads.osm_node[ends]
    for junction, cases in zip(positions(junction_node, np.array([*timed], np.int64)), timed.values(), strict=True):
        if junction >= 0:
            yield int(junction), cases
