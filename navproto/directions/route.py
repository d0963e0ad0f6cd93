"""`Route`: one way to drive a trip. What is costly to work out is worked out when first asked for."""

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..base.clock import later
from ..base.geo import Point
from ..routing.choice import edge_frame, path_sizes
from ..routing.leg import Leg
from .comparison import Comparison
from .steps import Step

if TYPE_CHECKING:
    import geopandas


class Route:
    """`rank` counts from 1. Times are real travel times, whatever was avoided or favoured."""

    def __init__(self, comparison: Comparison, index: int) -> None:
        self._comparison, self._index = comparison, index
        self._legs: Sequence[Leg] = comparison.routes[index]

    @property
    def rank(self) -> int:
        return self._index + 1

    @property
    def duration_s(self) -> float:
        return self._comparison.durations_s[self._index]

    @property
    def duration_range_s(self) -> tuple[float, float] | None:
        """What four such trips in five take, or None where the city has learned nothing."""
        return self._legs[0].metric.speeds.range_s(self.duration_s)

    @property
    def arrive(self) -> datetime.datetime | None:
        """On the city's clock, or None without a departure time."""
        depart = self._comparison.depart
        return depart and later(depart, round(self.duration_s))

    @property
    def distance_m(self) -> float:
        return self._comparison.distances_m[self._index]

    @property
    def extra_s(self) -> float:
        """Compared with route 1; negative if this one is faster."""
        return self.duration_s - self._comparison.durations_s[0]

    @property
    def extra_m(self) -> float:
        return self.distance_m - self._comparison.distances_m[0]

    @property
    def overlap(self) -> float:
        """The share of its length that lies on route 1."""
        return self._comparison.overlap(self._index)

    @property
    def path_size(self) -> float:
        """The path-size term of route-choice models, by length: 1 if no other route of the trip shares its road."""
        return path_sizes(self._comparison.routes)[self._index]

    def edges(self) -> "geopandas.GeoDataFrame":
        """The edges in driving order: `u`, `v` and `key` as in `to_networkx()`, `osmid`, `metres`, `seconds`."""
        return edge_frame(self._legs)

    @property
    def summary(self) -> str:
        """Its main roads: "via A and B"."""
        return self._comparison.summaries[self._index]

    @property
    def turns(self) -> int:
        return self._comparison.turns[self._index]

    @property
    def familiar_share(self) -> float | None:
        """The share of its length on familiar roads, or None if none were given."""
        return self._comparison.familiar_shares[self._index]

    @property
    def badges(self) -> list[str]:
        """What it is best at among the routes returned with it, and what it uses."""
        return self._comparison.badges(self._index)

    @property
    def through(self) -> Point | None:
        """The (lat, lon) of the through-node that it was built around."""
        return next(filter(None, (leg.through for leg in self._legs)), None)

    @property
    def osm_nodes(self) -> list[int]:
        """Every OSM node driven over, in order."""
        return self._comparison.story.osm_nodes(self._index)

    @property
    def geometry(self) -> dict[str, Any]:
        """A GeoJSON LineString, so in (lon, lat)."""
        story = self._comparison.story
        line = story.line_of(story.chapters[self._index])
        return {"type": "LineString", "coordinates": line.tolist()}

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self.geometry

    @property
    def steps(self) -> list[Step]:
        return self._comparison.story.steps(self._index)

    def to_dict(self) -> dict[str, Any]:
        return route_dict(self, self._comparison.story.step_dicts(self._index))

    def __repr__(self) -> str:
        return f"<Route {self.rank}: {self.duration_s:.0f} s, {self.distance_m:.0f} m, {self.summary}>"


def route_dict(route: Route, steps: list[dict[str, Any]]) -> dict[str, Any]:
    share, through, range_s, arrive = route.familiar_share, route.through, route.duration_range_s, route.arrive
    return {
        "rank": route.rank,
        "duration_s": round(route.duration_s, 2),
        "duration_range_s": range_s and [round(seconds, 2) for seconds in range_s],
        "arrive": arrive and arrive.isoformat(timespec="seconds"),
        "distance_m": round(route.distance_m, 2),
        "summary": route.summary,
        "overlap": round(route.overlap, 4),
        "extra_s": round(route.extra_s, 2),
        "extra_m": round(route.extra_m, 2),
        "turns": route.turns,
        "badges": route.badges,
        "familiar_share": None if share is None else round(share, 4),
        "through": through and list(through),
        "osm_nodes": route.osm_nodes,
        "geometry": route.geometry,
        "steps": steps,
    }
