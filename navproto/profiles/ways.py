"""What a way's tags mean for a profile: its class, flags, access and speed."""

import math
import re
from typing import NamedTuple

from ..base.riding import Riding
from ..osm.barrier_lines import ROADBLOCKS
from ..osm.extract import Tags
from ..osm.highways import CLASS_NAMES, CROSSINGS, OTHER_ROADS, ROAD_LEVELS, is_main_road, is_road_class
from .access import DIRECTIONS, Access
from .barriers import read_node
from .cautions import is_ford
from .flags import (
    BRIDGE,
    EXPRESSWAY,
    FERRY,
    FREE_BACKWARD,
    FREE_FORWARD,
    INDOORS,
    KEEP_LEFT,
    KEEP_RIGHT,
    LINK_ROAD,
    LOCAL,
    MOTORWAY,
    PATH,
    PRIVATE,
    ROUNDABOUT,
    TOLL,
    TUNNEL,
    UNPAVED,
)
from .maxspeed import implied_limit, posted_limit
from .profile import Profile
from .way_access import other_way_access, road_access

UNPAVED_SURFACES = {
    "unpaved", "gravel", "fine_gravel", "compacted", "dirt", "earth", "ground", "grass", "mud", "sand", "pebblestone",
    "rock", "clay", "laterite",
}  # fmt: skip
SLOW_BY_DESIGN = ("service", "living_street")


class Road(NamedTuple):
    """A direction whose access is CLOSED has no speed, and one may have no known limit. Either is then 0.

    `crossing_s` is a ferry's own time, or 0. The factors are the profile's `cost_factor`.
    """

    road_class: int
    flags: int
    crossing_s: float
    forward_kmh: float
    backward_kmh: float
    forward_access: Access
    backward_access: Access
    forward_limit: float
    backward_limit: float
    forward_factor: float = 1.0
    backward_factor: float = 1.0
    forward_riding: Riding = Riding.NONE
    backward_riding: Riding = Riding.NONE


def read_road(profile: Profile, tags: Tags) -> Road:
    """By the plain tags alone."""
    if profile.own_reading:
        return profile.own_reading(tags)
    kind = _class_name(profile, tags)
    flags = _flags(profile, kind, tags) & ~profile.ignored_flags
    read_access = road_access if is_road_class(tags) else other_way_access
    both, most = read_access(profile, tags, bool(flags & (MOTORWAY | ROUNDABOUT))), _past_obstacles(profile, tags)
    forward, backward = (min(access, most) for access in both)
    forward_limit, backward_limit = (_limit(profile, kind, tags, direction) for direction in DIRECTIONS)
    return Road(
        road_class=CLASS_NAMES.index(kind),
        flags=flags | _access_flags(forward, backward),
        crossing_s=_duration_s(tags.get("duration", "")) if kind == "ferry" else 0,
        forward_kmh=_speed(profile, kind, tags, forward_limit) if forward else 0.0,
        backward_kmh=_speed(profile, kind, tags, backward_limit) if backward else 0.0,
        forward_access=forward,
        backward_access=backward,
        forward_limit=forward_limit,
        backward_limit=backward_limit,
        forward_factor=profile.cost_factor(tags, DIRECTIONS[0]) if profile.cost_factor else 1.0,
        backward_factor=profile.cost_factor(tags, DIRECTIONS[1]) if profile.cost_factor else 1.0,
    )


def with_access(road: Road, forward: Access, backward: Access) -> Road:
    flags = road.flags & ~(LOCAL | PRIVATE) | _access_flags(forward, backward)
    return road._replace(flags=flags, forward_access=forward, backward_access=backward)


def at_best(cases: list[Road]) -> Road:
    """A road whose tags depend on the time, as open and as fast as it ever is, and with any toll that it ever has.

    Its limits are the first case's.
    """
    if len(cases) == 1:
        return cases[0]
    best = Road(*map(max, zip(*cases, strict=True)))
    flags = cases[0].flags & ~(LOCAL | PRIVATE | TOLL | FREE_FORWARD | FREE_BACKWARD)
    flags |= _access_flags(best.forward_access, best.backward_access)
    flags |= _toll_flags(*map(any, zip(*map(tolls, cases), strict=True)))
    return best._replace(flags=flags, forward_limit=cases[0].forward_limit, backward_limit=cases[0].backward_limit)


def tolls(road: Road) -> tuple[bool, bool]:
    """Along and against the way."""
    return road.flags & (TOLL | FREE_FORWARD) == TOLL, road.flags & (TOLL | FREE_BACKWARD) == TOLL


