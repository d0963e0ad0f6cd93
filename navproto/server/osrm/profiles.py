"""The profile in an OSRM URL, and what OSRM's own profiles do differently."""

import functools
import re
from typing import NamedTuple

from ...base.options import DEFAULT_MODE


class OsrmProfile(NamedTuple):
    """`names` include those of Mapbox, Valhalla, GraphHopper and openrouteservice."""

    names: tuple[str, ...]
    step_mode: str
    # Whether by default a route leaves a via point without turning round.
    continues_straight: bool


OSRM_PROFILES = {
    "car": OsrmProfile((), "driving", True),
    "bicycle": OsrmProfile(
        ("bicycle", "bike", "biking", "cycle", "cycling", "ebike", "mtb", "racingbike"), "cycling", False
    ),
    "foot": OsrmProfile(("foot", "walk", "walking", "pedestrian", "hike", "hiking"), "walking", False),
    "truck": OsrmProfile(("truck", "hgv", "lorry"), "driving", True),
}
_MODE_OF_NAME = {name: mode for mode, profile in OSRM_PROFILES.items() for name in profile.names}


@functools.lru_cache(16)
def mode_of(profile: str) -> str:
    """Any word of the name counts, as in driving-hgv. OSRM takes any name, so one that is unknown drives."""
    words = re.findall("[a-z]+", profile.lower())
    return next((_MODE_OF_NAME[word] for word in words if word in _MODE_OF_NAME), DEFAULT_MODE)
