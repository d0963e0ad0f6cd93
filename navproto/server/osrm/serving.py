"""Doing the work of one of OSRM's services."""

from collections.abc import Callable, Mapping

from fastapi.responses import Response

from ...engine.engine import Engine
from ...errors import NavprotoError
from ..live_city import LiveCity
from .grammar import Json, answered, read_size, refusal
from .profiles import mode_of


async def served(
    live: LiveCity, profile: str, options: Mapping[str, str], price: float, work: Callable[[Engine], Json]
) -> Response:
    """The work's reply, with the engine of the profile's mode and the options' size."""
    try:
        return await live.spend(
            mode_of(profile), price, lambda engine: answered(lambda: work(engine)), read_size(options)
        )
    except NavprotoError as error:  # the city cannot serve that vehicle
        return refusal(error)
