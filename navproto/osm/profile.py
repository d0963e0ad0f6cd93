"""The car profile: where a car may drive and how fast. docs/car-profile.md explains the figures."""

import re
from enum import IntEnum
from typing import NamedTuple

from .extract import Tags
from .maxspeed import parse_maxspeed


class RoadClass(NamedTuple):
    """`level` 0 is the most important. Cars average `pace` times the limit, or times `usual_kmh`."""

    level: int
    usual_kmh: float
    pace: float


ROAD_CLASSES = {
    "motorway": RoadClass(0, 110, 0.85),
    "motorway_link": RoadClass(0, 60, 0.8),
    "trunk": RoadClass(1, 90, 0.85),
    "trunk_link": RoadClass(1, 50, 0.8),
    "primary": RoadClass(2, 65, 0.85),
    "primary_link": RoadClass(2, 40, 0.8),
    "secondary": RoadClass(3, 60, 0.85),
    "secondary_link": RoadClass(3, 35, 0.8),
    "tertiary": RoadClass(4, 50, 0.8),
    "tertiary_link": RoadClass(4, 30, 0.8),
    "unclassified": RoadClass(5, 40, 0.7),
    "residential": RoadClass(5, 35, 0.7),
    "road": RoadClass(5, 30, 0.7),
    "living_street": RoadClass(6, 15, 0.7),
    "service": RoadClass(6, 20, 0.7),
    "ferry": RoadClass(5, 15, 0.8),
}
CLASS_NAMES = list(ROAD_CLASSES)

# The ways that an Extract keeps besides ROAD_CLASSES and ferries, by `highway` value.
# A driver sees these as roads, though they are closed to cars unless their tags say otherwise.
OTHER_ROADS = ("pedestrian", "track", "busway", "bus_guideway", "construction", "escape", "raceway")
# These are kept only if they have one of PATH_KEYS with a value other than "no": a name that addresses may
# use, or a rule that may let cars in.
PATHS = ("footway", "path", "cycleway", "bridleway", "steps")
PATH_KEYS = ("name", "motorcar", "motor_vehicle", "motorcar:conditional", "motor_vehicle:conditional")
# Ways with one of these `route` values carry cars, whatever their `highway`.
CROSSINGS = ("ferry", "shuttle_train")

# Bits of a road's `flags`. LOCAL roads serve a trip's ends only.
MOTORWAY, TOLL, FERRY, UNPAVED, TUNNEL, ROUNDABOUT, LINK_ROAD, LOCAL = (1 << bit for bit in range(8))

GATE_S = 10.0

# Most specific first.
CAR_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
SIZE_KEYS = ("maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical", "maxlength", "maxweight")
# An Extract keeps the tags of the nodes that have one of these keys.
NODE_KEYS = frozenset(
    {"highway", "barrier", "ford", *CAR_KEYS, *SIZE_KEYS, *(f"{key}:conditional" for key in CAR_KEYS)}
)


class Access(IntEnum):
    CLOSED = 0
    LOCAL = 1
    OPEN = 2


_ACCESS = (
    dict.fromkeys(["yes", "permissive", "designated", "public", "official"], Access.OPEN)
    | dict.fromkeys(["destination", "customers", "customer", "visitors", "discouraged"], Access.LOCAL)
    | dict.fromkeys(
        [
            "no",
            "private",
            "bus",
            "psv",
            "taxi",
            "delivery",
            "agricultural",
            "forestry",
            "emergency",
            "emergency_access",
            "military",
            "permit",
            "license",
            "restricted",
            "residents",
            "employees",
            "hov",
        ],
        Access.CLOSED,
    )
)
_ONEWAY = (
    dict.fromkeys(["yes", "true", "1"], (True, False))
    | dict.fromkeys(["-1", "reverse"], (False, True))
    | dict.fromkeys(["no", "false", "0", "alternating"], (True, True))
    | {"reversible": (False, False)}
)
_CLOSED_SERVICES = {"emergency_access", "bus", "busway", "private", "taxi_aisle", "taxi_rank"}
_UNPAVED = {
    "unpaved",
    "gravel",
    "fine_gravel",
    "compacted",
    "dirt",
    "earth",
    "ground",
    "grass",
    "mud",
    "sand",
    "pebblestone",
    "rock",
    "clay",
}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "toll_booth", "border_control"}
_OPENINGS = {"no", "entrance", "cattle_grid", "height_restrictor", "sally_port", "arch", "kerb"}
_UNPAVED_KMH = 30.0


class Road(NamedTuple):
    """A direction that cars may not drive has speed 0. `crossing_s` is a ferry's own time, or 0."""

    road_class: int
    flags: int
    forward_kmh: float
    backward_kmh: float
    crossing_s: float


