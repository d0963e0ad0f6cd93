"""The bicycle: an everyday one, ridden on the level. docs/reference/modes.md has its rules."""

import dataclasses
import functools

from ..osm.highways import CLASS_NAMES
from .access import Access
from .bicycle_ways import read_cycling
from .car import CAR
from .flags import BRIDGE, FERRY, PUSHED, TUNNEL
from .manner import CYCLING
from .profile import NO_TURN_COSTS, Barriers, OtherWay, Profile, Speed

_VEHICLES = ("bicycle", "vehicle")
_KEYS = (*_VEHICLES, "access")
_ON_FOOT = ("foot", "access")
_CRUISING_KMH = 15.0
_IMPASSABLE = {
    **dict.fromkeys(["impassable", "construction", "disused", "abandoned", "motorroad", "indoor"], ("yes",)),
    **dict.fromkeys(["ice_road", "winter_road"], ("yes",)),
    **dict.fromkeys(["status", "surface", "smoothness"], ("impassable",)),
    "highway": ("motorway", "motorway_link"),
    "route": ("shuttle_train",),
    "conveying": ("yes", "forward", "backward", "reversible"),
    "sac_scale": (
        "mountain_hiking", "demanding_mountain_hiking", "alpine_hiking", "demanding_alpine_hiking",
        "difficult_alpine_hiking",
    ),
}  # fmt: skip

_RIDER = Profile(
    name="bicycle",
    uses_paths=True,
    node_keys=frozenset(),
    vehicles=_VEHICLES,
    access_keys=_KEYS,
    own_access_values={
        **dict.fromkeys(["dismount", "official", "optional_sidepath"], Access.OPEN),
        "use_sidepath": Access.CLOSED,
    },
    oneway_keys=("oneway:bicycle", "oneway:vehicle", "oneway"),
    toll_keys=("toll:bicycle",),
    obeys_turn_restrictions=True,
    needs_car_ferry=False,
    size=dict.fromkeys(CAR.size, 0.1)
    | {"height": 1.2, "width": 0.5, "length": 1.8, "axles": 2, "wheels": 2, "occupants": 1},
    impassable={
        **_IMPASSABLE,
        "smoothness": ("impassable", "very_horrible"),
        "mtb:scale": tuple(grade + shade for grade in "23456" for shade in ("", "+", "-")),
    },
    implied_access={
        "service": {"private": Access.PRIVATE} | dict.fromkeys(["bus", "busway"], Access.CLOSED),
        **{key: {"only": Access.CLOSED} for key in ("bus", "psv")},
    },
    minor_roads=(),
    barely_passable=(),
    other_ways={
        **dict.fromkeys(["cycleway", "path", "track"], OtherWay(_KEYS, Access.PRIVATE, untagged=Access.OPEN)),
        **dict.fromkeys(["footway", "pedestrian", "bridleway", "busway"], OtherWay(("bicycle",), Access.PRIVATE)),
    },
    barriers=Barriers(
        gates={*CAR.barriers.gates, "cycle_barrier", "motorcycle_barrier", "wicket_gate", "chain"},
        gate_s=10.0,
        openings=(*CAR.barriers.openings, "bollard", "block", "planter", "kerb", "bus_trap", "sump_buster"),
        low_kerbs=(),
        movable=CAR.barriers.movable,
        movable_bollards=(),
    ),
    speeds=dict.fromkeys(CLASS_NAMES, Speed(_CRUISING_KMH, 1.0))
    | dict.fromkeys(["living_street", "service"], Speed(13.0, 1.0))
    | {"ferry": CAR.speeds["ferry"]},
    class_of_other_way={"cycleway": "road", "track": "road", "busway": "road"},
    fallback_class="living_street",
    maxspeed_keys=("maxspeed:bicycle", "maxspeed"),
    rough_kmh={
        "surface": {
            **dict.fromkeys(["compacted", "fine_gravel", "wood", "metal", "concrete:lanes"], 13.0),
            **dict.fromkeys(["sett", "cobblestone:flattened", "unpaved", "gravel"], 11.0),
            **dict.fromkeys(["ground", "dirt", "earth", "clay", "laterite", "grass_paver", "cobblestone"], 9.0),
            **dict.fromkeys(["unhewn_cobblestone", "pebblestone", "grass", "woodchips"], 7.0),
            **dict.fromkeys(["sand", "mud", "rock", "stepping_stones"], 4.0),
        },
        "smoothness": {"bad": 12.0, "very_bad": 8.0, "horrible": 5.0},
        "tracktype": {"grade2": 13.0, "grade3": 10.0, "grade4": 8.0, "grade5": 6.0},
    },
    # A cyclist passes queues, so the hour and the town add nothing.
    turn_costs=NO_TURN_COSTS._replace(
        signal_s=6.0,
        kerb_side_turn_s=4.0,
        crossing_turn_s=7.0,
        give_way_s=2.0,
        u_turn_s=15.0,
        u_turn_penalty_s=60.0,
        any_turn_penalty_s=20.0,
    ),
    no_stopping=TUNNEL | BRIDGE | FERRY | PUSHED,
    manner=CYCLING,
    pavements=("cycleway", "path", "footway"),
)

# Whoever pushes a bicycle is on foot.
_PUSHER = dataclasses.replace(
    _RIDER,
    vehicles=("foot",),
    access_keys=_ON_FOOT,
    own_access_values={"official": Access.OPEN, "use_sidepath": Access.CLOSED},
    oneway_keys=("oneway:foot",),
    impassable=_IMPASSABLE,
    other_ways=dict.fromkeys(
        ["footway", "pedestrian", "steps", "path", "track", "cycleway"],
        OtherWay(_ON_FOOT, Access.PRIVATE, untagged=Access.OPEN),
    ),
)

BICYCLE = dataclasses.replace(_RIDER, own_reading=functools.partial(read_cycling, _RIDER, _PUSHER))
