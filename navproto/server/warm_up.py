"""Doing before the first request, and before any fork, what is done only once."""

import contextlib
import itertools

from ..base.options import METHODS
from ..engine.engine import Engine
from ..engine.request import Request
from ..errors import NavprotoError
from ..navigation.drive import drive_along
from .osrm.detail import Detail
from .osrm.reply import reply

_TRIPS = 4
_DETAILS = (
    Detail(steps=True, geometries="polyline", overview="simplified", annotations=["duration"], waypoints=True),
    Detail(steps=True, geometries="geojson", overview="full", annotations=[], waypoints=True),
)


def warm_up(engine: Engine) -> None:
    """Prepare the default costs and the address index, and run all the code of a route on trips across the map."""
    engine.metric(engine.conditions(Request(mode=engine.mode))).prepared()
    engine.warm_up(METHODS)
    engine.find("warming up", 1)
    roads = engine.roads
    stride = -(-len(roads.lat) // (_TRIPS + 1))
    points = list(zip(roads.lat[::stride].tolist(), roads.lon[::stride].tolist(), strict=True))
    for origin, destination in itertools.pairwise(points):
        with contextlib.suppress(NavprotoError):
            answer = engine.answer(Request(mode=engine.mode), origin, destination)
            answer.to_dict()
            drive_along(engine, answer.routes[0], {"k": 5}).update(*origin, 0)
            for detail in _DETAILS:
                reply(answer, detail)
