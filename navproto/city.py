"""`City` and `load_city`: the public face of the engine."""

import datetime
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack, cast

from .analysis.options import CostOptions, CrsLike, DriveOptions, Places, RouteOptions, TourOptions
from .base.minutes import DEFAULT_MINUTES
from .base.progress import log
from .base.thresholds import DEFAULT_THRESHOLDS, Thresholds
from .directions.route import Route
from .engine.engine import Engine
from .engine.request import FileOrName, Request, request_for
from .errors import InputError
from .inputs.roles import NamedColumns
from .inputs.speeds.reading import TrafficTable
from .places.place import Place, PlaceLike
from .results import Routes
from .routing.traffic import TrafficReport
from .store.built import Built
from .store.catalog import CitySource, open_city

if TYPE_CHECKING:
    import geopandas
    import networkx as nx
    import pandas

    from .analysis.matrix import Matrix
    from .inputs.traces.given import TripLike
    from .inputs.traces.reading import TraceSource
    from .learning.report import LearningReport
    from .matching.whole import MatchedRoute
    from .navigation.drive import Drive
    from .tours.tour import Tour


class City:
    """Open one with `navproto.load_city`, and query it from any number of threads."""

    def __init__(self, name: str, built: Built) -> None:
        self.name = name
        self._engine = Engine(name, built)

    def routes(
        self,
        origin: PlaceLike,
        destination: PlaceLike,
        k: int = 5,
        method: str = "alternatives",
        *,
        mode: str = "car",
        height_m: float | None = None,
        width_m: float | None = None,
        length_m: float | None = None,
        weight_t: float | None = None,
        via: PlaceLike | Iterable[PlaceLike] | None = (),
        optimize: str = "time",
        avoid: str | Iterable[str] | None = (),
        avoid_street: str | Iterable[str] | None = (),
        familiar: FileOrName | Iterable[FileOrName] | None = (),
        familiar_street: str | Iterable[str] | None = (),
        traffic: TrafficTable | None = None,
        online: bool = False,
        steps: bool = True,
        thresholds: Thresholds = DEFAULT_THRESHOLDS,
        depart: datetime.datetime | datetime.time | str | None = None,
        arrive_by: datetime.datetime | datetime.time | str | None = None,
        units: str | None = None,
        lang: str = "en",
        columns: NamedColumns | None = None,
    ) -> Routes:
        """Up to k routes, the best first. A place is text, a (lat, lon) pair, or a match from `find`.

        `mode` is car, bicycle, foot or truck; the network of any but the first is built when it is first used.
        `height_m`, `width_m`, `length_m` and `weight_t` keep a car, van or truck off the roads that it does not fit.
        `via`, `avoid`, `avoid_street`, `familiar` (files or street names) and `familiar_street` (names
        only) each take one item or a list. `traffic` stands in for `set_traffic`'s in this query.
        With `steps=False`, the result's `to_dict` leaves the steps out. `depart` is on the city's clock,
        unless it names its own zone. With `arrive_by` in its place, each route's `depart` is its latest.
        Here and wherever a table is read, `columns` names its columns, as {role: header}.
        """
        request = request_for(
            k=k,
            method=method,
            mode=mode,
            height_m=height_m,
            width_m=width_m,
            length_m=length_m,
            weight_t=weight_t,
            via=via,
            optimize=optimize,
            avoid=avoid,
            avoid_street=avoid_street,
            familiar=familiar,
            familiar_street=familiar_street,
            traffic=traffic,
            columns=columns,
            online=online,
            steps=steps,
            thresholds=thresholds,
            depart=depart,
            arrive_by=arrive_by,
            units=units,
            lang=lang,
        )
        engine = self._engine.for_request(request)
        return Routes(engine.answer(request, origin, destination), engine.built)

    def navigate(
        self,
        origin: PlaceLike | Route,
        destination: PlaceLike | None = None,
        k: int = 5,
        method: str = "alternatives",
        **options: Unpack[DriveOptions],
    ) -> "Drive":
        """Follow a car to the destination, or along one `Route`: give each of its fixes to the result's `update`.

        The options are those of `routes`; a route brings its own. Up to k - 1 other ways are kept open, and at most 4.
        """
        from .navigation.drive import drive_along, drive_to

        if isinstance(origin, Route) != (destination is None):
            raise InputError("navigate takes an origin and a destination, or one Route, such as routes[0].")
        if isinstance(origin, Route) or destination is None:
            return drive_along(self._engine, cast(Route, origin), {"k": k, **options})
        return drive_to(self._engine, origin, destination, {"k": k, "method": method, **options})

    def batch(
        self,
        trips: "pandas.DataFrame | FileOrName",
        k: int = 5,
        method: str = "alternatives",
        *,
        crs: CrsLike = None,
        **options: Unpack[RouteOptions],
    ) -> "geopandas.GeoDataFrame":
        """A row for each route of each trip, with the trip's own columns. The options are those of `routes`.

        A trip that fails is one row with `error` filled. `crs` is that of WKT, and of x and y, that state none.
        """
        from .analysis.choice_sets import choice_sets

        return choice_sets(*self._asked(k=k, method=method, **options), trips, crs)

    def matrix(
        self,
        origins: Places,
        destinations: "Places | None" = None,
        *,
        crs: CrsLike = None,
        **options: Unpack[CostOptions],
    ) -> "Matrix":
        """The time and distance of the best route between all pairs. By default the destinations are the origins.

        The options are those of `routes`. A place that is not found gets NaN, and a line in `warnings`.
        """
        from .analysis.matrix import travel_matrix

        return travel_matrix(*self._asked(**options), origins, destinations, crs)

    def tour(
        self,
        start: PlaceLike,
        stops: Places,
        *,
        end: PlaceLike | None = None,
        open: bool = False,
        crs: CrsLike = None,
        **options: Unpack[TourOptions],
    ) -> "Tour":
        """The best order of up to 500 stops: back to the start, or on to an `end`, or with `open` to the last stop.

        The stops are as for `matrix`, and a table may have the columns `earliest`, `latest` and `stay_min`. The options
        are those of `routes`. A stop that cannot be served is left out, and is in the result's `unserved`.
        """
        from .tours.tour import plan_tour

        return plan_tour(*self._asked(**options), start, stops, end, is_open=open, crs=crs)

    def reach(
        self,
        place: PlaceLike,
        minutes: float | Iterable[float] = DEFAULT_MINUTES,
        *,
        arriving: bool = False,
        **options: Unpack[CostOptions],
    ) -> "geopandas.GeoDataFrame":
        """The nested areas within so many minutes' drive from the place, or with `arriving` to it."""
        from .analysis.reach import find_reach
        from .analysis.reach_files import reach_frame

        reach = find_reach(*self._asked(**options), place, minutes, arriving=arriving)
        if any(reach.cut_off):  # few would look in the frame's `attrs` before they publish it
            log.warning("%s", reach.warnings[0])
        return reach_frame(reach)

    def match(
        self,
        fixes: "TripLike",
        *,
        mode: str = "car",
        columns: NamedColumns | None = None,
        height_m: float | None = None,
        width_m: float | None = None,
        length_m: float | None = None,
        weight_t: float | None = None,
    ) -> "MatchedRoute":
        """The legal route that one GPS trace took: rows of (lat, lon, time) or (lat, lon), a table or a file.

        A time is a datetime, ISO text or Unix seconds. The route's `unmatched` and `warnings` say what did not fit.
        """
        from .engine.matching import matched_route

        engine, asked = self._asked(mode=mode, height_m=height_m, width_m=width_m, length_m=length_m, weight_t=weight_t)
        return matched_route(engine, fixes, columns, asked.size)

    def learn(
        self, traces: "TraceSource", *, mode: str = "car", columns: NamedColumns | None = None, crs: CrsLike = None
    ) -> "LearningReport":
        """Learn travel times and usual routes from GPS traces: GPX files, tables of fixes, or a (Geo)DataFrame.

        Trips with only their ends teach times: two fixes each, or a table as for `batch`, with its `crs`, that has
        `depart` and either `arrive` or `duration_s`.

        This replaces what the city learned before for the `mode`. A stored city keeps it, and any other until it is
        closed. `navproto learn CITY --undo` takes it back.
        """
        from .learning.learn import learn

        return learn(self._engine.for_mode(mode), traces, columns, crs)

    def find(self, text: str, n: int = 5) -> list[Place]:
        """Up to n places that the text could mean or begin, the best first."""
        return self._engine.find(text, n)

    def set_traffic(self, traffic: TrafficTable | None, *, columns: NamedColumns | None = None) -> TrafficReport:
        """Use new speeds from now on, or with None the city's own again.

        They are a file, a DataFrame, rows of (from node, to node, km/h) or (way, km/h), or the graph of
        `to_networkx` or its edges, with `speed_kph` or `travel_time` changed. Such edits go on top of the traffic
        that was in force when the graph was made.
        Vans and trucks follow them too, a truck no faster than its own speeds; bicycles and walkers do not.
        Queries under way keep the speeds they began with, and a table with an error changes nothing.
        """
        return self._engine.set_traffic(traffic, columns)

    def to_networkx(
        self,
        *,
        mode: str = "car",
        simplify: bool = False,
        service_roads: bool = True,
        height_m: float | None = None,
        width_m: float | None = None,
        length_m: float | None = None,
        weight_t: float | None = None,
    ) -> "nx.MultiDiGraph":
        """The roads as an OSMnx MultiDiGraph with `length`, `speed_kph` and `travel_time`; turns are not in it.

        An edge lies on one OSM way. With `simplify` it runs from junction to junction, as OSMnx's statistics assume.
        """
        from .network.to_networkx import road_graph

        engine, _ = self._asked(mode=mode, height_m=height_m, width_m=width_m, length_m=length_m, weight_t=weight_t)
        return road_graph(engine.roads, *engine.speeds_to_export(), simplify=simplify, service_roads=service_roads)

    def _asked(self, **options: Any) -> tuple[Engine, Request]:
        request = Request(**options)
        return self._engine.for_request(request), request

    def __repr__(self) -> str:
        manifest = self._engine.built.manifest
        return f"<City {self.name}: {manifest['junctions']:,} junctions, {manifest['addresses']:,} addresses>"


def load_city(source: CitySource, *, own_speeds: bool = False) -> City:
    """Open a stored city, a preset, a map file, or an OSMnx graph.

    A preset or file is built on first use, and reused until it changes. With `own_speeds`, a graph's
    `travel_time`, or else its `speed_kph`, is the whole time of each edge, and junctions add nothing.
    """
    return City(*open_city(source, own_speeds=own_speeds))
