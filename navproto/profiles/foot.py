"""The walker: an adult with no pram or wheelchair, on the level. docs/reference/modes.md has its rules."""

import dataclasses

from ..osm.extract import Tags
from ..osm.highways import CLASS_NAMES, is_main_road, kind_of_way
from ..osm.squares import SQUARE_KINDS
from .access import Access
from .car import CAR
from .flags import BRIDGE, EXPRESSWAY, FERRY, INDOORS, LINK_ROAD, ROUNDABOUT, TUNNEL
from .manner import WALKING
from .profile import NO_TURN_COSTS, Barriers, OtherWay, Profile, Speed
from .ways import Road, is_indoors, read_road

_KEYS = ("foot", "access")
_KMH = 5.0
_MADE_FOR_WALKING = ("footway", "path", "pedestrian", "steps", "track", "corridor", "elevator", "platform", "pier")
_SCRAMBLES = ("demanding_mountain_hiking", "alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking")
_SIDEWALK_KEYS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")
_ONEWAY_OF_ESCALATOR = {"forward": "yes", "backward": "-1"}
# How many times its seconds a way counts: a road whose pavements are ways of their own, a main road that has none,
# and a way through a building, which may be shut.
_BESIDE_A_PAVEMENT, _IN_TRAFFIC, _THROUGH_A_BUILDING = 1.25, 1.5, 1.25


def _cost_factor(tags: Tags, _direction: str) -> float:
    sidewalks = {tags[key] for key in _SIDEWALK_KEYS if key in tags}
    if is_indoors(tags):
        return _THROUGH_A_BUILDING
    if sidewalks & {"yes", "both", "left", "right"}:
        return 1.0
    if "separate" in sidewalks:
        return _BESIDE_A_PAVEMENT
    has_none = bool(sidewalks & {"no", "none"}) or tags.get("highway", "").startswith("trunk")
    return _IN_TRAFFIC if has_none and is_main_road(tags) else 1.0


_WALKER = Profile(
    name="foot",
    uses_paths=True,
    node_keys=frozenset(),
    vehicles=("foot",),
    access_keys=_KEYS,
    own_access_values={"official": Access.OPEN, "use_sidepath": Access.CLOSED},
    oneway_keys=("oneway:foot",),
    toll_keys=("toll:foot",),
    obeys_turn_restrictions=False,
    needs_car_ferry=False,
    # A condition on a measure that is missing here could not be read, and so would close the way.
    size=dict.fromkeys(CAR.size, 0.0),
    impassable={
        **dict.fromkeys(["impassable", "construction", "disused", "abandoned", "motorroad"], ("yes",)),
        **dict.fromkeys(["ice_road", "winter_road"], ("yes",)),
        "status": ("impassable",),
        "highway": ("motorway", "motorway_link"),
        "route": ("shuttle_train",),
        "sac_scale": _SCRAMBLES,
    },
    implied_access={"service": {"private": Access.PRIVATE} | dict.fromkeys(["bus", "busway"], Access.CLOSED)},
    minor_roads=(),
    barely_passable=(),
    other_ways={
        **dict.fromkeys(_MADE_FOR_WALKING, OtherWay(_KEYS, Access.PRIVATE, untagged=Access.OPEN)),
        # Countries differ on these, so without a tag they serve only a walk's ends.
        **dict.fromkeys(["cycleway", "bridleway"], OtherWay(_KEYS, Access.PRIVATE, untagged=Access.SERVICE)),
        "busway": OtherWay(("foot",), Access.PRIVATE),
    },
    barriers=Barriers(
        gates={*CAR.barriers.gates, "kissing_gate", "wicket_gate", "turnstile", "full-height_turnstile", "door"},
        gate_s=0.0,
        openings={
            *CAR.barriers.openings, "bollard", "block", "planter", "kerb", "chain", "rope", "bar", "log", "stile",
            "cycle_barrier", "motorcycle_barrier", "horse_stile", "bus_trap", "sump_buster", "spikes", "jersey_barrier",
            "chicane", "tank_trap", "barrier_board",
        },
        low_kerbs=(),
        movable=("yes",),
        movable_bollards=(),
    ),
    speeds=dict.fromkeys(CLASS_NAMES, Speed(_KMH, 1.0)) | {"ferry": CAR.speeds["ferry"]},
    class_of_other_way={},
    fallback_class="living_street",
    maxspeed_keys=(),
    rough_kmh={
        "highway": {"steps": 2.5},
        "surface": dict.fromkeys(["sand", "mud", "rock", "stepping_stones"], 3.0),
        "sac_scale": {"mountain_hiking": 3.0},
    },
    # Turning round costs a moment, so that no route does it for nothing.
    turn_costs=NO_TURN_COSTS._replace(u_turn_penalty_s=2.0),
    no_stopping=TUNNEL | BRIDGE | FERRY | INDOORS,
    manner=WALKING,
    ignored_flags=ROUNDABOUT | LINK_ROAD | EXPRESSWAY,
    cost_factor=_cost_factor,
    pavements=("footway", "path", "cycleway"),
    squares=SQUARE_KINDS,
)  # fmt: skip


def _read_way(tags: Tags) -> Road:
    """By the tags as a walker sees them: speed limits and lanes are for vehicles, and a platform is a way."""
    seen = {key: value for key, value in tags.items() if not any(word in key for word in ("maxspeed", "zone", "lanes"))}
    seen["highway"] = kind_of_way(tags)
    if oneway := _ONEWAY_OF_ESCALATOR.get(tags.get("conveying", "")):
        seen.setdefault("oneway:foot", oneway)
    if tags.get("segregated") in ("yes", "no") and "access" not in tags:  # only a path that walkers share has this
        seen.setdefault("foot", "yes")
    return read_road(_WALKER, seen)


FOOT = dataclasses.replace(_WALKER, own_reading=_read_way)
