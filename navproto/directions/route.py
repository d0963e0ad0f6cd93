"""`Route`: one way to drive a trip."""

import datetime
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.clock import as_text, later
from ..base.geo import Point
from ..base.units import rounded
from ..routing.choice_terms import path_sizes
from ..routing.leg import Leg, elapsed_seconds
from .comparison import Comparison
from .description import Description
from .edge_table import EdgeTable, edge_table
from .recycling import coordinate_lists, integer_list
from .steps import Step

if TYPE_CHECKING:
    import geopandas

    from ..engine.request import Request
    from ..places.place import Place

_SHARE_PARTS = 10_000


class RouteLeg(NamedTuple):
    """From one stop to the next. The moments are on the city's clock, or None without a departure time."""

    duration_s: float
    distance_m: float
    depart: datetime.datetime | None
    arrive: datetime.datetime | None


class Route:
    """`rank` counts from 1. Times are real travel times, whatever was avoided or favoured.

    It is a plain record, which can be kept or pickled. The parts that cost as much as the search are filled in when
    they are first read, from the city's roads and names; a pickle has them all, and nothing of the city.
    """

    _described: Description | None = None
    _safe_depart: datetime.datetime | None = None

    def __init__(self, comparison: Comparison, index: int) -> None:
        terms = comparison.terms
        self._comparison, self._index, self._stops, self._options = comparison, index, comparison.stops, terms.options
        self._legs: Sequence[Leg] = comparison.routes[index]
        self._depart, self._spread = terms.depart, terms.spread
        if terms.departures:
            self._depart, self._safe_depart = terms.departures[index]
        self._duration_s, self._first_duration_s = comparison.durations_s[index], comparison.durations_s[0]
        self._distance_m, self._first_distance_m = comparison.distances_m[index], comparison.distances_m[0]
        self._familiar_share = comparison.familiar_shares[index]

    @property
    def _description(self) -> Description:
        return self._described or self._comparison.descriptions[self._index]

    @cached_property
    def _path_size(self) -> float:
        return path_sizes(self._comparison.routes)[self._index]

    @cached_property
    def _edge_table(self) -> EdgeTable:
        return edge_table(self._comparison.roads, self._legs)

    def __getstate__(self) -> dict[str, Any]:
        filled = {"_described": self._description, "_path_size": self._path_size, "_edge_table": self._edge_table}
        return {name: value for name, value in vars(self).items() if name != "_comparison"} | filled

    @property
    def rank(self) -> int:
        return self._index + 1

    @property
    def duration_s(self) -> float:
        return self._duration_s

    @property
    def duration_range_s(self) -> tuple[float, float] | None:
        """What four such trips in five take, or None where the city has learned nothing."""
        return self._spread and (self._spread[0] * self._duration_s, self._spread[1] * self._duration_s)

    @property
    def depart(self) -> datetime.datetime | None:
        """On the city's clock, or None without a time. To arrive by one, it is the latest that does so."""
        return self._depart

    @property
    def safe_depart(self) -> datetime.datetime | None:
        """When to leave to be in time nine times in ten. None but with `arrive_by`, in a city that has learned."""
        return self._safe_depart

    @property
    def arrive(self) -> datetime.datetime | None:
        """On the city's clock, or None without a time. Unlike `duration_s`, it counts a tour's stays."""
        return self._moment(elapsed_seconds(self._legs))

    @property
    def legs(self) -> list[RouteLeg]:
        """One to each via point, and one to the destination."""
        legs, clock_s = [], 0.0
        for leg in self._legs:
            start_s, clock_s = clock_s + leg.pause_s, clock_s + (leg.pause_s + leg.duration_s)
            legs.append(RouteLeg(leg.duration_s, leg.distance_m, self._moment(start_s), self._moment(clock_s)))
        return legs

    def _moment(self, seconds: float) -> datetime.datetime | None:
        return self._depart and later(self._depart, round(seconds))

    @property
    def distance_m(self) -> float:
        return self._distance_m

    @property
    def extra_s(self) -> float:
        """Compared with route 1; negative if this one is faster."""
        return self._duration_s - self._first_duration_s

    @property
    def extra_m(self) -> float:
        return self._distance_m - self._first_distance_m

    @property
    def overlap(self) -> float:
        """The share of its length that lies on route 1."""
        return self._description.overlap

    @property
    def path_size(self) -> float:
        """The path-size term of route-choice models, by length: 1 if no other route of the trip shares its road."""
        return self._path_size

    def edges(self) -> "geopandas.GeoDataFrame":
        """The edges in driving order: `u`, `v` and `key` as in `to_networkx()`, `osmid`, `metres`, `seconds`."""
        return self._edge_table.to_frame()

    @property
    def summary(self) -> str:
        """Its main roads: "via A and B"."""
        return self._description.summary

    @property
    def turns(self) -> int:
        return self._description.turns

    @property
    def familiar_share(self) -> float | None:
        """The share of its length on familiar roads, or None if none were given."""
        return self._familiar_share

    @property
    def cycleway_share(self) -> float | None:
        """The share of its length on cycleways, tracks and painted lanes. This and the next three need a bicycle."""
        return self._description.riding.cycleway_share

    @property
    def quiet_share(self) -> float | None:
        """On side streets and shared paths."""
        return self._description.riding.quiet_share

    @property
    def busy_share(self) -> float | None:
        """In the traffic of main or fast roads."""
        return self._description.riding.busy_share

    @property
    def pushing_share(self) -> float | None:
        """Where the bicycle is pushed or carried."""
        return self._description.riding.pushing_share

    @property
    def badges(self) -> list[str]:
        """What it is best at among the routes returned with it, and what it uses."""
        return list(self._description.badges)

    @property
    def through(self) -> Point | None:
        """The (lat, lon) of the through-node that it was built around."""
        for leg in self._legs:
            if leg.through:
                return leg.through
        return None

    @property
    def osm_nodes(self) -> list[int]:
        """Every OSM node driven over, in order."""
        return integer_list(self._description.osm_nodes)

    @property
    def geometry(self) -> dict[str, Any]:
        """A GeoJSON LineString, so in (lon, lat)."""
        return {"type": "LineString", "coordinates": coordinate_lists(self._description.line)}

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self.geometry

    @property
    def steps(self) -> list[Step]:
        description = self._description
        return [description.step(i) for i in range(len(description.steps))]

    def to_dict(self) -> dict[str, Any]:
        return route_dict(self, steps=True)

    def __repr__(self) -> str:
        return f"<Route {self.rank}: {self.duration_s:.0f} s, {self.distance_m:.0f} m, {self.summary}>"


