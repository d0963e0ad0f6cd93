"""Which OSM elements are addresses or named places, and which of their tags matter."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from ..base.geo import distance_m
from .extract import Feature, Tags
from .profile import could_be_road

PLACE_KEYS = (
    "place", "railway", "aeroway", "amenity", "shop", "tourism", "leisure", "historic", "healthcare", "office",
    "craft", "highway", "public_transport", "man_made", "building", "landuse", "natural",
)  # fmt: skip
INTERPOLATED = "navproto:interpolated"

_STOPS = ("station", "halt", "tram_stop", "stop")
_NAME_KEY = re.compile(r"((alt|short|official|int|loc|old)_)?name(:[a-z]{2,3}([-_][A-Za-z]+)?)?|addr:housename")
_LONGEST_INTERPOLATION = 2000


def names_in(tags: Tags) -> list[str]:
    """Every name in the tags, the main one first."""
    others = (name.strip() for key in tags if _NAME_KEY.fullmatch(key) for name in tags[key].split(";"))
    return [name for name in dict.fromkeys([tags.get("name", "").strip(), *others]) if name]


def feature_tags(tags: Tags) -> Tags:
    """The tags that a search by text needs; none if the element is neither address nor place."""
    named = (
        ("name" in tags or "addr:housename" in tags)
        and any(key in tags for key in PLACE_KEYS)
        and tags.get("railway", "station") in _STOPS
        and not could_be_road(tags)
    )
    if not named and "addr:housenumber" not in tags:
        return {}
    return {k: v for k, v in tags.items() if k.startswith("addr:") or k in PLACE_KEYS or _NAME_KEY.fullmatch(k)}


def interpolated_houses(line: list[Feature], tags: Tags) -> Iterator[Feature]:
    """The houses that an `addr:interpolation` way implies between its numbered nodes."""
    lat, lon = np.array([point.lat for point in line]), np.array([point.lon for point in line])
    along = np.concatenate([[0], np.cumsum(distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]))])
    numbered = [i for i, point in enumerate(line) if "addr:housenumber" in point.tags]
    for a, b in itertools.pairwise(numbered):
        ends = line[a].tags["addr:housenumber"], line[b].tags["addr:housenumber"]
        address = {k: v for k, v in (line[b].tags | line[a].tags | tags).items() if k.startswith("addr:")}
        for number, share in _numbers_between(*ends, tags["addr:interpolation"]):
            at = along[a] + share * (along[b] - along[a])
            house = address | {"addr:housenumber": number, INTERPOLATED: "yes"}
            yield Feature(float(np.interp(at, along, lat)), float(np.interp(at, along, lon)), house)


def _numbers_between(first: str, last: str, rule: str) -> Iterator[tuple[str, float]]:
    """Each number with its share of the way from `first` to `last`."""
    start, stop = (re.fullmatch(r"([0-9]{1,6}) ?([a-zA-Z]?)", end.strip()) for end in (first, last))
    if not start or not stop:
        return
    if rule == "alphabetic":
        low, high = (ord(end[2].lower() or "`") for end in (start, stop))
        stride = 1
    else:
        low, high = int(start[1]), int(stop[1])
        stride = 2 if rule in ("odd", "even") else int(rule) if re.fullmatch("[1-9][0-9]?", rule) else 1
    if abs(high - low) <= _LONGEST_INTERPOLATION:
        stride *= 1 if high > low else -1
        for value in range(low + stride, high, stride):
            yield start[1] + chr(value) if rule == "alphabetic" else str(value), (value - low) / (high - low)
