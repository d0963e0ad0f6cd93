"""Reading the speed limits that a driver is shown."""

import dataclasses

import numpy as np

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
    rules: dict[Schedule, int] = {}
    kinds: dict[Limits, int] = {}
    known: dict[tuple[tuple[str, str], ...], list[int]] = {}

    def limits(tags: Tags, direction: str) -> Limits:
        if not profile.manner.reads_lanes:
            return ((0.0, -1),)
        # A town's general limit says nothing of its car parks.
        cases, by_zone = cases_of(profile, tags), tags.get("highway") not in SLOW_BY_DESIGN
        kmh = [round(signed_limit(case, profile.maxspeed_keys, direction, by_zone=by_zone), 2) for case in cases.tags]
        if len(set(kmh)) == 1:
            return ((kmh[0], -1),)
        schedules = {limit: cases.schedule([other == limit for other in kmh]) for limit in kmh}
        return tuple((limit, rules.setdefault(when, len(rules))) for limit, when in schedules.items())

    def both_ways(tags: Tags) -> list[int]:
        own = tuple(tag for tag in tags.items() if "maxspeed" in tag[0] or tag[0] in ("highway", "zone:traffic"))
        if own not in known:
            known[own] = [kinds.setdefault(limits(dict(own), direction), len(kinds)) for direction in DIRECTIONS]
        return known[own]

    kind = np.array(list(map(both_ways, extract.tag_sets)), np.int32)[network.roads.tag_set].ravel()
    hours, cases = [list(when.hours) for when in rules], [list(when.cases) for when in rules]
    timetable = dataclasses.replace(network.timed.timetable, hours=hours, cases=cases)
    return SpeedLimits(kind, list(map(list, kinds)), timetable)
