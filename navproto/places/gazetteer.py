"""A city's names, places and houses as the store keeps them, and how they are gathered."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array, offsets, positions
from ..base.geo import distance_m
from ..osm.extract import Feature, Tags
from ..osm.features import INTERPOLATED, names_in
from .names import Name, spellings_of
from .tokens import squash, tokenise
from .vocabulary import romanise

# What a site is. Of two with one name, the earlier kind is the one meant.
STREET, LOCALITY, STATION, PLACE, STOP = range(5)

# `town` and `postcode` index `texts`; `street` is the entity of a place's own street, or -1.
SITE = np.dtype([("lat", "f8"), ("lon", "f8"), ("kind", "i4"), ("town", "i4"), ("street", "i4")])
HOUSE = np.dtype(
    [
        ("lat", "f8"),
        ("lon", "f8"),
        ("site", "i4"),
        ("number", "i4"),
        ("town", "i4"),
        ("postcode", "i4"),
        ("interpolated", "?"),
    ]
)

# Pieces of one name in touching cells of this size are one street, so its points must lie closer.
_CELL_DEGREES = 0.006
POINT_SPACING_M = 200.0
_LOCALITY_RADIUS_M = {"city": 20_000, "town": 5000, "borough": 5000, "village": 2500, "suburb": 2500,
                      "quarter": 1500, "hamlet": 1000, "neighbourhood": 1000}  # fmt: skip
_SETTLEMENTS = ("city", "town", "village")
_AREA_TAGS = ("addr:city", "addr:town", "addr:village", "addr:suburb", "addr:district", "addr:county",
              "addr:province", "addr:state", "addr:region", "addr:country")  # fmt: skip


@dataclass(frozen=True)
class Gazetteer:
    """An entity is one name with all that bears it: stretches of street, or places."""

    # By entity: its label and its streets (numbers in the city's roads), sites and houses.
    labels: list[str]
    streets: list[list[int]]
    first_site: Array
    first_house: Array
    sites: Array
    houses: Array
    # [entity, is it a second name, *Name]
    names: list[list[Any]]
    texts: list[str]
    # By squashed name, each [label, lat, lon, radius in metres, is it a settlement].
    areas: dict[str, list[list[Any]]]
    postcodes: list[str]


class RoadPoints(NamedTuple):
    """`streets[street[p]]` is [ref, name, other names...] for point p."""

    lat: Array
    lon: Array
    street: Array
    streets: list[list[str]]


class _Entities:
    def __init__(self) -> None:
        self.labels: list[str] = []
        self.names: dict[tuple[int, Name], bool] = {}
        self._by_key: dict[tuple[Any, ...], int] = {}
        self._by_alias: dict[tuple[Any, ...], int] = {}
        self._spellings: dict[str, list[Name]] = {}

    def add(self, names: list[str], is_street: bool, *, known_as_alias: bool = False) -> int:
        """The entity of the first name, which gains the others; -1 if no name has a letter or digit."""
        for text in names:
            if text not in self._spellings:
                self._spellings[text] = spellings_of(text)
        names = [text for text in names if self._spellings[text]]
        if not names:
            return -1
        key = self._key(names[0], is_street)
        if known_as_alias and key not in self._by_key and key in self._by_alias:
            return self._by_alias[key]
        entity = self._by_key.setdefault(key, len(self.labels))
        if entity == len(self.labels):
            self.labels.append(names[0])
        for text in names:
            self._by_alias.setdefault(self._key(text, is_street), entity)
            for name in self._spellings[text]:
                self.names[entity, name] = self.names.get((entity, name), True) and text != names[0]
        return entity

    def _key(self, text: str, is_street: bool) -> tuple[Any, ...]:
        name = self._spellings[text][0]
        if not is_street or not (name.proper or name.numbers):
            return is_street, name.written
        common = sorted(word.partition("|")[0] for word in name.common.split())
        return is_street, name.core, name.numbers, *common


def build_gazetteer(roads: RoadPoints, features: list[Feature]) -> Gazetteer:
    entities, texts = _Entities(), {"": 0}
    streets_of: dict[int, list[int]] = defaultdict(list)
    for street, (ref, *names) in enumerate(roads.streets):
        for entity in {entities.add(group, True) for group in [names, *([r.strip()] for r in ref.split(";"))]} - {-1}:
            streets_of[entity].append(street)

    houses, house_entities, paths, places, place_entities = [], [], [], [], []
    for lat, lon, tags, _ in features:
        street = entities.add([tags.get("addr:street") or tags.get("addr:place", "")], True, known_as_alias=True)
        town = texts.setdefault(tags.get("addr:city", ""), len(texts))
        if street >= 0 and "addr:housenumber" in tags:
            number, postcode = (
                texts.setdefault(tags.get(key, ""), len(texts)) for key in ("addr:housenumber", "addr:postcode")
            )
            houses.append((lat, lon, 0, number, town, postcode, INTERPOLATED in tags))
            house_entities.append(street)
        kind = _kind(tags)
        if INTERPOLATED not in tags and (entity := entities.add(_own_names(tags), kind == STREET)) >= 0:
            if kind == STREET:
                paths.append((entity, lat, lon))
            else:
                places.append((lat, lon, kind, town, street))
                place_entities.append(entity)

    count = len(entities.labels)
    house_array, house_entity = np.array(houses, HOUSE), np.array(house_entities, np.int64)
    stretches, stretch_entity = _stretches(roads, streets_of, np.array(paths).reshape(-1, 3), house_array, house_entity)
    site_entity = np.concatenate([stretch_entity, np.array(place_entities, np.int64)])
    order = np.argsort(site_entity, kind="stable")
    house_array["site"] = np.argsort(order)[house_array["site"]]
    return Gazetteer(
        labels=entities.labels,
        streets=[streets_of.get(entity, []) for entity in range(count)],
        first_site=offsets(np.bincount(site_entity, minlength=count)),
        first_house=offsets(np.bincount(house_entity, minlength=count)),
        sites=np.concatenate([stretches, np.array(places, SITE)])[order],
        houses=house_array[np.argsort(house_entity, kind="stable")],
        names=[[entity, alias, *name] for (entity, name), alias in entities.names.items()],
        texts=list(texts),
        areas=_areas(features),
        postcodes=sorted({romanise(tags["addr:postcode"]) for _, _, tags, _ in features if "addr:postcode" in tags}),
    )


def _own_names(tags: Tags) -> list[str]:
    return [] if "boundary" in tags else [*names_in(tags), tags.get("addr:housename", "")]


def _kind(tags: Tags) -> int:
    if tags.get("place") in _LOCALITY_RADIUS_M:
        return LOCALITY
    if tags.get("railway") in ("station", "halt") or tags.get("aeroway") == "aerodrome":
        return STATION
    if (
        "railway" in tags
        or "public_transport" in tags
        or tags.get("highway") in ("bus_stop", "platform", "motorway_junction")
    ):
        return STOP
    return STREET if tags.get("highway") in ("pedestrian", "footway", "path", "cycleway", "track", "steps") else PLACE


def _stretches(
    roads: RoadPoints, streets_of: dict[int, list[int]], paths: Array, houses: Array, house_entity: Array
) -> tuple[Array, Array]:
    """A site for each connected stretch of a name, and its entity. Sets the houses' `site`."""
    by_street = np.argsort(roads.street, kind="stable")
    first = offsets(np.bincount(roads.street, minlength=len(roads.streets)))
    pairs = [(entity, by_street[first[s] : first[s + 1]]) for entity, streets in streets_of.items() for s in streets]
    points = np.concatenate([by_street[:0], *(points for _, points in pairs)])
    road_entity = np.repeat(np.array([entity for entity, _ in pairs], np.int64), [len(points) for _, points in pairs])
    entity = np.concatenate([road_entity, paths[:, 0].astype(np.int64), house_entity])
    lat = np.concatenate([roads.lat[points], paths[:, 1], houses["lat"]])
    lon = np.concatenate([roads.lon[points], paths[:, 2], houses["lon"]])
    stretch = _clusters(entity, lat, lon)
    houses["site"] = stretch[len(stretch) - len(houses) :]

    # A stretch stands at its point nearest the middle, on the road if it has one.
    size = np.bincount(stretch)
    off_centre = distance_m(
        lat, lon, (np.bincount(stretch, lat) / size)[stretch], (np.bincount(stretch, lon) / size)[stretch]
    )
    chosen = np.lexsort((off_centre, np.arange(len(lat)) >= len(points), stretch))[offsets(size)[:-1]]
    sites = np.zeros(len(chosen), SITE)
    sites["lat"], sites["lon"], sites["street"] = lat[chosen], lon[chosen], entity[chosen]
    towns = Counter(pair for pair in houses[["site", "town"]].tolist() if pair[1])
    for (site, town), _ in reversed(towns.most_common()):
        sites["town"][site] = town
    return sites, entity[chosen]