def _past_obstacles(profile: Profile, tags: Tags) -> Access:
    """The most that a ford or a barrier on the way itself allows. A main road's fords are built for its traffic."""
    if is_main_road(tags):
        return Access.OPEN
    most = read_node(profile, tags).access if tags.get("barrier") in ROADBLOCKS else Access.OPEN
    return min(most, Access.SERVICE) if is_ford(tags) else most


def _class_name(profile: Profile, tags: Tags) -> str:
    if tags.get("route") in CROSSINGS:
        return "ferry"
    kind = tags.get("highway", "")
    if kind in ROAD_LEVELS:
        return kind
    return profile.class_of_other_way.get(kind, profile.fallback_class)


def _flags(profile: Profile, kind: str, tags: Tags) -> int:
    is_rough_track = tags.get("highway") == "track" and "surface" not in tags and tags.get("tracktype") != "grade1"
    return (
        MOTORWAY * kind.startswith("motorway")
        | EXPRESSWAY * (kind.startswith("motorway") or tags.get("motorroad") == "yes")
        | _toll_flags(*(_has_toll(profile, tags, direction) for direction in DIRECTIONS))
        | FERRY * (kind == "ferry")
        | UNPAVED * (tags.get("surface") in UNPAVED_SURFACES or is_rough_track)
        | TUNNEL * (tags.get("tunnel", "no") not in ("no", "building_passage"))
        | INDOORS * (profile.uses_paths and is_indoors(tags))
        | PATH * (profile.uses_paths and not is_road_class(tags) and tags.get("highway") not in OTHER_ROADS)
        | BRIDGE * (tags.get("bridge", "no") != "no")
        | ROUNDABOUT * (tags.get("junction") in ("roundabout", "circular"))
        | LINK_ROAD * kind.endswith("_link")
        | KEEP_LEFT * (tags.get("driving_side") == "left")
        | KEEP_RIGHT * (tags.get("driving_side") == "right")
    )


def is_indoors(tags: Tags) -> bool:
    is_below_ground = tags.get("level", "").startswith("-") or tags.get("location") == "underground"
    return is_below_ground or tags.get("indoor", "no") != "no" or tags.get("highway") in ("corridor", "elevator")


def _toll_flags(forward: bool, backward: bool) -> int:
    return TOLL * (forward or backward) | FREE_FORWARD * (backward > forward) | FREE_BACKWARD * (forward > backward)


def _access_flags(forward: Access, backward: Access) -> int:
    best = max(forward, backward)
    return LOCAL * (best < Access.OPEN) | PRIVATE * (best == Access.PRIVATE)


def _has_toll(profile: Profile, tags: Tags, direction: str) -> bool:
    for key in profile.toll_keys:
        if value := tags.get(key + direction) or tags.get(key):
            return value == "yes"
    return False


def _limit(profile: Profile, kind: str, tags: Tags, direction: str) -> float:
    if posted := posted_limit(tags, profile.maxspeed_keys, direction):
        return posted
    implied = implied_limit(tags) or 0.0
    # A town's general limit says nothing of its car parks.
    return 0.0 if kind in SLOW_BY_DESIGN and implied > profile.speeds[kind].usual_kmh else implied


def _speed(profile: Profile, kind: str, tags: Tags, limit: float) -> float:
    speed = profile.speeds[kind]
    return min(speed.pace * (limit or speed.usual_kmh), profile.top_kmh, surface_cap_kmh(profile, tags))


def surface_cap_kmh(profile: Profile, tags: Tags) -> float:
    """Infinite on a smooth way."""
    caps = (table.get(tags[key], math.inf) for key, table in profile.rough_kmh.items() if key in tags)
    return min(caps, default=math.inf)


def _duration_s(text: str) -> int:
    """Of minutes, hh:mm, hh:mm:ss, or ISO 8601 such as PT1H30M; 0 if it is none of them."""
    number = "([0-9]{1,4})"
    if iso := re.fullmatch(f"P(?:{number}D)?T?(?:{number}H)?(?:{number}M)?(?:{number}S)?", text.strip().upper()):
        days, hours, minutes, seconds = (int(part or 0) for part in iso.groups())
    elif clock := re.fullmatch(f"(?:{number}:)?{number}(?::{number})?(?: ?min)?", text.strip()):
        days, hours, minutes, seconds = (0, *(int(part or 0) for part in clock.groups()))
    else:
        return 0
    return 60 * (60 * (24 * days + hours) + minutes) + seconds
