"""`Detail`: how much of a route a client has asked for."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...base.options import LANGUAGES
from .annotations import Flow

_TRUTH = "true|false"
# The options of navigation apps, which Mapbox added to OSRM's. The last three have no effect.
GUIDANCE_OPTIONS = {
    "banner_instructions": _TRUTH,
    "voice_instructions": _TRUTH,
    "roundabout_exits": _TRUTH,
    "language": r"[\w#-]{0,60}",
    "voice_units": "metric|imperial|british_imperial",
    "access_token": ".*",
    "enable_refresh": _TRUTH,
    "waypoint_names": ".*",
}
_UNITS = {"metric": "km", "imperial": "mi", "british_imperial": "mi"}


class Guidance(NamedTuple):
    """Without `units`, they are the city's own."""

    banners: bool = False
    voice: bool = False
    roundabout_exits: bool = False
    locale: str = LANGUAGES[0]
    units: str | None = None

    @property
    def lang(self) -> str:
        return self.locale.partition("-")[0]


class Detail(NamedTuple):
    """`stops` are the indices of the coordinates at which legs end, the first and last too. None means all."""

    steps: bool
    geometries: str
    overview: str
    annotations: list[str]
    waypoints: bool
    stops: Sequence[int] | None = None
    guidance: Guidance = Guidance()
    flow: Flow | None = None


def read_guidance(options: Mapping[str, str]) -> Guidance:
    """A language that has no phrases falls back on English."""
    lang, *later = re.split("[-_]", options.get("language", ""))
    region = [part.upper() for part in later[:1] if len(part) == 2]
    return Guidance(
        banners=options.get("banner_instructions") == "true",
        voice=options.get("voice_instructions") == "true",
        roundabout_exits=options.get("roundabout_exits") == "true",
        locale="-".join([lang.lower(), *region]) if lang.lower() in LANGUAGES else LANGUAGES[0],
        units=_UNITS.get(options.get("voice_units", "")),
    )
