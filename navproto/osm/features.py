"""Which OSM elements are addresses or named places, and which of their tags matter."""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping

import numpy as np

from ..base.geo import distance_m
from .extract import Feature, Tags
from .selectors import ANY, Selector

# An element is kept if it fits one of the four tables below. A download asks for the same.

# 1. It has one of these keys.
ADDRESS_KEYS = (
    "addr:housenumber", "addr:housename", "addr:block_number", "addr:full", "addr:postcode", "contact:housenumber",
    "addr:conscriptionnumber", "addr:streetnumber",
)  # fmt: skip

# 2. It has one of the NAMING_KEYS, and one of the PLACE_KEYS or a tag of NAMED_PLACES.
NAMING_KEYS = ("name", "name:en", "brand")
PLACE_KEYS = (
    "place", "aeroway", "amenity", "shop", "tourism", "leisure", "historic", "healthcare", "office", "craft", "club",
    "public_transport", "man_made", "building", "landuse", "natural", "military", "entrance", "mountain_pass",
)  # fmt: skip
PATHS = ("pedestrian", "footway", "path", "cycleway", "track", "steps", "bridleway")
NAMED_PLACES = {
    "highway": (*PATHS, "bus_stop", "platform", "motorway_junction", "services", "rest_area", "trailhead",
                "traffic_signals", "raceway"),
    "railway": ("station", "halt", "tram_stop", "stop"),
    "aerialway": ("station",),
    "junction": ("yes",),
    "waterway": ("dock", "boatyard", "dam", "waterfall"),
    "power": ("plant",),
    "boundary": ("administrative", "national_park", "protected_area"),
}  # fmt: skip

# 3. It has one of these tags, named or not: people ask for the nearest of its kind, or it belongs to a larger place.
UNNAMED_PLACES = {
    "amenity": (
        "fuel", "charging_station", "parking", "car_wash", "car_rental", "pharmacy", "hospital", "clinic", "doctors",
        "dentist", "veterinary", "police", "fire_station", "post_office", "bank", "atm", "toilets", "restaurant",
        "fast_food", "cafe", "pub", "bar", "library", "school", "kindergarten", "place_of_worship", "cinema",
        "theatre", "townhall", "marketplace", "bus_station", "ferry_terminal", "taxi",
    ),
    "shop": (
        "supermarket", "convenience", "bakery", "butcher", "chemist", "kiosk", "mall", "doityourself", "hardware",
        "car_repair", "tyres", "laundry", "hairdresser", "florist", "alcohol",
    ),
    "healthcare": ("pharmacy", "hospital"),
    "tourism": ("hotel", "motel", "camp_site", "museum"),
    "highway": ("services", "rest_area"),
    "aeroway": ("aerodrome", "terminal"),
    "building": ("terminal",),
    "boundary": ("postal_code",),
    "place": ("postcode",),
    "entrance": ("main",),
    "routing:entrance": ("main",),
}  # fmt: skip

# 4. It is a node with one of these tags on the outline of a place that `has_entrances`.
ENTRANCES = {
    "entrance": ("main", "yes", "entrance", "secondary", "gate"),
    "routing:entrance": ("main", "yes"),
    "barrier": ("gate", "lift_gate", "entrance"),
    "amenity": ("parking_entrance",),
}

FEATURE_SELECTORS: list[Selector] = [
    *({key: ANY} for key in ADDRESS_KEYS),
    *({naming: ANY, key: ANY} for naming in NAMING_KEYS for key in PLACE_KEYS),
    *({naming: ANY, key: values} for naming in NAMING_KEYS for key, values in NAMED_PLACES.items()),
    *({key: values} for key, values in UNNAMED_PLACES.items()),
]
ENTRANCE_SELECTORS: list[Selector] = [{key: values} for key, values in ENTRANCES.items()]

# Tags of our own: a house that is only implied, and the name of the place that an entrance leads into.
INTERPOLATED = "navproto:interpolated"
ENTRANCE_OF = "navproto:entrance_of"

