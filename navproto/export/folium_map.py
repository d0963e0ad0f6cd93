"""The saved map of a trip."""

from typing import Any

import folium
import numpy as np

from ..store.built import Built
from .city_map import city_map
from .text import Trip

_STEP_KEYS = ("instruction", "type", "modifier", "name", "distance_m", "location", "geometry_index")


def route_map(trip: Trip, built: Built, chosen: int = 1) -> folium.Map:
    """It opens on the route whose rank is `chosen`."""
    points = np.concatenate([route["geometry"]["coordinates"] for route in trip["routes"]])
    title = f"{trip['origin']['label']} to {trip['destination']['label']}"
    data = {"trip": trip | {"routes": [_slim(route) for route in trip["routes"]]}, "chosen": chosen}
    return city_map(built, points, title, "showSaved", data)


def _slim(route: dict[str, Any]) -> dict[str, Any]:
    """Only what the page shows."""
    return route | {
        "osm_nodes": [],
        "geometry": {"coordinates": np.round(route["geometry"]["coordinates"], 6).tolist()},
        "steps": [{key: step[key] for key in _STEP_KEYS} for step in route["steps"]],
    }
