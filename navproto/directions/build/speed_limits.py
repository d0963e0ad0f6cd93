"""Reading the speed limits that a driver is shown."""

import dataclasses

import numpy as np

from ...base.arrays import Array
from ...network.network import Network
from ...osm.extract import Extract, Tags
from ...profiles.access import DIRECTIONS
from ...profiles.conditions import Schedule, cases_of
from ...profiles.maxspeed import signed_limit
from ...profiles.profile import Profile
from ...profiles.ways import SLOW_BY_DESIGN
from ..speed_limits import SpeedLimits

Limits = tuple[tuple[float, int], ...]


def read_speed_limits(profile: Profile, extract: Extract, network: Network) -> SpeedLimits:
    none = dataclasses.replace(network.timed.timetable, hours=[], cases=[])
    unread = SpeedLimits(np.zeros(len(network.roads.head), np.int32), [], none)
    return with_speed_limits(unread, profile, extract.tag_sets, slice(None), network.roads.tag_set)


def with_speed_limits(
    others: SpeedLimits, profile: Profile, tag_sets: list[Tags], segments: Array | slice, tag_set: Array
) -> SpeedLimits:
    """With those of some segments read anew. `tag_set` says which tags each of them has."""
    rules: dict[Schedule, int] = {}
    kinds: dict[Limits, int] = {}
    known: dict[tuple[tuple[str, str], ...], list[int]] = {}
    table = others.timetable

    def limits(tags: Tags, direction: str) -> Limits:
        if not profile.manner.reads_lanes:
            return ((0.0, -1),)
        # A town's general limit says nothing of its car parks.
        cases, by_zone = cases_of(profile, tags), tags.get("highway") not in SLOW_BY_DESIGN
        kmh = [round(signed_limit(case, profile.maxspeed_keys, direction, by_zone=by_zone), 2) for case in cases.tags]
        if len(set(kmh)) == 1:
            return ((kmh[0], -1),)
        schedules = {limit: cases.schedule([other == limit for other in kmh]) for limit in kmh}
        return tuple(
            (limit, rules.setdefault(when, len(table.hours) + len(rules))) for limit, when in schedules.items()
        )

    def both_ways(tags: Tags) -> list[int]:
        own = tuple(tag for tag in tags.items() if "maxspeed" in tag[0] or tag[0] in ("highway", "zone:traffic"))
        if own not in known:
            known[own] = [kinds.setdefault(limits(dict(own), direction), len(kinds)) for direction in DIRECTIONS]
        return known[own]

    kind = others.kind.reshape(-1, 2).copy()
    kind[segments] = len(others.kinds) + np.array(list(map(both_ways, tag_sets)), np.int32)[tag_set]
    hours, cases = [list(when.hours) for when in rules], [list(when.cases) for when in rules]
    timetable = dataclasses.replace(table, hours=table.hours + hours, cases=table.cases + cases)
    return SpeedLimits(kind.ravel(), others.kinds + list(map(list, kinds)), timetable)
