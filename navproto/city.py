"""`City`: routes and places in one built city."""

import contextlib
import functools
import os
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .errors import AmbiguousPlaceError, DownloadError, InputError, NoRouteError, PlaceError
from .geo import Array
from .limits import MAX_MATCHES, MAX_ROUTES, checked_count, checked_text, checked_via
from .network.speeds import Speeds, stored_speeds
from .options import METHODS, OBJECTIVES, checked_avoid, checked_choice
from .places.coordinates import checked_point, parse_coordinates
from .places.finder import Finder
from .places.place import Place, point_place
from .results import Routes
from .routing.familiar import named_segments, read_familiar
from .routing.planner import Search
from .routing.preferences import NO_PREFERENCES, Metric, Preferences
from .routing.stops import connect
from .routing.traffic import TrafficReport, load_traffic
from .store import Built
from .thresholds import DEFAULT_THRESHOLDS, Thresholds, checked_thresholds

# Costs for this many recent sets of preferences are kept. Answers never are.
_METRICS_KEPT = 4
_FILE_LIKE = re.compile(r".*\.(txt|csv|tsv|gpx|geojson|json)|[.~]*[/\\].*", re.IGNORECASE | re.DOTALL)


class _Conditions(NamedTuple):
    speeds: Speeds
    warnings: list[str]


