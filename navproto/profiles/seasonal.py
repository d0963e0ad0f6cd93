"""Reading `seasonal`, which names the seasons in which a road can be used."""

import re

from ..osm.extract import Tags
from .access import values_of

_SEASONS = ("spring", "summer", "autumn", "winter")
_DATED = re.compile(rf"(?i)\b(Jan|Feb|Mar(?!k)|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec|{'|'.join(_SEASONS)})")


def open_seasons(tags: Tags) -> str:
    """As a condition, such as "spring,summer"; "" if the tags name none."""
    if not _speaks_of_the_road(tags):
        return ""
    named = re.split(r" ?[;,] ?", tags.get("seasonal", "").lower().replace("fall", "autumn").strip())
    if all(part in _SEASONS for span in named for part in span.split("-")):
        return ",".join(named)
    usable = [season for season in _SEASONS if tags.get(f"seasonal:{season}") != "no"]
    return ",".join(usable) if len(usable) < len(_SEASONS) else ""


def has_unknown_season(tags: Tags) -> bool:
    """As with `yes` or `dry_season`."""
    is_seasonal = values_of(tags.get("seasonal", "no")) != ["no"]
    return is_seasonal and _speaks_of_the_road(tags) and not open_seasons(tags)


def _speaks_of_the_road(tags: Tags) -> bool:
    """On a ford the tag tells of the water. A conditional tag with dates says the same more exactly."""
    if not any(key.startswith("seasonal") for key in tags) or tags.get("ford", "no") != "no":
        return False
    closing = ("access", "vehicle", "motor_vehicle", "motorcar")
    return not any(_DATED.search(tags.get(f"{key}:conditional", "")) for key in closing)
