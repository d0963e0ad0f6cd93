"""Falling back on Nominatim for what the city's own data lacks."""

from ..base.geo import Box, distance_m
from ..errors import AmbiguousPlaceError
from ..sources.download import nominatim
from .place import Place

_APART_M = 500.0


def find_online(text: str, bounds: Box) -> Place | None:
    """The one place within the bounds, or None."""
    west, south, east, north = bounds
    hits = nominatim.search(text, viewbox=",".join(f"{side:.5f}" for side in bounds), bounded=1)
    # `bounded` admits anything that touches the box, wherever its centre is.
    inside = [hit for hit in hits if south <= hit["lat"] <= north and west <= hit["lon"] <= east]
    if not inside:
        return None
    if any(distance_m(hit["lat"], hit["lon"], inside[0]["lat"], inside[0]["lon"]) > _APART_M for hit in inside):
        candidates = [
            Place(f"{hit['display_name']} @{hit['lat']:.5f},{hit['lon']:.5f}", hit["lat"], hit["lon"], "place")
            for hit in inside
        ]
        listing = "".join(f"\n  {place.label}" for place in candidates)
        raise AmbiguousPlaceError(
            f"Nominatim knows several places for {text!r}. Give one of these:{listing}", text, candidates
        )
    return Place(inside[0]["display_name"], inside[0]["lat"], inside[0]["lon"], "place")
