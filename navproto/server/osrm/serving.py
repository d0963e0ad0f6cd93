"""Doing the work of one of OSRM's services."""

from collections.abc import Callable

from fastapi.responses import Response

from ...engine.engine import Engine
from ...errors import NavprotoError
from ..live_city import LiveCity
from .grammar import Json, answered, refusal
from .profiles import mode_of


async def served(live: LiveCity, profile: str, price: float, work: Callable[[Engine], Json]) -> Response:
    """The work's reply, with the engine of the profile's mode."""
    try:
        return await live.spend(mode_of(profile), price, lambda engine: answered(lambda: work(engine)))
    except NavprotoError as error:  # the city cannot serve the mode
        return refusal(error)
