"""`Tour`: many stops in their best order, and its ways out."""

import os
from typing import TYPE_CHECKING, Any

import attrs

from ..analysis.located import locate
from ..base.clock import as_text
from ..base.limits import MAX_TOUR_STOPS
from ..base.progress import log
from ..directions.route import Route
from ..engine.answer import Answer
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError, NoRouteError
from ..export.files import checked_path
from ..inputs.place_lists import listed_places
from ..places.place import PlaceLike
from ..routing.stops import on_road
from ..store.built import Built
from .departure import with_departure
from .files import save_tour, schedule_frame, tour_map
from .planning import TourPlanner
from .schedule import MOMENTS, Entry, schedule, schedule_text, title
from .stops import calls_of

if TYPE_CHECKING:
    import folium
    import pandas

_REASONS_QUOTED = 3


class Tour:
    """It prints as its schedule. `order` and `unserved` are positions in the stops that were given, from 0.

    `route` leads through the stops in that order, and is in time for each. `reasons` says by position why a stop is
    not served, and `warnings` has those reasons and every doubt.
    """

    def __init__(self, answer: Answer, entries: list[Entry], built: Built) -> None:
        self._answer, self._entries, self._built = answer, entries, built
        stops = {entry.position: entry for entry in entries if entry.position is not None}
        self.route: Route = answer.routes[0]
        self.order: list[int] = [at for at, entry in stops.items() if entry.role == "stop"]
        self.reasons: dict[int, str] = {at: entry.note for at, entry in stops.items() if entry.role == "unserved"}
        self.unserved: list[int] = list(self.reasons)
        notes = [stops[at] for at in self.order if stops[at].note]
        self.warnings: list[str] = [
            *(f"{title(stops[at])} is not served: {reason}" for at, reason in self.reasons.items()),
            *(f"Stop {entry.number}, {title(entry)}: {entry.note}" for entry in notes),
            *(text for text in dict.fromkeys(answer.warnings) if not any(text in entry.note for entry in notes)),
        ]

    def to_frame(self) -> "pandas.DataFrame":
        """The schedule: a row for the start, each stop served and the end, and then for each stop not served."""
        return schedule_frame(self._entries)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: a trip with one route, and its `order`, `unserved` and `schedule`."""
        rows = [entry._asdict() | {name: as_text(getattr(entry, name)) for name in MOMENTS} for entry in self._entries]
        own = {"order": list(self.order), "unserved": list(self.unserved), "schedule": rows}
        return self._answer.to_dict() | own | {"warnings": list(self.warnings)}

    def to_map(self) -> "folium.Map":
        """A map with numbered stops, which needs no network."""
        return tour_map(self.to_dict(), self._entries, self._built)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the route and its stops as .html, .geojson, .gpx or .gpkg, or the schedule as .csv or .xlsx."""
        save_tour(checked_path(path), self.to_dict(), self._entries, self._built)

    def __repr__(self) -> str:
        comparison = self._answer.comparison
        return schedule_text(self._entries, comparison.roads.manner.words, comparison.units)


def plan_tour(
    engine: Engine,
    request: Request,
    start: PlaceLike,
    stops: Any,
    end: PlaceLike | None,
    *,
    is_open: bool,
    crs: object = None,
) -> Tour:
    """With neither an `end` nor `is_open`, it returns to the start."""
    _check(request, end, is_open)
    request = engine.with_traffic_read(attrs.evolve(request, k=1).for_tables(1))
    conditions = engine.conditions(request)
    listed = listed_places(stops, crs, lambda: engine.finder.words, request.columns, engine.roads.region.time_zone)
    if not 0 < len(listed) <= MAX_TOUR_STOPS:
        advice = "Split it." if listed else "Give at least one."
        raise InputError(f"A tour takes 1 to {MAX_TOUR_STOPS} stops, and this has {len(listed):,}. {advice}")
    metric = engine.metric(conditions)
    first = on_road(metric, engine.place(start, online=request.online))
    last = None if is_open else first if end is None else on_road(metric, engine.place(end, online=request.online))
    located = list(locate(engine, conditions, listed, online=request.online))
    if conditions.depart is None:
        conditions = with_departure(engine, request, conditions, first, located)
    calls, reasons = calls_of(located, conditions.depart)
    order, answer, more_reasons = TourPlanner(engine, request, conditions, (first, last), calls).plan()
    reasons |= more_reasons
    if answer is None:
        quoted = (f"\n  {listed[at].given!r:.80}: {reasons[at]}" for at in sorted(reasons)[:_REASONS_QUOTED])
        others = f"\n  and {len(reasons) - _REASONS_QUOTED} more." * (len(reasons) > _REASONS_QUOTED)
        raise NoRouteError(f"No stop of the tour can be served.{''.join(quoted)}{others}")
    if reasons:
        log.warning(
            "Warning: %d of the tour's %d stops cannot be served. Its schedule says why.", len(reasons), len(listed)
        )
    return Tour(answer, schedule(answer, located, order, reasons), engine.built)


def _check(request: Request, end: PlaceLike | None, is_open: bool) -> None:
    if request.arrive_by is not None:
        raise InputError("A tour cannot arrive by a time. Give it a departure, and its stops a column `latest`.")
    if request.via:
        raise InputError("A tour has no via points. Put them among its stops, or keep their order with a route.")
    if is_open and end is not None:
        raise InputError("An open tour ends at its last stop. Give it an end or leave it open, not both.")


def entries_of(tour: Tour) -> list[Entry]:
    return tour._entries
