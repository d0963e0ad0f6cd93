"""`Step`: one instruction of a route."""

from dataclasses import dataclass, field
from typing import Any

from ..base.geo import Point
from ..base.units import rounded
from .lanes import Lane, copied


@dataclass(frozen=True)
class Step:
    """A manoeuvre at `location` (lat, lon), and the drive from there to the next one.

    `exit` counts a roundabout's exits. `ref` is the road's number, `exit_ref` a motorway exit's, and `toward` what
    the sign says. `geometry_index` is the manoeuvre's place among the coordinates of the route's `geometry`.
    `lanes` go from left to right, each with its `indications` and whether it is `valid` for the manoeuvre.
    """

    type: str
    modifier: str | None
    name: str
    exit: int | None
    instruction: str
    distance_m: float
    duration_s: float
    location: Point
    ref: str | None = None
    exit_ref: str | None = None
    toward: str | None = None
    geometry_index: int = 0
    lanes: list[Lane] | None = field(default=None, hash=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "instruction": self.instruction,
            "type": self.type,
            "modifier": self.modifier,
            "name": self.name,
            "ref": self.ref,
            "exit": self.exit,
            "exit_ref": self.exit_ref,
            "toward": self.toward,
            "lanes": self.lanes and copied(self.lanes),
            "distance_m": rounded(self.distance_m),
            "duration_s": rounded(self.duration_s),
            "location": list(self.location),
            "geometry_index": self.geometry_index,
        }
