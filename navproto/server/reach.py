"""`/api/reach`."""

from collections.abc import Sequence
from typing import Annotated, Literal

from fastapi import FastAPI, Query
from fastapi.responses import Response
from pydantic import Field

from ..analysis.reach import find_reach
from ..analysis.reach_files import reach_text
from ..base.minutes import DEFAULT_MINUTES, checked_minutes
from ..engine.engine import Engine
from ..engine.request import Request
from . import prices
from .downloads import attachment
from .live_city import LiveCity
from .models import PROBLEMS, CostQuery, Text

MOST_LIMITS, MOST_MINUTES = 6, 120


class ReachQuery(CostQuery):
    place: Text = Field(description="An address, a place name or lat,lon")
    minutes: Text = Field(
        ",".join(map(str, DEFAULT_MINUTES)), description=f"At most {MOST_LIMITS} limits, each up to {MOST_MINUTES}"
    )
    arriving: bool = Field(False, description="The areas from which the place can be reached")
    format: Literal["json", "html", "geojson"] = "json"


def add_reach_route(app: FastAPI, live: LiveCity) -> None:
    @app.get("/api/reach", responses=PROBLEMS)
    async def reach(query: Annotated[ReachQuery, Query()]) -> Response:
        """The nested areas within so many minutes of a place, as GeoJSON or as a file to download."""
        minutes = checked_minutes(query.minutes, MOST_LIMITS, MOST_MINUTES)
        price = prices.of_texts([query.place]) + query.price_of_costs() + prices.of_reach(minutes)
        return await live.spend(
            query.mode,
            price + prices.of_download(query.format),
            lambda engine: areas(engine, query, minutes),
            query.size(),
        )

    def areas(engine: Engine, query: ReachQuery, minutes: Sequence[float]) -> Response:
        request = Request(**query.model_dump(include=set(CostQuery.model_fields)))
        found = find_reach(engine, request, query.place, minutes, arriving=query.arriving)
        text = reach_text(f".{query.format}", found, engine.built)
        if query.format == "json":
            return Response(text, media_type="application/json")
        return attachment(text, "reach", query.format)
