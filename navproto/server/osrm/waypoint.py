"""OSRM's waypoint object."""

from typing import Any

from ...base.units import rounded
from ...network.roads import Roads
from ...network.snap import Spot


def waypoint(roads: Roads, spot: Spot) -> dict[str, Any]:
    return {
        "hint": "",
        "name": roads.street_name(roads.street.item(spot.segment)),
        "location": [rounded(spot.lon, 10**6), rounded(spot.lat, 10**6)],
        "distance": rounded(spot.snap_m),
    }