def _clusters(entity: Array, lat: Array, lon: Array) -> Array:
    from scipy.sparse import coo_array, csgraph

    side = 1 << 16
    column = (lon + 180) / _CELL_DEGREES + 1
    row = (lat + 90) / _CELL_DEGREES + 1
    cells, cell_of = np.unique(
        (entity * side + row.astype(np.int64)) * side + column.astype(np.int64), return_inverse=True
    )
    beside = np.concatenate([positions(cells, cells + step) for step in (1, side - 1, side, side + 1)])
    own = np.tile(np.arange(len(cells)), 4)[beside >= 0]
    touching = coo_array((np.ones(len(own)), (own, beside[beside >= 0])), (len(cells) + 1, len(cells) + 1))
    cluster: Array = csgraph.connected_components(touching, directed=False)[1][cell_of]
    return cluster


def _areas(features: list[Feature]) -> dict[str, list[list[Any]]]:
    """Towns and districts: mapped ones with a radius by their rank, and tagged ones around their houses."""
    areas: dict[str, list[list[Any]]] = defaultdict(list)

    def add(names: list[str], *area: Any) -> None:
        for key in {name.written for text in names for name in spellings_of(text)}:
            areas[key].append([names[0], *area])

    tagged = defaultdict(list)
    for lat, lon, tags, _ in features:
        if tags.get("place") in _LOCALITY_RADIUS_M and (names := names_in(tags)):
            add(names, lat, lon, _LOCALITY_RADIUS_M[tags["place"]], tags["place"] in _SETTLEMENTS)
        for key in tags.keys() & _AREA_TAGS:
            tagged[tags[key]].append((lat, lon))
    for text, points in tagged.items():
        lats, lons = np.array(points).T
        lat, lon = float(lats.mean()), float(lons.mean())
        add([text], lat, lon, float(distance_m(lats, lons, lat, lon).max()) + 1000, False)
    return dict(areas)


def area_key(text: str) -> str:
    return squash(tokenise(text))
