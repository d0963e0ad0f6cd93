"""The times outside which a way cannot be used at all, from `seasonal` and `opening_hours`."""

from ..osm.extract import Tags
from ..osm.highways import ROAD_LEVELS
from .profile import Profile
from .seasonal import open_seasons

# With one of these keys, the hours are those of a market, a shop or a timetable, and not of the ground.
_BUSINESSES = ("amenity", "shop", "public_transport", "route")


def usable_times(profile: Profile, tags: Tags) -> list[str]:
    """Conditions that must all hold."""
    seasons = "" if "barrier" in tags else open_seasons(tags)
    return [condition for condition in (seasons, _opening_hours(tags) if profile.uses_paths else "") if condition]


def _opening_hours(tags: Tags) -> str:
    """On a public street the tag can only be meant for vehicles, or for something beside it."""
    hours, kind = " ".join(tags.get("opening_hours", "").split()), tags.get("highway")
    is_street = kind in ROAD_LEVELS and kind != "service"
    return "" if hours == "24/7" or is_street or any(key in tags for key in _BUSINESSES) else hours
