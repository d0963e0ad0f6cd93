"""Where a trip to a large place ends: its terminal, its entrance or its own address."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.geo import METRES_PER_DEGREE, distance_m
from ...osm.extract import Feature, Tags
from ...osm.features import ENTRANCE_OF, INTERPOLATED
from ..records import RoadPoints
from .importance import box_radius_m, importance_of

_LARGE_RADIUS_M = 75.0
_MARGIN_M = 60.0
_TERMINAL_MARGIN_M = 300.0
# Around an airport that is mapped as a point.
_AIRPORT_RADIUS_M = 3000.0
_NOT_FOR_PASSENGERS = re.compile(
    r"carg[oa]|freight|fracht|fret\b|merci\b|general aviation|\bGAT\b|\bVIP\b|executive|business|private|royal|\bjet|"
    r"satellit|concourse|\bpier\b|화물|탑승동|貨物|貨運|货运",
    re.IGNORECASE,
)
# The main entrance of a building in these grounds serves for the whole.
_INSTITUTIONS = ("amenity", "healthcare", "shop", "tourism", "aeroway")


class Entrance(NamedTuple):
    lat: float
    lon: float
    name: str = ""


class _Points:
    """Features to be found by where they lie."""

    def __init__(self, features: Iterable[Feature]) -> None:
        self._features = list(features)
        self._lat, self._lon = np.array([feature[:2] for feature in self._features]).reshape(-1, 2).T

    def within(self, place: Feature, margin_m: float) -> list[Feature]:
        return [self._features[i] for i in np.flatnonzero(_inside(place, margin_m, self._lat, self._lon))]


class EntranceFinder:
    def __init__(self, features: Sequence[Feature], roads: RoadPoints) -> None:
        self._roads = roads
        self._entrances: dict[str, list[Feature]] = defaultdict(list)
        self._addresses: dict[tuple[str, str], list[Feature]] = defaultdict(list)
        wanted = {_address(feature.tags) for feature in features if feature.box and "name" in feature.tags}
        terminals, main_entrances = [], []
        for feature in features:
            tags = feature.tags
            if ENTRANCE_OF in tags:
                self._entrances[tags[ENTRANCE_OF]].append(feature)
                continue
            if (address := _address(tags)) in wanted and all(address) and INTERPOLATED not in tags:
                self._addresses[address].append(feature)
            if _is_terminal(tags):
                terminals.append(feature)
            if _is_main(tags):
                main_entrances.append(feature)
        self._terminals, self._main_entrances = _Points(terminals), _Points(main_entrances)

    def of(self, place: Feature, own_streets: list[int]) -> Entrance | None:
        """None for a small place, or one of which nothing is known but its middle."""
        if place.tags.get("aeroway") == "aerodrome" and (terminal := self._terminal(place)):
            lat, lon, _ = self.of(terminal, []) or Entrance(terminal.lat, terminal.lon)
            return Entrance(lat, lon, terminal.tags.get("name", "its terminal"))
        if place.box is None or box_radius_m(place) < _LARGE_RADIUS_M:
            return None
        own = _Points(self._entrances.get(place.tags.get("name", ""), ())).within(place, _MARGIN_M)
        usable = [entrance for entrance in own if _is_open(entrance.tags)]
        best = (
            [entrance for entrance in own if _is_main(entrance.tags)]
            or self._main_entrances_inside(place)
            or self._own_address(place)
            or [entrance for entrance in usable if _is_for_cars(entrance.tags)]
            or usable
        )
        if best:
            return Entrance(*min(best, key=self._degrees_from_road)[:2])
        return self._kerb(place) if _is_terminal(place.tags) else self._on_street(place, own_streets)

    def _terminal(self, airport: Feature) -> Feature | None:
        terminals = self._terminals.within(airport, _TERMINAL_MARGIN_M if airport.box else _AIRPORT_RADIUS_M)

        def merit(terminal: Feature) -> tuple[Any, ...]:
            name = terminal.tags.get("name", "")
            return bool(_NOT_FOR_PASSENGERS.search(name)), not name, -round(importance_of(terminal, ())), name

        return min(terminals, key=merit, default=None)

    def _main_entrances_inside(self, place: Feature) -> list[Feature]:
        """A box also holds the neighbours' entrances, so only the one nearest its middle is believed."""
        inside = self._main_entrances.within(place, _MARGIN_M / 4)
        if len(inside) > 1 and place.tags.keys().isdisjoint(_INSTITUTIONS):
            return []
        name, street = place.tags.get("name"), place.tags.get("addr:street")
        inside = [
            entrance
            for entrance in inside
            if entrance.tags.get("addr:street", street) == street or entrance.tags.get("name") == name
        ]
        return sorted(inside, key=lambda entrance: distance_m(entrance.lat, entrance.lon, place.lat, place.lon))[:1]

    def _own_address(self, place: Feature) -> list[Feature]:
        houses = _Points(self._addresses.get(_address(place.tags), ())).within(place, _MARGIN_M)
        return [house for house in houses if box_radius_m(house) < _LARGE_RADIUS_M]

    def _on_street(self, place: Feature, streets: list[int]) -> Entrance | None:
        """The point of its own street that is nearest its middle."""
        if not streets:
            return None
        points = np.flatnonzero(np.isin(self._roads.street, streets))
        lat, lon = self._roads.lat[points], self._roads.lon[points]
        metres = np.where(_inside(place, 4 * _MARGIN_M, lat, lon), distance_m(lat, lon, place.lat, place.lon), np.inf)
        if not np.isfinite(metres).any() or metres.min() < _LARGE_RADIUS_M:
            return None
        return Entrance(float(lat[metres.argmin()]), float(lon[metres.argmin()]))

    def _kerb(self, terminal: Feature) -> Entrance | None:
        """The roads nearest a terminal's middle may be on the apron, where they seldom have names."""
        tree = self._named_roads
        if tree.n == 0:
            return None
        lat, lon = tree.data[tree.query(terminal[:2])[1]].tolist()
        return Entrance(lat, lon) if _inside(terminal, 2 * _MARGIN_M, np.array(lat), np.array(lon)) else None

    @cached_property
    def _named_roads(self) -> Any:
        from scipy.spatial import KDTree

        named = self._roads.street > 0
        return KDTree(np.column_stack([self._roads.lat[named], self._roads.lon[named]]))

    def _degrees_from_road(self, entrance: Feature) -> float:
        return float(self._named_roads.query(entrance[:2])[0])


def _inside(place: Feature, margin_m: float, lat: Array, lon: Array) -> Array:
    west, south, east, north = place.box or (place.lon, place.lat, place.lon, place.lat)
    up = margin_m / METRES_PER_DEGREE
    across = up / np.cos(np.radians(place.lat))
    inside: Array = (south - up <= lat) & (lat <= north + up) & (west - across <= lon) & (lon <= east + across)
    return inside


def _address(tags: Tags) -> tuple[str, str]:
    return tags.get("addr:street", ""), tags.get("addr:housenumber", "")


def _is_terminal(tags: Tags) -> bool:
    return "terminal" in (tags.get("aeroway"), tags.get("building")) and "amenity" not in tags


def _is_main(tags: Tags) -> bool:
    return "main" in (tags.get("entrance"), tags.get("routing:entrance")) and tags.get("access") != "no"


def _is_open(tags: Tags) -> bool:
    return tags.get("access") not in ("no", "private", "emergency", "delivery")


def _is_for_cars(tags: Tags) -> bool:
    allowed = tags.get("motorcar") or tags.get("motor_vehicle")
    return tags.get("amenity") == "parking_entrance" or allowed in ("yes", "destination", "customers", "permissive")