class City:
    """Open one with `navproto.load_city`, and query it from any number of threads."""

    def __init__(self, name: str, built: Built) -> None:
        self.name = name
        self._built, self._network = built, built.network
        self._free_flow = self._conditions = _Conditions(stored_speeds(built.network.roads), [])
        self._metric = functools.lru_cache(_METRICS_KEPT)(functools.partial(Metric, built.network))

    def routes(
        self,
        origin: Any,
        destination: Any,
        k: int = 5,
        method: str = "alternatives",
        *,
        via: Any = (),
        optimize: str = "time",
        avoid: Any = (),
        avoid_street: Any = (),
        familiar: Any = (),
        familiar_street: Any = (),
        traffic: Any = None,
        online: bool = False,
        steps: bool = True,
        thresholds: Thresholds = DEFAULT_THRESHOLDS,
    ) -> Routes:
        """Up to k routes, the best first. A place is text, a (lat, lon) pair, or a match from `find`.

        `via`, `avoid`, `avoid_street`, `familiar` (files or street names) and `familiar_street` (names
        only) each take one item or a list. `traffic` stands in for `set_traffic`'s in this query.
        With `steps=False`, the result's `to_dict` leaves the steps out.
        """
        k, method = checked_count("k", k, MAX_ROUTES), checked_choice("method", method, METHODS)
        stops = checked_via(_listed("via", via))
        metric, warnings = self._costs(optimize, avoid, avoid_street, familiar, familiar_street, traffic)
        search = Search(metric, k, method, checked_thresholds(thresholds))
        return self._plan(search, [origin, *stops, destination], warnings, online=online, steps=steps)

    def find(self, text: str, n: int = 5) -> list[Place]:
        """Up to n places that the text could mean or begin, the best first."""
        return self._finder.find(checked_text("The text", text), checked_count("n", n, MAX_MATCHES))

    def set_traffic(self, traffic: Any) -> TrafficReport:
        """Use new speeds from now on: a file, rows of (from node, to node, km/h) or (way, km/h), or None.

        Queries under way keep the speeds they began with, and a table with an error changes nothing.
        """
        if traffic is None:
            self._conditions = self._free_flow
            return TrafficReport(0, ())
        speeds, report = load_traffic(self._network.roads, traffic)
        self._conditions = _Conditions(speeds, report._warnings())
        self._metric.cache_clear()
        return report

    def to_networkx(self) -> Any:
        """The roads as an OSMnx MultiDiGraph with `length`, `speed_kph` and `travel_time`; turns are not in it."""
        from .network.to_networkx import road_graph

        return road_graph(self._conditions.speeds)

    def __repr__(self) -> str:
        manifest = self._built.manifest
        return f"<City {self.name}: {manifest['junctions']:,} junctions, {manifest['addresses']:,} addresses>"

    def _plan(self, search: Search, stops: list[Any], warnings: list[str], *, online: bool, steps: bool) -> Routes:
        places = [self._place(stop, online) for stop in stops]
        spots, routes = connect(search, places)
        return Routes(search, places, spots, routes, [*self._built.manifest["notes"], *warnings], steps)

    def _warm_up(self, methods: Iterable[str]) -> None:
        """Compile or load the kernels that these methods need, by driving one segment."""
        roads = self._network.roads
        ends = [(roads.lat.item(point), roads.lon.item(point)) for point in (0, roads.first_point[1] - 1)]
        for method in methods:
            with contextlib.suppress(NoRouteError):
                self.routes(ends[not roads.kmh[0]], ends[bool(roads.kmh[0])], 1, method)

    @cached_property
    def _finder(self) -> Finder:
        roads = self._network.roads

        def junctions_of(streets: list[int]) -> Array:
            segments = np.flatnonzero(np.isin(roads.street, streets))
            points = np.concatenate([roads.first_point[segments], roads.first_point[segments + 1] - 1])
            return np.unique(np.column_stack([roads.lat[points], roads.lon[points]]), axis=0)

        return Finder(self._built.gazetteer, junctions_of)

    def _place(self, value: Any, online: bool) -> Place:
        if isinstance(value, Place):
            return value
        if not isinstance(value, str):
            return point_place(*checked_point(value))
        text = checked_text("A place", value)
        if point := parse_coordinates(text):
            return point_place(*point)
        if not text.strip():
            raise InputError("A place is empty. Give an address, a name or lat,lon.")
        if not online:
            return self._finder.resolve(text)
        from .places.online import find_online

        try:
            place = self._finder.resolve(text)
        except AmbiguousPlaceError:
            raise
        except PlaceError as error:
            if found := find_online(text, self._network.roads.bounds):
                return found
            raise PlaceError(f"{error} Nominatim has no match within the city either.") from None
        if place.approximate:
            with contextlib.suppress(DownloadError, AmbiguousPlaceError):
                return find_online(text, self._network.roads.bounds) or place
        return place

    def _costs(
        self, optimize: Any, avoid: Any, avoid_street: Any, familiar: Any, familiar_street: Any, traffic: Any
    ) -> tuple[Metric, list[str]]:
        speeds, warnings = self._conditions
        if traffic is not None:
            speeds, report = load_traffic(self._network.roads, traffic)
            warnings = report._warnings()
        avoid, avoid_street = _listed("avoid", avoid), _listed("avoid_street", avoid_street)
        familiar, familiar_street = _listed("familiar", familiar), _listed("familiar_street", familiar_street)
        preferences = NO_PREFERENCES
        if (
            checked_choice("objective", optimize, OBJECTIVES) != "time"
            or avoid
            or avoid_street
            or familiar
            or familiar_street
        ):
            known, doubts = self._familiar_segments(familiar, familiar_street)
            avoided = frozenset(street for name in avoid_street for street in self._streets_to_avoid(name))
            preferences, warnings = (Preferences(optimize, checked_avoid(avoid), avoided, known), warnings + doubts)
        return self._metric(speeds, preferences), warnings

    def _streets_to_avoid(self, name: Any) -> list[int]:
        if streets := self._finder.streets_named(checked_text("A street", name)):
            return streets
        near = [place.label for place in self._finder.find(name, 10) if place.kind == "street"]
        advice = f"Did you mean {near[0].partition(' @')[0]!r}?" if near else "Check its name with `navproto find`."
        raise PlaceError(f"No road of this city is called {name!r}, so it cannot be avoided. {advice}")

    def _familiar_segments(self, items: list[Any], names: list[Any]) -> tuple[frozenset[int] | None, list[str]]:
        if not items and not names:
            return None, []
        segments, warnings, names = set(), [], list(names)
        for item in items:
            if isinstance(item, os.PathLike) or (
                isinstance(item, str) and (_FILE_LIKE.fullmatch(item) or os.path.isfile(item))
            ):
                found, doubts = read_familiar(Path(item), self._network, self._finder)
                segments |= found
                warnings += doubts
            else:
                names.append(item)
        streets = list(dict.fromkeys(checked_text("A street", name) for name in names))
        found, doubts = named_segments(streets, self._network, self._finder)
        return frozenset(segments | found), warnings + doubts


def _listed(name: str, value: Any) -> list[Any]:
    """One item or several as a list. A pair of numbers is one point."""
    if value is None:
        return []
    if isinstance(value, str | os.PathLike | Place):
        return [value]
    if not isinstance(value, Iterable):
        raise InputError(f"{name} must be text or a list, not {value!r:.60}.")
    items = list(value)
    return [items] if len(items) == 2 and all(isinstance(item, int | float) for item in items) else items
