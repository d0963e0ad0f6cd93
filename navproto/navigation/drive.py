"""`Drive`: a follower's state, kept for a program."""

import datetime
import math
from typing import Any

import attrs
import numpy as np

from ..directions.route import Route, legs_of, options_of, stops_of
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import InputError
from ..places.place import PlaceLike
from .checks import is_on_the_map
from .fixes import checked_fix
from .follower import follow, start
from .progress import Progress
from .situation import Situation


class Drive:
    """One trip under way. Give it the car's fixes in turn, from one thread at a time."""

    def __init__(self, engine: Engine, request: Request, route: Route, depart: datetime.datetime | None) -> None:
        self._engine, self._request = engine, request
        self._state, _ = start(engine, request, route, depart.timestamp() if depart else math.nan)

    def update(
        self,
        lat: float,
        lon: float,
        time: datetime.datetime | np.datetime64 | str | float,
        heading: float | None = None,
        speed: float | None = None,
        accuracy: float | None = None,
    ) -> Progress:
        """`time` is a datetime, ISO text or seconds. The last three are in degrees from north, m/s and metres.

        A fix that is late, has no position or jumps too far is passed over, and the answer stays as it was.
        """
        fix = checked_fix(lat, lon, time, heading, speed, accuracy, self._engine.roads.region.time_zone)
        self._state, progress = follow(self._engine, self._request, self._state, fix)
        return progress


def drive_to(engine: Engine, origin: PlaceLike, destination: PlaceLike, options: dict[str, Any]) -> Drive:
    request = Request(**options)
    route = engine.for_request(request).answer(attrs.evolve(request, k=1), origin, destination).routes[0]
    return drive_along(engine, route, {"k": request.k})


def drive_along(engine: Engine, route: Route, options: dict[str, Any]) -> Drive:
    """With the options that the route was found with, but for those given, of which `k` is one."""
    if options.get("via"):
        raise InputError("A route has its own stops, so `via` cannot be added. Give an origin and a destination.")
    own = options_of(route) or Request()
    if options.get("mode", own.mode) != own.mode:
        raise InputError(f"That is a {own.mode} route. For another mode, give an origin and a destination.")
    if any(options.get(name, measure) != measure for name, measure in own.size._asdict().items()):
        raise InputError("That route was found for a vehicle of another size. Give an origin and a destination.")
    engine = engine.for_request(own)
    if not all(is_on_the_map(engine.network, leg) for leg in legs_of(route)):
        raise InputError(f"That route is not on this map of {engine.name}. Find it again with this city's `routes`.")
    if options.get("arrive_by"):
        raise InputError("A route has its own times, so `arrive_by` cannot be added. Give an origin and a destination.")
    own = attrs.evolve(own, depart=route.depart, arrive_by=None) if own.arrive_by else own
    request = engine.with_traffic_read(attrs.evolve(own, **options))
    depart = engine.conditions(request).depart
    if (request.lang, request.units) != (own.lang, own.units):
        now = Situation(engine, request, depart.timestamp() if depart else math.nan)
        route = now.route(legs_of(route), stops_of(route))
    return Drive(engine, request, route, depart)
