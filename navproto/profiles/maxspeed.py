"""Reading speed limits."""

import functools
import math
import re
from collections.abc import Iterable

from ..base.geo import KM_PER_MILE
from ..osm.extract import Tags

WALKING_KMH = 6.0
_MPH = KM_PER_MILE
_UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "kmph": 1.0, "mph": _MPH, "knots": 1.852}
_PLAUSIBLE_KMH = (1, 200)

# Implicit limits, by zone or by country and zone. A zone that is not here takes the road class's speed.
_IMPLICIT = {
    "urban": 50.0, "rural": 90.0, "living_street": 10.0, "bicycle_road": 30.0, "walk": WALKING_KMH,
    "nsl_single": 60 * _MPH, "nsl_dual": 70 * _MPH, "nsl_restricted": 30 * _MPH,
    "gb:urban": 30 * _MPH, "gb:rural": 60 * _MPH, "gb:motorway": 70 * _MPH,
    "de:rural": 100.0, "at:rural": 100.0, "ch:rural": 80.0, "dk:rural": 80.0, "fi:rural": 80.0,
    "fr:rural": 80.0, "nl:rural": 80.0, "no:rural": 80.0,
    "ru:urban": 60.0, "by:urban": 60.0, "ru:living_street": 20.0, "ru:motorway": 110.0,
    "at:motorway": 130.0, "fr:motorway": 130.0, "it:motorway": 130.0, "ch:motorway": 120.0, "be:motorway": 120.0,
    "es:motorway": 120.0, "pt:motorway": 120.0, "pl:motorway": 140.0, "be-bru:urban": 30.0, "be-vlg:rural": 70.0,
    "ar:urban": 40.0, "ph:urban": 40.0, "za:urban": 60.0, "za:rural": 100.0,
}  # fmt: skip
# The countries whose law has the figure that is otherwise only assumed for a zone.
_AS_ASSUMED = {
    "urban": "at be be-vlg be-wal bg ch cz de dk ee fi fr gr hr hu it lt lu lv nl no pl pt ro rs se si sk tr ua",
    "rural": "be-wal bg by cz ee es gr hr hu it lt lu lv pl pt ro ru si sk tr ua",
    "bicycle_road": "at de",
}
# Most specific first.
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")


def posted_limit(tags: Tags, keys: Iterable[str], direction: str) -> float | None:
    """In km/h, by the first of the keys that gives one. `direction` is ":forward" or ":backward"."""
    return _first_limit(tags, _spellings(keys, direction))


def implied_limit(tags: Tags) -> float | None:
    """That of the zone which the road is said to lie in."""
    return _first_limit(tags, _ZONE_KEYS)


def signed_limit(tags: Tags, keys: Iterable[str], direction: str, *, by_zone: bool) -> float:
    """The km/h to show a driver: infinite where there is no limit, and 0 unless the map gives a single figure."""
    for spelling in _spellings(keys, direction):
        if spelling in tags:
            return _single_figure(tags[spelling])
    return next(filter(None, (_single_figure(tags[key]) for key in _ZONE_KEYS if by_zone and key in tags)), 0.0)


@functools.lru_cache(1024)
def _single_figure(text: str) -> float:
    text, *others = set(re.split(r"\s*[;|,]\s*", text.strip().lower().replace("uk:", "gb:")))
    if others:
        return 0.0
    if text == "none":
        return math.inf
    country, _, zone = text.rpartition(":")
    is_law = (country and text in _IMPLICIT) or zone.startswith("nsl_") or country in _AS_ASSUMED.get(zone, "").split()
    return (parse_maxspeed(text) or 0.0) if is_law or re.search("[0-9]", text) else 0.0


def _spellings(keys: Iterable[str], direction: str) -> list[str]:
    return [spelling for key in keys for spelling in (key + direction, key)]


def _first_limit(tags: Tags, keys: Iterable[str]) -> float | None:
    return next(filter(None, (parse_maxspeed(tags[key]) for key in keys if key in tags)), None)


@functools.lru_cache(1024)
def parse_maxspeed(text: str) -> float | None:
    """The limit in km/h, or None if the tag gives none. Several limits give their mean."""
    text = text.strip().lower()
    parts = [part.strip() for part in re.split(r"[;|,]", text)]
    unit = "mph" if text.endswith("mph") and not text.endswith("kmph") else ""  # as in "30|40 mph"
    limits = [kmh for part in parts if _PLAUSIBLE_KMH[0] <= (kmh := _one_limit(part, unit)) <= _PLAUSIBLE_KMH[1]]
    return sum(limits) / len(limits) if limits else None


def _one_limit(text: str, default_unit: str) -> float:
    if number := re.fullmatch(r"([0-9]{1,4}(?:\.[0-9]{1,6})?)\s*([a-z/]*)", text):
        return float(number[1]) * _UNITS.get(number[2] or default_unit, 0.0)
    text = text.replace("uk:", "gb:")
    if zone := re.fullmatch(r"([a-z-]+):(?:zone:?)?([0-9]{1,3})", text):
        return int(zone[2]) * (_MPH if zone[1] in ("gb", "us") else 1.0)
    return _IMPLICIT.get(text) or _IMPLICIT.get(text.partition(":")[2], 0.0)
