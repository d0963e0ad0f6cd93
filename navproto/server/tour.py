"""`/api/tour`."""

from typing import Annotated, Literal

from fastapi import FastAPI
from fastapi.responses import Response
from pydantic import BaseModel, ConfigDict, Field

from ..base.limits import MAX_TOUR_STOPS
from ..engine.engine import Engine
from ..engine.request import Request
from ..tours.files import tour_text
from ..tours.tour import entries_of, plan_tour
from . import prices
from .downloads import attachment
from .json_reply import JsonReply
from .live_city import LiveCity
from .models import PROBLEMS, CostQuery, Text


class TourStop(BaseModel):
    model_config = ConfigDict(extra="forbid")

    place: Text = Field(description="An address, a place name or lat,lon")
    name: Text | None = None
    earliest: Text | None = Field(default=None, description="09:00 or 2026-03-02 09:00, on the city's clock")
    latest: Text | None = None
    stay_min: float | None = Field(default=None, ge=0, allow_inf_nan=False)


class TourQuery(CostQuery):
    start: Text = Field(description="An address, a place name or lat,lon")
    stops: Annotated[list[Text | TourStop], Field(min_length=1, max_length=MAX_TOUR_STOPS)]
    end: Text | None = Field(None, description="By default the tour returns to its start")
    open: bool = Field(False, description="End at whichever stop is best")
    steps: bool = True
    units: Literal["km", "mi"] | None = None
    lang: Literal["en", "ko", "de"] = "en"
    format: Literal["json", "html", "gpx", "geojson"] = "json"


def add_tour_route(app: FastAPI, live: LiveCity) -> None:
    @app.post("/api/tour", responses=PROBLEMS)
    async def tour(query: TourQuery) -> Response:
        """The best order of the stops, with its route and schedule, as JSON or as a file to download."""
        stops = [TourStop(place=stop) if isinstance(stop, str) else stop for stop in query.stops]
        price = prices.of_texts([query.start, query.end or "", *(stop.place for stop in stops)])
        has_windows = any(stop.earliest or stop.latest for stop in stops)
        is_timed, stays_min = has_windows or bool(query.depart), sum(stop.stay_min or 0 for stop in stops)
        price += prices.of_tour(len(stops), has_windows=has_windows, is_timed=is_timed, stays_min=stays_min)
        price += query.price_of_costs() + prices.of_download(query.format)
        return await live.spend(query.mode, price, lambda engine: reply(engine, query, stops), query.size())

    def reply(engine: Engine, query: TourQuery, stops: list[TourStop]) -> Response:
        import pandas

        request = Request(**query.model_dump(include={*CostQuery.model_fields, "steps", "units", "lang"}))
        table = pandas.DataFrame([stop.model_dump(exclude_none=True) for stop in stops])
        if "name" in table:
            table["id"] = table.pop("name").fillna(table["place"])
        found = plan_tour(engine, request, query.start, table, query.end, is_open=query.open)
        if query.format == "json":
            return JsonReply(found.to_dict())
        text = tour_text(f".{query.format}", found.to_dict(), entries_of(found), engine.built)
        return attachment(text, "tour", query.format)
