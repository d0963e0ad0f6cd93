"""A match for typed text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

from ..base.geo import METRES_PER_DEGREE, Point
from ..base.units import rounded

OTHER_NAME = "the name differs from the one typed"
FLAT_LEFT_OUT = "was taken for a flat or floor and left out"


@dataclass(frozen=True)
class Place:
    """A point with a `label` that can be typed back.

    `kind` is address, street, crossing, place, locality, postcode or coordinates. A `note` says how the match
    departs from what was typed, which makes it `approximate`. The `district` and the `category`, such as "museum",
    tell it from its namesakes, and are None where the map does not say.
    """

    label: str
    lat: float
    lon: float
    kind: str
    note: str = ""
    district: str | None = field(default=None, kw_only=True, compare=False)
    category: str | None = field(default=None, kw_only=True, compare=False)
    # The streets to set off from, by their numbers in the city's roads.
    _streets: tuple[int, ...] = field(default=(), repr=False, compare=False)
    # Where a trip to a large place ends.
    _entrance: Point | None = field(default=None, repr=False, compare=False)
    # What a driver should be told about the choice of this place, though it is exact.
    _remarks: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def approximate(self) -> bool:
        return bool(self.note)

    def to_dict(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "lat": rounded(self.lat, 10**7),
            "lon": rounded(self.lon, 10**7),
            "kind": self.kind,
            "approximate": self.approximate,
            "note": self.note,
            "district": self.district,
            "category": self.category,
        }


@dataclass(frozen=True)
class Choice(Place):
    """The places of a kind or brand, until the rest of the trip decides among them. The `label` is what was typed."""

    places: tuple[Place, ...] = field(default=(), repr=False)


class ShapelyPoint(Protocol):
    """`x` is the longitude. Described here so that Shapely need not be imported."""

    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...


# Text, a (lat, lon) pair, a Shapely point, or a match from `find`.
PlaceLike = str | Point | Sequence[float] | ShapelyPoint | Place


class Match(NamedTuple):
    """`name` is the label without its town, and `landmark` tells places of one name apart.

    `site` is the place's index among the gazetteer's sites, if it is one. A match for a kind or brand has several
    as its `members`, and its `place` only carries the note.
    """

    penalty: float
    place: Place
    name: str = ""
    landmark: str = ""
    site: int = -1
    members: tuple[int, ...] = ()

    def doubted(self, penalty: float, *doubts: str) -> "Match":
        place = self.place
        if any(doubts):
            place = replace(place, note="; ".join(filter(None, [place.note, *doubts])))
        return Match(self.penalty + penalty, place, *self[2:])


def own_streets(place: Place) -> tuple[int, ...]:
    """For the package's own use: `Place` is public, and street numbers are not."""
    return place._streets


def remarks_on(place: Place) -> tuple[str, ...]:
    return place._remarks


def with_remark(place: Place, remark: str) -> Place:
    return replace(place, _remarks=(*place._remarks, remark))


def at_entrance(place: Place) -> Place:
    """The place, moved to where a trip to it ends."""
    entrance = place._entrance
    return place if entrance is None else replace(place, lat=entrance[0], lon=entrance[1], _entrance=None)


def pinned(place: Place, landmark: str = "") -> Place:
    """The place, with a landmark and its position in the label to tell it from its namesakes."""
    hint = f" ({landmark.replace('(', '').replace(')', '')})" if landmark else ""
    return replace(place, label=f"{place.label}{hint} @{place.lat:.5f},{place.lon:.5f}")


def metres_apart(one: Place, other: Place) -> float:
    east = (one.lon - other.lon) * math.cos(math.radians(one.lat))
    return math.hypot(one.lat - other.lat, east) * METRES_PER_DEGREE


def point_place(lat: float, lon: float) -> Place:
    return Place(f"{lat:.5f}, {lon:.5f}", lat, lon, "coordinates")