_NAME_KEY = re.compile(r"((alt|short|official|int|nat|reg|loc|old)_)?name(:[a-z]{2,3}([-_][A-Za-z]+){0,2})?|nickname")
_BRAND_KEY = re.compile(r"(brand|operator)(:[a-z]{2}([-_][A-Za-z]+)?|:short)?|branch")
_DETAIL_KEYS = (
    "iata", "icao", "faa", "ref", "ref:crs", "railway:ref", "network", "population", "capital", "admin_level",
    "wikipedia", "wikidata", "brand:wikidata", "postal_code", "contact:street", "contact:postcode", "contact:city",
    "access", "motor_vehicle", "motorcar", "disused", "abandoned", "station", "train", "subway", "light_rail", "tram",
    "bus", "usage", "aerodrome", "aerodrome:type", "parking", "park_ride", "cuisine", "religion", "sport", "atm",
    "emergency", "dispensing", "bicycle",
)  # fmt: skip
_KEPT_KEYS = frozenset([*ADDRESS_KEYS, *PLACE_KEYS, *NAMED_PLACES, *UNNAMED_PLACES, *ENTRANCES, *_DETAIL_KEYS])
_LONGEST_INTERPOLATION = 2000


@functools.lru_cache(4096)
def _is_name_key(key: str) -> bool:
    return bool(_NAME_KEY.fullmatch(key))


def names_in(tags: Tags) -> list[str]:
    """Every name in the tags, the main one first."""
    if not (keys := list(filter(_is_name_key, tags))):
        return []
    others = [name.strip() for key in keys for name in tags[key].split(";")]
    return [name for name in dict.fromkeys([tags.get("name", "").strip(), *others]) if name]


def brands_in(tags: Tags) -> list[str]:
    """The brand in every language, the main one first."""
    keys = sorted(key for key in tags if key.startswith("brand") and _BRAND_KEY.fullmatch(key))
    return list(dict.fromkeys(filter(None, (brand.strip() for key in keys for brand in tags[key].split(";")))))


def feature_tags(tags: Tags) -> Tags:
    """The tags that a search by text needs; none if the element is neither address nor place."""
    wanted = not tags.keys().isdisjoint(ADDRESS_KEYS) or _is_named_place(tags) or _has_any(tags, UNNAMED_PLACES)
    return _kept(tags) if wanted else {}


def has_entrances(tags: Tags) -> bool:
    """Whether the entrances on this way's or relation's outline are wanted."""
    return "name" in tags and not tags.keys().isdisjoint(PLACE_KEYS) and "highway" not in tags


def is_entrance(tags: Tags) -> bool:
    return _has_any(tags, ENTRANCES)


def entrance_tags(tags: Tags, place: Tags) -> Tags:
    """The tags of an entrance, as a feature of its own beside the `place` whose outline it is on."""
    kept = {key: value for key, value in tags.items() if key in ENTRANCES or key in _DETAIL_KEYS}
    return kept | {ENTRANCE_OF: place["name"]}


def _is_named_place(tags: Tags) -> bool:
    if tags.keys().isdisjoint(NAMING_KEYS):
        return False
    is_line = "highway" in tags or tags.get("railway") in ("rail", "subway", "tram", "light_rail")
    return _has_any(tags, NAMED_PLACES) or not (is_line or tags.keys().isdisjoint(PLACE_KEYS))


def _has_any(tags: Tags, table: Mapping[str, tuple[str, ...]]) -> bool:
    for key in tags:  # noqa: SIM110 - it runs for every element, and `any` is slower
        if key in table and tags[key] in table[key]:
            return True
    return False


def _kept(tags: Tags) -> Tags:
    return {key: value for key, value in tags.items() if _is_kept_key(key)}


@functools.lru_cache(4096)
def _is_kept_key(key: str) -> bool:
    return key in _KEPT_KEYS or key.startswith("addr:") or _is_name_key(key) or bool(_BRAND_KEY.fullmatch(key))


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
