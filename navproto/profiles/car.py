"""The car. docs/internals/car-profile.md explains its figures, and docs/reference/road-rules.md its rules."""

from .access import Access
from .flags import BRIDGE, EXPRESSWAY, FERRY, TUNNEL
from .profile import Barriers, OtherWay, Profile, Speed, TrafficEffect, TurnCosts
from .ways import UNPAVED_SURFACES

_VEHICLES = ("motorcar", "motor_vehicle", "vehicle")
_MOTOR_VEHICLES = _VEHICLES[:2]
_KEYS = (*_VEHICLES, "access")
_GATES = frozenset({
    "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate", "toll_booth",
    "border_control", "checkpoint",
})  # fmt: skip
# A large family car.
_SIZE = {
    "height": 2.0, "width": 1.9, "length": 4.8, "weight": 2.0, "maxweight": 2.0, "weightrating": 2.5, "axleload": 1.1,
    "axles": 2, "wheels": 4, "occupants": 1,
}  # fmt: skip


def _keys_for(key: str, vehicles: tuple[str, ...]) -> tuple[str, ...]:
    return *(f"{key}:{vehicle}" for vehicle in vehicles), key


CAR = Profile(
    name="car",
    uses_paths=False,
    node_keys=frozenset(
        {"highway", "barrier", "ford", "maxheight", "maxwidth", *_KEYS, *(f"{key}:conditional" for key in _KEYS)}
    ),
    vehicles=_VEHICLES,
    access_keys=_KEYS,
    oneway_keys=_keys_for("oneway", _VEHICLES),
    toll_keys=_keys_for("toll", _MOTOR_VEHICLES),
    obeys_turn_restrictions=True,
    needs_car_ferry=True,
    size=_SIZE,
    takes_size=True,
    traffic=TrafficEffect.REPLACES,
    impassable={
        **dict.fromkeys(["area", "impassable", "construction", "disused", "abandoned"], ("yes",)),
        **dict.fromkeys(["ice_road", "winter_road"], ("yes",)),
        **dict.fromkeys(["status", "surface"], ("impassable",)),
        "smoothness": ("impassable", "very_horrible"),
        "hov": ("designated", "only"),
    },
    implied_access={
        "service": {"private": Access.PRIVATE}
        | dict.fromkeys(["emergency_access", "bus", "busway", "taxi_aisle", "taxi_rank"], Access.CLOSED),
        "bus": {"only": Access.CLOSED},
        "psv": {"only": Access.CLOSED},
    },
    minor_roads=("service",),
    barely_passable=("horrible",),
    other_ways={
        "track": OtherWay(_KEYS, Access.PRIVATE),
        "pedestrian": OtherWay(_VEHICLES, Access.OPEN),
        "busway": OtherWay(_MOTOR_VEHICLES, Access.DESTINATION),
        **dict.fromkeys(["footway", "path", "cycleway", "bridleway"], OtherWay(_MOTOR_VEHICLES, Access.OPEN)),
    },
    barriers=Barriers(
        gates=_GATES,
        gate_s=10.0,
        openings=("no", "entrance", "cattle_grid", "height_restrictor", "sally_port", "arch", "coupure"),
        low_kerbs=("lowered", "flush", "rolled", "no"),
        movable=("chain", "rope", "bar", "door", "yes"),
        movable_bollards=("removable", "foldable"),
    ),
    speeds={
        "motorway": Speed(110, 0.95),
        "motorway_link": Speed(80, 0.8),
        "trunk": Speed(90, 0.85),
        "trunk_link": Speed(50, 0.8),
        "primary": Speed(65, 0.85),
        "primary_link": Speed(40, 0.8),
        "secondary": Speed(60, 0.85),
        "secondary_link": Speed(35, 0.8),
        "tertiary": Speed(50, 0.8),
        "tertiary_link": Speed(30, 0.8),
        "unclassified": Speed(40, 0.7),
        "residential": Speed(35, 0.7),
        "road": Speed(30, 0.7),
        "living_street": Speed(15, 0.7),
        "service": Speed(20, 0.7),
        "ferry": Speed(15, 0.8),
    },
    class_of_other_way={"track": "road", "busway": "road"},
    fallback_class="living_street",
    maxspeed_keys=_keys_for("maxspeed", _MOTOR_VEHICLES),
    rough_kmh={
        "surface": dict.fromkeys(UNPAVED_SURFACES, 30.0) | {"sand": 20.0, "mud": 10.0},
        "smoothness": {"bad": 40.0, "very_bad": 20.0, "horrible": 10.0},
        "tracktype": {"grade3": 20.0, "grade4": 15.0, "grade5": 10.0},
    },
    turn_costs=TurnCosts(
        signal_s=7.0,
        kerb_side_turn_s=3.5,
        crossing_turn_s=5.0,
        give_way_s=1.5,
        u_turn_s=25.0,
        town_main_road_s=2.0,
        town_main_roads_meet_s=2.5,
        town_crossroads_s=4.0,
        town_first_signal_s=10.0,
        town_turn_s=3.0,
        town_u_turn_s=12.0,
        u_turn_penalty_s=600.0,
    ),
    no_stopping=EXPRESSWAY | TUNNEL | BRIDGE | FERRY,
)
