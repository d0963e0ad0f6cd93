"""A city's names, places and houses as the store keeps them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array

# What a site is.
STREET, LOCALITY, STATION, PLACE, STOP = range(5)
NONE = -1


class Site(NamedTuple):
    """A stretch of street, or a place. `radius_m` is how far it reaches from its middle.

    `town`, `district`, `postcode`, `number` and `category` index the gazetteer's `texts`, `kinds` its `kind_sets`,
    and `entrance` its `entrances`. `street` is the entity of a place's own street. Those two may be NONE.
    """

    lat: float
    lon: float
    sort: int
    town: int
    district: int
    postcode: int
    street: int
    number: int
    kinds: int
    entrance: int
    importance: float
    radius_m: float
    category: int = 0


class House(NamedTuple):
    """`site` is its stretch of street; the other numbers are as in a `Site`."""

    lat: float
    lon: float
    site: int
    number: int
    town: int
    district: int
    postcode: int
    entrance: int
    interpolated: bool


class Area(NamedTuple):
    """A town, district or postcode, as a circle. `rank` is the radius of a mapped town or village, and else 0.

    A region is an island, county or state.
    """

    label: str
    lat: float
    lon: float
    radius_m: float
    rank: float = 0.0
    is_region: bool = False


def _dtype(record: Any) -> np.dtype[Any]:
    codes = {float: "f8", int: "i4", bool: "?"}
    return np.dtype([(field, codes[kind]) for field, kind in record.__annotations__.items()])


SITE, HOUSE = _dtype(Site), _dtype(House)


@dataclass(frozen=True)
class Gazetteer:
    """An entity is one name with all that bears it: stretches of street, places, or a brand's branches."""

    # By entity: its label and its streets (numbers in the city's roads), sites and houses.
    labels: list[str]
    streets: list[list[int]]
    first_site: Array
    first_house: Array
    sites: Array
    houses: Array
    # Each is [entity, is it a second name, *Name]. A bare name lacks the word for its kind, or its town.
    names: list[list[Any]]
    bare_names: list[list[Any]]
    # Entities by the acronyms that are guessed for them.
    acronyms: dict[str, list[int]]
    # Sites by their brand's entity, which is text because JSON's keys are.
    branches: dict[str, list[int]]
    texts: list[str]
    kind_sets: list[list[str]]
    # Each is [lat, lon, its name or ""].
    entrances: list[list[Any]]
    # The fields of an `Area`: several for a squashed name, and one for a squashed postcode or its first part.
    areas: dict[str, list[list[Any]]]
    postcodes: dict[str, list[Any]]

    def site(self, index: int) -> Site:
        return Site(*self.sites[index].tolist())

    def sites_of(self, entity: int) -> range:
        return range(self.first_site.item(entity), self.first_site.item(entity + 1))

    def entity_of(self, site: int) -> int:
        return int(np.searchsorted(self.first_site, site, "right")) - 1


class RoadPoints(NamedTuple):
    """`streets[street[p]]` is [ref, name, other names...] for point p."""

    lat: Array
    lon: Array
    street: Array
    streets: list[list[str]]
