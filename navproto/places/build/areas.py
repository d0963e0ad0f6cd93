"""Finding the towns, districts and postcodes of a city, as circles."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...base.geo import Point, distance_m
from ...osm.extract import Feature, Tags
from ...osm.features import names_in
from ..areas import area_keys, first_part, postcode_key
from ..kinds import kinds
from ..records import Area
from .importance import box_radius_m

_SETTLEMENTS = ("city", "town", "village")
_AREA_TAGS = ("addr:city", "addr:town", "addr:village", "addr:suburb", "addr:district", "addr:subdistrict",
              "addr:hamlet")  # fmt: skip
# However few houses are tagged with one of these, it is larger than a town.
_REGION_TAGS = ("addr:county", "addr:province", "addr:state", "addr:region", "addr:country")
_ADDRESS_PARTS = frozenset([*_AREA_TAGS, *_REGION_TAGS])
_AREA_MARGIN_M, _REGION_MARGIN_M = 1000.0, 50_000.0
_SHARED_KEYS = ("population", "wikipedia", "wikidata", "name:en")
# A house this many times farther from a postcode's middle than most is taken for a slip.
_STRAY, _NEVER_STRAY_M = 5.0, 300.0


def find_areas(features: Sequence[Feature]) -> dict[str, list[Area]]:
    """Mapped ones have a radius by their rank or outline, and tagged ones by their houses."""
    areas: dict[str, list[Area]] = defaultdict(list)
    tagged = defaultdict(list)
    for feature in features:
        lat, lon, tags, _ = feature
        own = _kinds_of_area(tags)
        radius_m, region_m = _radius_m(own), kinds().region_m(own)
        if (radius_m or region_m) and (names := names_in(tags)):
            rank = radius_m * (tags.get("place") in _SETTLEMENTS)
            radius_m = max(radius_m, box_radius_m(feature) or region_m)
            for key in set().union(*map(area_keys, names)):
                areas[key].append(Area(names[0], lat, lon, radius_m, rank, bool(region_m)))
        point = lat, lon
        for key in tags.keys() & _ADDRESS_PARTS:
            tagged[tags[key], key in _REGION_TAGS].append(point)
    for (text, is_region), points in tagged.items():
        area, margin_m = _around(text, points), _REGION_MARGIN_M if is_region else _AREA_MARGIN_M
        for key in area_keys(text):
            areas[key].append(area._replace(radius_m=area.radius_m + margin_m, is_region=is_region))
    return dict(areas)


def one_for_each_locality(features: Sequence[Feature]) -> Iterator[Feature]:
    """A town is often both a point and an outline. The point is its centre, and gains what the outline knows."""
    localities: dict[str, list[Feature]] = defaultdict(list)
    for feature in features:
        if "name" in feature.tags and _radius_m(_kinds_of_area(feature.tags)):
            localities[min(area_keys(feature.tags["name"]), key=lambda key: (len(key), key), default="")].append(
                feature
            )
        else:
            yield feature
    for namesakes in localities.values():
        kept: list[Feature] = []
        for feature in sorted(namesakes, key=lambda one: ("place" not in one.tags, box_radius_m(one))):
            reach_m = box_radius_m(feature) + _radius_m(_kinds_of_area(feature.tags))
            within = (i for i, other in enumerate(kept) if distance_m(*feature[:2], *other[:2]) <= reach_m)
            if feature.box and (same := next(within, None)) is not None:
                known = {key: feature.tags[key] for key in feature.tags.keys() & _SHARED_KEYS}
                kept[same] = kept[same]._replace(tags=known | kept[same].tags)
            else:
                kept.append(feature)
        yield from kept


def _kinds_of_area(tags: Tags) -> tuple[str, ...]:
    return kinds().of(tags) if "place" in tags or "boundary" in tags else ()


def _radius_m(own_kinds: tuple[str, ...]) -> float:
    return kinds().by_name[own_kinds[0]].radius_m if own_kinds else 0.0


def find_postcodes(features: Sequence[Feature]) -> dict[str, Area]:
    """Each lies at the middle of its houses, or else of what else bears it."""
    houses: dict[str, list[Point]] = defaultdict(list)
    others: dict[str, list[Point]] = defaultdict(list)
    for feature in features:
        for code in _codes(feature.tags, ("addr:postcode", "contact:postcode")):
            houses[code].append((feature.lat, feature.lon))
        for code in _codes(feature.tags, ("postal_code",)):
            west, south, east, north = feature.box or (feature.lon, feature.lat) * 2
            others[code] += [(south, west), (north, east)]
    labels: dict[str, str] = {}
    points: dict[str, list[Point]] = defaultdict(list)
    for code, own in sorted((others | houses).items(), key=lambda item: -len(item[1])):
        for label in filter(None, (code, first_part(code))):
            labels.setdefault(key := postcode_key(label), label.upper())
            points[key] += own
    return {key: _around(labels[key], _without_strays(own)) for key, own in points.items() if _is_postcode(key)}


def _codes(tags: Tags, keys: Iterable[str]) -> Iterator[str]:
    return (code.strip() for key in keys if key in tags for code in tags[key].replace(",", ";").split(";"))


def _is_postcode(key: str) -> bool:
    return 2 <= len(key) <= 10 and not key.isalpha() and not (key.isdecimal() and len(key) < 3)


def _without_strays(points: list[Point]) -> list[Point]:
    if len(points) < 3:
        return points
    lat, lon = np.array(points).T
    metres = distance_m(lat, lon, np.median(lat), np.median(lon))
    return [points[i] for i in np.flatnonzero(metres <= max(_STRAY * np.median(metres), _NEVER_STRAY_M))]


def _around(label: str, points: list[Point]) -> Area:
    if len(points) == 1:
        return Area(label, *points[0], 0.0)
    lats, lons = np.array(points).T
    lat, lon = float(lats.mean()), float(lons.mean())
    return Area(label, lat, lon, float(distance_m(lats, lons, lat, lon).max()))