def legs_of(route: Route) -> Sequence[Leg]:
    return route._legs


def stops_of(route: Route) -> Sequence["Place"]:
    """The places that its legs lead to."""
    return route._stops


def options_of(route: Route) -> "Request | None":
    return route._options


def description_of(route: Route) -> Description:
    return route._description


def route_dict(route: Route, *, steps: bool) -> dict[str, Any]:
    """This is a tenth of a whole answer's time, so it reads the fields behind the properties."""
    said, through, range_s = route._description, route.through, route.duration_range_s
    seconds, metres, (cycleway, quiet, busy, pushing) = route._duration_s, route._distance_m, said.riding
    has_clock, familiar = route._depart is not None, route._familiar_share
    shown_s, shown_m = rounded(seconds), rounded(metres)
    legs = list(map(_leg_dict, route.legs)) if has_clock or len(route._legs) > 1 else None
    return {
        "rank": route._index + 1,
        "duration_s": shown_s,
        "duration_range_s": range_s and [rounded(limit) for limit in range_s],
        "depart": as_text(route._depart) if has_clock else None,
        "safe_depart": as_text(route._safe_depart) if has_clock else None,
        "arrive": as_text(route.arrive) if has_clock else None,
        "distance_m": shown_m,
        "summary": said.summary,
        "overlap": rounded(said.overlap, _SHARE_PARTS),
        "extra_s": rounded(seconds - route._first_duration_s),
        "extra_m": rounded(metres - route._first_distance_m),
        "turns": said.turns,
        "badges": said.badges.copy(),
        "familiar_share": familiar and rounded(familiar, _SHARE_PARTS),
        "cycleway_share": cycleway and rounded(cycleway, _SHARE_PARTS),
        "quiet_share": quiet and rounded(quiet, _SHARE_PARTS),
        "busy_share": busy and rounded(busy, _SHARE_PARTS),
        "pushing_share": pushing and rounded(pushing, _SHARE_PARTS),
        "through": through and list(through),
        "legs": legs or [{"duration_s": shown_s, "distance_m": shown_m, "depart": None, "arrive": None}],
        "osm_nodes": integer_list(said.osm_nodes),
        "geometry": {"type": "LineString", "coordinates": coordinate_lists(said.line)},
        "steps": said.step_dicts() if steps else [],
    }


def _leg_dict(leg: RouteLeg) -> dict[str, Any]:
    figures = {"duration_s": rounded(leg.duration_s), "distance_m": rounded(leg.distance_m)}
    return {**figures, "depart": as_text(leg.depart), "arrive": as_text(leg.arrive)}
