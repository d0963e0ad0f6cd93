"""Gathering a city's names, places and houses."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.arrays import Array, offsets
from ...osm.extract import Feature, Tags
from ...osm.features import ENTRANCE_OF, INTERPOLATED, NAMING_KEYS, PATHS, UNNAMED_PLACES, names_in
from ...osm.highways import ROAD_LEVELS
from ..areas import area_key
from ..cjk import has_han
from ..importance import HOUSE_NAME_IMPORTANCE, PATH_IMPORTANCE
from ..kinds import kinds
from ..records import HOUSE, LOCALITY, NONE, PLACE, SITE, STATION, STOP, Gazetteer, House, RoadPoints, Site
from .addresses import Address, address_of, chome_of
from .aliases import all_names, bare_names, guessed_acronyms
from .areas import find_areas, find_postcodes, one_for_each_locality
from .brands import find_brands
from .entities import Entities
from .entrances import EntranceFinder
from .importance import box_radius_m, importance_of
from .stretches import find_stretches

_PLACE_MARKS = frozenset([*NAMING_KEYS, *UNNAMED_PLACES]) - {"building"}
_STATIONS = frozenset(["station", "bus_station"])
_STOPS = frozenset(["tram_stop", "bus_stop", "platform", "railway_land", "stop"])
# Initials are guessed for places of this importance.
_NOTABLE = 3.0
# A boundary above this level is a state or country, which nobody drives to.
_HIGHEST_LOCAL_LEVEL = 6


def build_gazetteer(roads: RoadPoints, features: Sequence[Feature]) -> Gazetteer:
    gatherer = _Gatherer(roads, features)
    for feature in one_for_each_locality(features):
        if ENTRANCE_OF not in feature.tags:
            gatherer.add(feature)
    return gatherer.finish()


class _Gatherer:
    def __init__(self, roads: RoadPoints, features: Sequence[Feature]) -> None:
        self._roads, self._postcodes = roads, find_postcodes(features)
        self._entities, self._areas, self._entrance_finder = (
            Entities(),
            find_areas(features),
            EntranceFinder(features, roads),
        )
        self._towns = {key for key, areas in self._areas.items() if any(area.rank for area in areas)}
        self._towns |= {area_key(town) for town in {feature.tags.get("addr:city", "") for feature in features}}
        self._texts: dict[str, int] = {"": 0}
        self._kind_sets: dict[tuple[str, ...], int] = {(): 0}
        self._entrances: list[list[Any]] = []
        self._acronyms: dict[str, set[int]] = defaultdict(set)
        self._houses, self._places = _Rows(HOUSE), _Rows(SITE)
        self._paths: list[tuple[int, float, float]] = []
        self._quarters: list[list[str]] = []
        # The tags and kinds of each of the places.
        self._described: list[tuple[Tags, tuple[str, ...]]] = []
        self._streets_of: dict[int, list[int]] = defaultdict(list)
        for street, (ref, *names) in enumerate(roads.streets):
            groups = [names, *([part.strip()] for part in ref.split(";"))]
            for entity in set(map(self._entities.street, groups)) - {NONE}:
                self._streets_of[entity].append(street)

    def add(self, feature: Feature) -> None:
        lat, lon, tags, _ = feature
        address = address_of(tags)
        street = self._entities.street([address.street], known_as_alias=True)
        is_place = not _PLACE_MARKS.isdisjoint(tags) and INTERPOLATED not in tags
        entrance = NONE
        if is_place and tags.get("highway") in PATHS:
            if (path := self._entities.street(names_in(tags))) != NONE:
                self._paths.append((path, lat, lon))
        elif is_place and _is_destination(tags):
            entrance = self._add_place(feature, address, street)
        if street != NONE and address.number:
            self._add_house(street, feature, address, entrance)
        house_name = tags.get("addr:housename", "")
        if house_name and house_name != tags.get("name") and INTERPOLATED not in tags:
            site = self._site(feature, address, street)._replace(importance=HOUSE_NAME_IMPORTANCE, entrance=entrance)
            self._add_site(self._entities.place([house_name]), site, {}, ())
        if "place" in tags and has_han(tags.get("name", "")):
            self._quarters.append(names_in(tags))
        if "place" in tags and (chome := chome_of(tags)):  # it stands in for its houses, which are seldom mapped
            self._add_house(self._entities.street(chome[0]), feature, address._replace(number=chome[1]), NONE)

    def _add_place(self, feature: Feature, address: Address, street: int) -> int:
        """Returns its entrance."""
        tags, own = feature.tags, kinds().of(feature.tags)
        first = kinds().by_name[own[0]] if own else None
        names = all_names(tags)
        label = tags.get("operator", first.label) if first and first.words and first.name != "terminal" else ""
        entity = self._entities.place(names, label)
        if entity == NONE:
            return NONE
        site = self._site(feature, address, street)._replace(
            sort=_sort(own),
            kinds=self._kind_sets.setdefault(own, len(self._kind_sets)),
            importance=importance_of(feature, own),
            category=self._text(kinds().in_words(tags, own)),
        )
        if site.sort == LOCALITY and first:
            site = site._replace(radius_m=max(site.radius_m, first.radius_m))
        elif entrance := self._entrance_finder.of(feature, self._streets_of.get(street, [])):
            site = site._replace(entrance=len(self._entrances))
            self._entrances.append(list(entrance))
        self._add_site(entity, site, tags, own)
        if own and site.sort != LOCALITY:
            self._entities.add_bare_names(entity, bare_names(names, own, self._towns))
        if site.sort in (PLACE, STATION):
            for acronym in guessed_acronyms(names, notable=site.importance >= _NOTABLE):
                self._acronyms[acronym].add(entity)
        return site.entrance

    def _site(self, feature: Feature, address: Address, street: int) -> Site:
        _, number, town, district, postcode = address
        around = self._text(town), self._text(district), self._text(postcode)
        return Site(*feature[:2], PLACE, *around, street, self._text(number), 0, NONE, 0.0, box_radius_m(feature))

    def _add_site(self, entity: int, site: Site, tags: Tags, own_kinds: tuple[str, ...]) -> None:
        if entity != NONE:
            self._places.add(entity, site)
            self._described.append((tags, own_kinds))

    def _add_house(self, street: int, feature: Feature, address: Address, entrance: int) -> None:
        number, town, district, postcode = map(self._text, address[1:])
        house = House(*feature[:2], 0, number, town, district, postcode, entrance, INTERPOLATED in feature.tags)
        self._houses.add(street, house)

    def _text(self, text: str) -> int:
        return self._texts.setdefault(text, len(self._texts))

    def finish(self) -> Gazetteer:
        self._name_quarters()
        brands = [(self._entities.brand(names), branches) for names, branches in find_brands(self._described)]
        count = len(self._entities.labels)
        house_entity, houses = self._houses.columns()
        place_entity, places = self._places.columns()
        paths = np.array(self._paths).reshape(-1, 3)
        stretches, stretch_entity = find_stretches(self._roads, self._streets_of, paths, houses, house_entity)
        stretches["category"][stretches["importance"] == PATH_IMPORTANCE] = self._text("path")
        site_entity = np.concatenate([stretch_entity, place_entity])
        order = np.argsort(site_entity, kind="stable")
        position = np.argsort(order)
        houses["site"] = position[houses["site"]]
        place_position = position[len(stretches) :]
        return Gazetteer(
            labels=self._entities.labels,
            streets=[self._streets_of.get(entity, []) for entity in range(count)],
            first_site=offsets(np.bincount(site_entity, minlength=count)),
            first_house=offsets(np.bincount(house_entity, minlength=count)),
            sites=np.concatenate([stretches, places])[order],
            houses=houses[np.argsort(house_entity, kind="stable")],
            names=self._entities.name_rows(),
            bare_names=self._entities.name_rows(bare=True),
            acronyms={acronym: sorted(entities) for acronym, entities in self._acronyms.items()},
            branches={str(entity): place_position[branches].tolist() for entity, branches in brands if entity != NONE},
            texts=list(self._texts),
            kind_sets=[list(own) for own in self._kind_sets],
            entrances=self._entrances,
            areas={key: [list(area) for area in areas] for key, areas in self._areas.items()},
            postcodes={key: list(area) for key, area in self._postcodes.items()},
        )

    def _name_quarters(self) -> None:
        """Where houses are numbered by quarter, the quarter's own node says what it is called in Latin letters."""
        for names in self._quarters:
            if self._entities.has_street(names[0]):
                self._entities.street(names)


def _is_destination(tags: Tags) -> bool:
    """Not a road, kept for its postcode, nor the outline of a postcode or state."""
    if tags.get("highway") in ROAD_LEVELS:
        return False
    if tags.get("boundary") != "administrative" or "place" in tags:
        return tags.get("boundary") != "postal_code"
    level = tags.get("admin_level", "")
    return level.isdecimal() and int(level) >= _HIGHEST_LOCAL_LEVEL


def _sort(kind_names: tuple[str, ...]) -> int:
    if not kind_names:
        return PLACE
    if kinds().by_name[kind_names[0]].radius_m:
        return LOCALITY
    if not _STATIONS.isdisjoint(kind_names):
        return STATION
    return STOP if kind_names[0] in _STOPS else PLACE


class _Rows:
    """Records, each with its entity, packed as they come: a million as objects take half a gigabyte."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        self._dtype, self._entities, self._packed = dtype, array("q"), bytearray()

    def add(self, entity: int, record: House | Site) -> None:
        self._entities.append(entity)
        self._packed += np.array(tuple(record), self._dtype).tobytes()

    def columns(self) -> tuple[Array, Array]:
        return np.asarray(self._entities), np.frombuffer(self._packed, self._dtype)
