"""OSRM's waypoint object."""

from typing import Any

from ...network.roads import Roads
from ...network.snap import Spot


def waypoint(roads: Roads, spot: Spot) -> dict[str, Any]:
    return {
        "hint": "",
        "name": roads.street_name(roads.street[spot.segment]),
        "location": [round(spot.lon, 6), round(spot.lat, 6)],
        "distance": round(spot.snap_m, 2),
    }
