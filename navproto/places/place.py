"""A match for typed text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ..base.geo import Point

OTHER_NAME = "the name differs from the one typed"


@dataclass(frozen=True)
class Place:
    """A point with a `label` that can be typed back.

    `kind` is address, street, crossing, place, locality or coordinates. A `note` says how the match
    departs from what was typed, which makes it `approximate`.
    """

    label: str
    lat: float
    lon: float
    kind: str
    note: str = ""
    # The streets to set off from, by their numbers in the city's roads.
    _streets: tuple[int, ...] = field(default=(), repr=False, compare=False)

    @property
    def approximate(self) -> bool:
        return bool(self.note)

    def to_dict(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "lat": round(self.lat, 7),
            "lon": round(self.lon, 7),
            "kind": self.kind,
            "approximate": self.approximate,
            "note": self.note,
        }


class ShapelyPoint(Protocol):
    """`x` is the longitude. Described here so that Shapely need not be imported."""

    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...


# Text, a (lat, lon) pair, a Shapely point, or a match from `find`.
PlaceLike = str | Point | Sequence[float] | ShapelyPoint | Place


class Match(NamedTuple):
    """`landmark` tells places of one name apart."""

    penalty: float
    place: Place
    landmark: str = ""


def own_streets(place: Place) -> tuple[int, ...]:
    """For the package's own use: `Place` is public, and street numbers are not."""
    return place._streets


def point_place(lat: float, lon: float) -> Place:
    return Place(f"{lat:.5f}, {lon:.5f}", lat, lon, "coordinates")
