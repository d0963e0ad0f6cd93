"""The truck: a heavy car with its own speeds and dislikes. docs/reference/modes.md explains it."""

import dataclasses

from ..base.vehicle_size import Size
from ..osm.extract import Tags
from .car import CAR
from .manner import Manner, Words
from .profile import Speed, TrafficEffect
from .sized import with_size

_USUAL_SIZE = Size(height_m=4.0, width_m=2.55, length_m=12.0, weight_t=18.0)
# It pulls away more slowly than a car, and so keeps less of each limit.
_PACE_OF_CAR = 0.9
_SIDE_STREETS = {
    "tertiary": 1.1, "tertiary_link": 1.1, "unclassified": 1.3, "road": 1.5, "service": 1.5, "residential": 2.0,
    "living_street": 3.0, "pedestrian": 3.0, "track": 3.0,
}  # fmt: skip


def _shunning_side_streets(tags: Tags, _direction: str) -> float:
    return 1.0 if tags.get("hgv") == "designated" else _SIDE_STREETS.get(tags.get("highway", ""), 1.0)


TRUCK = dataclasses.replace(
    with_size(CAR, _USUAL_SIZE),
    name="truck",
    speeds={kind: Speed(speed.usual_kmh, _PACE_OF_CAR * speed.pace) for kind, speed in CAR.speeds.items()}
    | {"motorway": CAR.speeds["motorway"], "ferry": CAR.speeds["ferry"]},
    manner=Manner(words=Words("trucks", "truck")),
    top_kmh=85.0,
    turn_costs=CAR.turn_costs._replace(
        signal_s=9.0,
        kerb_side_turn_s=7.0,
        crossing_turn_s=8.0,
        give_way_s=3.0,
        u_turn_s=60.0,
        u_turn_penalty_s=1800.0,
        tight_turn_penalty_s=90.0,
    ),
    cost_factor=_shunning_side_streets,
    traffic=TrafficEffect.SLOWS,
)