class NodeRule(NamedTuple):
    """The signals are those that face cars arriving along and against the way."""

    access: Access
    gate_s: float
    forward_signal: bool
    backward_signal: bool


def is_road_class(tags: Tags) -> bool:
    """Whether the way is of a kind made for cars, whatever its access."""
    return tags.get("highway") in ROAD_CLASSES or tags.get("route") == "ferry"


def could_be_road(tags: Tags) -> bool:
    """Whether an Extract keeps the way."""
    kind = tags.get("highway")
    if kind in PATHS and any(tags.get(key, "no") != "no" for key in PATH_KEYS):
        return True
    return kind in ROAD_CLASSES or kind in OTHER_ROADS or tags.get("route") in CROSSINGS


def read_road(tags: Tags) -> Road:
    if not is_road_class(tags):
        return Road(0, 0, 0.0, 0.0, 0.0)
    kind = "ferry" if tags.get("route") == "ferry" else tags["highway"]
    flags = _flags(kind, tags)
    default = _default_access(kind, tags)
    speeds = []
    for direction, allowed in zip((":forward", ":backward"), _directions(kind, flags, tags), strict=True):
        access = _access(tags, default, direction) if allowed and tags.get("area") != "yes" else Access.CLOSED
        if access == Access.LOCAL or kind == "service":
            flags |= LOCAL
        speeds.append(_speed(ROAD_CLASSES[kind], flags, tags, direction) if access else 0.0)
    clock = re.fullmatch(r"(?:([0-9]{1,2}):)?([0-9]{1,3})(?::[0-9]{2})?", tags.get("duration", ""))
    crossing_s = 3600 * int(clock[1] or 0) + 60 * int(clock[2]) if clock and kind == "ferry" else 0
    return Road(CLASS_NAMES.index(kind), flags, speeds[0], speeds[1], crossing_s)


def read_node(tags: Tags) -> NodeRule:
    barrier = tags.get("barrier", "no")
    passable = (barrier in _GATES or barrier in _OPENINGS) and tags.get("locked") != "yes"
    # On a crossing, the access tags are those of the path that crosses.
    crossing = barrier == "no" and ("highway" in tags or "railway" in tags)
    access = Access.OPEN if crossing else _access(tags, Access.OPEN if passable else Access.CLOSED)
    gate_s = GATE_S if barrier in _GATES else 0.0
    signal = tags.get("highway") == "traffic_signals"
    facing = tags.get("traffic_signals:direction")
    return NodeRule(access, gate_s, signal and facing != "backward", signal and facing != "forward")


def values_of(text: str) -> list[str]:
    return [value.strip().lower() for value in text.split(";")]


def _access(tags: Tags, default: Access, direction: str = "") -> Access:
    for key in CAR_KEYS:
        text = tags.get(key + direction) or tags.get(key)
        if text and (known := [_ACCESS[value] for value in values_of(text) if value in _ACCESS]):
            return max(known)
    return default


def _default_access(kind: str, tags: Tags) -> Access:
    for_people = kind == "ferry" and ("foot" in tags or "bicycle" in tags or tags.get("ferry") == "footway")
    for_buses = "only" in (tags.get("bus"), tags.get("psv"))
    return Access.CLOSED if for_people or for_buses or tags.get("service") in _CLOSED_SERVICES else Access.OPEN


def _directions(kind: str, flags: int, tags: Tags) -> tuple[bool, bool]:
    for key in ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"):
        if known := [_ONEWAY[value] for value in values_of(tags.get(key, "")) if value in _ONEWAY]:
            return all(both[0] for both in known), all(both[1] for both in known)
    return True, not (kind.startswith("motorway") or flags & ROUNDABOUT)


def _flags(kind: str, tags: Tags) -> int:
    return (
        MOTORWAY * kind.startswith("motorway")
        | TOLL * (tags.get("toll:motorcar", tags.get("toll")) == "yes")
        | FERRY * (kind == "ferry")
        | UNPAVED * (tags.get("surface") in _UNPAVED)
        | TUNNEL * (tags.get("tunnel", "no") not in ("no", "building_passage"))
        | ROUNDABOUT * (tags.get("junction") in ("roundabout", "circular"))
        | LINK_ROAD * kind.endswith("_link")
    )


def _speed(road_class: RoadClass, flags: int, tags: Tags, direction: str) -> float:
    limit = parse_maxspeed(tags.get("maxspeed" + direction, "")) or parse_maxspeed(tags.get("maxspeed", ""))
    kmh = road_class.pace * (limit or road_class.usual_kmh)
    return min(kmh, _UNPAVED_KMH) if flags & UNPAVED else kmh
