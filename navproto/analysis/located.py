"""The places of a list, looked up and put on their roads, with an account of what each was taken for."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..directions.notices import place_doubts
from ..engine.conditions import Conditions
from ..engine.engine import Engine
from ..engine.size_classes import kept_away
from ..errors import InputError, NavprotoError
from ..inputs.listed import Listed
from ..routing.stops import Stop, on_road
from .messages import in_one_line

# The columns of `Matrix.places`.
PLACE_COLUMNS = ("role", "name", "given", "taken_for", "kind", "lat", "lon", "snap_m", "note")
_ROLES = {"Place": "both", "Origin": "origin", "Destination": "destination"}


class Located(NamedTuple):
    """`stop` is None for a place that cannot be used, and then its one note says why."""

    listed: Listed
    stop: Stop | None
    notes: list[str]

    def warnings(self, role: str) -> Iterator[str]:
        outcome = "" if self.stop else " has no routes"
        return (f"{role} {self.listed.label!r:.80}{outcome}: {note}" for note in self.notes)

    def row(self, role: str) -> list[Any]:
        """The cells of PLACE_COLUMNS."""
        found: list[Any] = [None] * 5
        if self.stop:
            place, snap_m = self.stop.place, round(self.stop.spot.snap_m, 1)
            found = [place.label, place.kind, round(place.lat, 7), round(place.lon, 7), snap_m]
        return [_ROLES[role], self.listed.label, self.listed.given, *found, " ".join(self.notes)]


def locate(engine: Engine, conditions: Conditions, places: list[Listed], *, online: bool) -> Iterator[Located]:
    metric = engine.metric(conditions)
    for listed in places:
        try:
            if isinstance(listed.place, InputError):
                raise listed.place
            stop = on_road(metric, engine.place(listed.place, online=online))
            doubts = place_doubts(stop.place, stop.spot, engine.roads.manner.words)
            too_large = kept_away(engine.for_cars, [stop.place], [stop.spot])
            yield Located(listed, stop, [*filter(None, [listed.doubt]), *doubts, *too_large])
        except NavprotoError as error:
            yield Located(listed, None, [in_one_line(error)])
